from decimal import Decimal

from support.office import EXAMPLES, HEAT, amounts


def two_indices(office, formula, fuel='kind = "fuel",', **version):
    office.tariff(
        f"""
        [index]
        G = {{ series = "G", {fuel} months = [0, 0], base = 100 }}
        W = {{ series = "W", months = [0, 0], base = 100 }}
        [price.AP]
        unit = "ct/kWh"
        base = 10
        formula = "{formula}"
        adjusts = ["01-01"]
        """,
        **version,
    )
    office.publish({"2024": 100, "2025": 150, "2026": 150}, "G")
    office.publish({"2024": 100, "2025": 80, "2026": 80}, "W")


def change(office, day="2025-06-01"):
    (found,) = office.price_changes("T", day=day).changes
    return found


def parts(found):
    return {share.index or share.cause: share.amount for share in found.shares}


WEIGHTED = "AP0 * (0,6 * G / G0 + 0,4 * W / W0)"


def test_the_fuel_share_is_of_the_change_and_not_the_weight(office):
    two_indices(office, WEIGHTED)
    found = change(office)
    assert (found.before, found.after, parts(found)) == (10, Decimal("12.2"), {"G": 3, "W": Decimal("-0.8")})
    assert [found.fuel_percent, found.fuel_weight_percent] == amounts("136.36", "60")


def test_an_unchanged_price_has_no_fuel_share(office):
    two_indices(office, WEIGHTED)
    assert change(office, "2026-01-01").fuel_percent is None


def test_a_tariff_that_marks_no_index_has_no_fuel_share(office):
    two_indices(office, WEIGHTED, fuel="")
    assert change(office).fuel_percent is None


def test_in_a_product_the_order_of_the_indices_does_not_matter(office):
    two_indices(office, "AP0 * G / G0 * W / W0")
    # G adds 5 before W moves and 4 after; W takes 2 or 3.
    assert parts(change(office)) == {"G": Decimal("4.5"), "W": Decimal("-2.5")}


def test_a_new_clause_version_has_its_own_share(office):
    two_indices(office, WEIGHTED)
    two_indices(office, f"{WEIGHTED} + 1", valid_from="2025-01-01")
    assert parts(change(office)) == {"G": 3, "W": Decimal("-0.8"), "clause": 1}


def test_shares_add_up_across_heppenheims_rebasing(office):
    office.import_files("tariff", EXAMPLES / "heppenheim/reihenhaus.toml")
    office.import_files("index", EXAMPLES / "heppenheim/index.csv")
    changes = office.price_changes("bruchsee-rh", day="2024-10-01").changes
    assert [sum(parts(found).values()) for found in changes] == amounts("0.73", "0.47", "-9.86")
    # 10.30 × 0.8 × (111.3 / 78.9 − 119.2 / 87.8)
    assert (changes[1].shares[0].amount, changes[1].shares[0].rebased) == (Decimal("0.4368"), True)


def test_two_bills_differ_by_consumption_days_each_price_and_vat(office):
    office.tariff(HEAT + '[price.GP]\nunit = "EUR/month"\nbase = 10')
    office.tariff(HEAT.replace("0.10", "0.12") + '[price.GP]\nunit = "EUR/month"\nbase = 11', valid_from="2025-01-01")
    office.contract(start="2024-07-01")
    office.read({"2024-12-31": 1000, "2025-12-31": 2500})
    first, second = office.bill("2024-01-01", "2024-12-31"), office.bill()
    result = office.compare(first.number, second.number)
    split = {effect.price or effect.cause: effect.amount for effect in result.effects}
    assert split == {"consumption": 50, "extent": 60, "AP": 30, "GP": 12, "vat": Decimal("28.88")}
    assert sum(split.values()) == result.difference == second.gross - first.gross


def test_a_correction_stands_for_its_bill_as_corrected(office, billed):
    office.publish({"2025-01": 110})
    (correction,) = office.correct().invoices
    result = office.compare(billed.number, correction.number)
    assert {e.price or e.cause: e.amount for e in result.effects if e.amount} == {"AP": 10, "vat": Decimal("1.90")}
