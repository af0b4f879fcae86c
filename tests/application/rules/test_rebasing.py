"""A new base year leaves every price right, or the tariff is refused with a remedy that does."""

from decimal import Decimal

import pytest

from support.office import faults
from waermekonto import RefusedError
from waermekonto.domain.tariffs import checks
from waermekonto.infrastructure.readers import tariffs as reader

# The new base year takes a sixth off E and a fifth off V. On the old one, their values for 2025 are 132 and 130.
CONVERTED = {"E": "old = 120, new = 100", "V": "old = 125, new = 100"}
NEW_BASES = {"E": "base = 75", "V": "base = 80"}
BARE = {"E": "", "V": ""}
BASES = {"E": "base = 90,", "V": "base = 100,"}
WAGES = "P0 * (0,89 + 0,11 * (E + V) / 2 / 78,9)"


def clause(formula, moves, bases=BARE, more="", since="2026-01-01"):
    def index(name):
        entry = ", ".join(filter(None, [f"from = {since}, base_year = 2025", moves.get(name)]))
        rebased = f", rebased = [{{ {entry} }}]" if name in moves else ""
        return f'{name} = {{ series = "{name}", years = [-1, -1], {bases[name]} base_year = 2020{rebased} }}\n'

    indices = "".join(index(name) for name in "EV" if name in formula + more)
    price = f'[price.P]\nunit = "EUR/a"\nbase = 290\nformula = "{formula}"\nadjusts = ["01-01"]\n'
    return f"[index]\n{indices}{price}{more}"


@pytest.fixture
def wages(desk):
    for series, old, new in (("E", 120, 110), ("V", 125, 104)):
        desk.publish({"2023": 100, "2024": old}, series, base_year=2020)
        desk.publish({"2024": 100, "2025": new}, series, base_year=2025)
    return desk


def net(desk, day="2026-01-01", **options):
    return str(desk.price(day, "P", **options).net)


TERM = '[term.T]\nformula = "(E + V) / 2"\nadjusts = ["01-01"]\n'
CHAIN = "first_adjustment = 2025-01-01\n"


@pytest.mark.parametrize(
    ("formula", "moves", "bases", "more", "right"),
    [
        (WAGES, BARE, BARE, "", "311.06"),  # 290 × (0.89 + 0.11 × 131 / 78.9)
        ("P0 * E / K", BARE, BARE, "[constants]\nK = 90", "425.33"),
        ("P0 * E / E0", BARE, BARE, "[constants]\nE0 = 90", "425.33"),
        ("P0 * E / 90", NEW_BASES, BARE, "", "425.33"),
        ("P0 + 2 * (E - E0)", NEW_BASES, BASES, "", "374.00"),
        ("P0 + 2 * (E - E0)", {"E": "link = 0.8333"}, BASES, "", "374.00"),
        ("P0 * min(E; 125) / E0", NEW_BASES, BASES, "", "402.78"),
        ("P0 * E / V", BARE, BARE, "", "294.46"),
        ("P0 * T / 100", BARE, BARE, TERM, "379.90"),
        ("P_prev + 2 * (E - E_prev)", BARE, BARE, CHAIN, "354.00"),  # 290 + 2 × (120 − 100) + 2 × (132 − 120)
    ],
)
def test_a_formula_that_would_mix_base_years_is_refused_and_its_remedy_is_right(
    wages, formula, moves, bases, more, right
):
    (fault,) = faults(wages.tariff, clause(formula, moves, bases, more))
    assert "old = OLD, new = NEW" in fault
    wages.tariff(clause(formula, CONVERTED, bases, more))
    assert net(wages) == right


@pytest.mark.parametrize(
    ("formula", "moves", "bases", "more", "right"),
    [
        ("P0 * (0,5 + 0,5 * E / E0)", NEW_BASES, BASES, "", "357.67"),
        ("P0 * (1 + (E - E0) / E0)", NEW_BASES, BASES, "", "425.33"),
        ("P0 * max(1; round(E / E0; 2)) * -V / -V0", NEW_BASES, BASES, "", "554.19"),
        ("P_prev * E / E_prev", BARE, BARE, CHAIN, "382.80"),
        ("P0 * T / E0", NEW_BASES, BASES, '[term.T]\nformula = "E"\nadjusts = ["01-01"]', "425.33"),
        ("P0 * V / 100", {"V": "link = 0.8"}, BARE, "", "377.00"),
    ],
)
def test_a_formula_in_which_the_base_year_cancels_out_needs_no_more(wages, formula, moves, bases, more, right):
    assert wages.tariff(clause(formula, moves, bases, more)).warnings == ()
    assert net(wages) == right


def test_the_refusal_of_a_month_on_a_new_base_year_names_an_entry_that_is_right(wages):
    wages.tariff(clause(WAGES, {}))
    with pytest.raises(RefusedError, match=r"from = DATE, base_year = 2025, old = OLD, new = NEW"):
        net(wages)
    wages.tariff(clause(WAGES, CONVERTED), replace=True)
    assert [net(wages, day) for day in ("2025-01-01", "2026-01-01")] == ["307.63", "311.06"]


def test_only_the_indices_at_fault_are_named(wages):
    (fault,) = faults(wages.tariff, clause("P0 * V / V0 + E - E0", NEW_BASES, BASES))
    assert "values of E on" in fault


def test_a_sum_of_indices_over_their_bases_is_warned_of(wages):
    formula = "P0 * (E + V) / (E0 + V0)"
    (warning,) = wages.tariff(clause(formula, NEW_BASES, BASES)).warnings
    assert "how much each weighs" in warning
    assert wages.tariff(clause(formula, CONVERTED, BASES), replace=True).warnings == ()
    assert net(wages) == "399.89"


def test_a_version_that_begins_on_the_new_base_year_may_have_its_constant_on_it(wages):
    (warning,) = wages.tariff(clause("P0 * E / 75", BARE), valid_from="2026-01-01").warnings
    assert "only if the figures" in warning
    assert net(wages) == "425.33"


def test_a_recorded_clause_that_mixes_base_years_holds_its_bills_until_it_is_replaced(wages, monkeypatch):
    with monkeypatch.context() as first_release:
        first_release.setattr(checks, "rebasing_faults", lambda _: ())
        wages.tariff(clause(WAGES, BARE))
    wages.contract(start="2026-01-01")
    wages.read({"2026-06-30": 1000})
    result = wages.settle(["C"], first_day="2026-01-01", last_day="2026-06-30")
    assert not result.invoices
    assert "old = OLD" in str(result.held)
    wages.tariff(clause(WAGES, CONVERTED), replace=True)
    bill = wages.bill("2026-01-01", "2026-06-30")
    assert bill.lines[0].unit_price == Decimal("311.06")
    assert "umgerechnet" in str(wages.explain(bill.number))


def frozen_ratio(desk, moved_iw, moved_ia, **options):
    """N5's base price without its moving indices. Base 2015 ends in January 2024."""
    desk.publish({"2023-11": "122.9", "2024-01": "124.0"}, base_year=2015)
    desk.publish({"2023-11": "114.0", "2024-01": "114.9", "2024-06": "115.9"}, base_year=2021)
    return desk.tariff(
        f"""
        [index]
        Iw = {{ series = "S", months = [0, 0], anchor = "supply_start", base_year = 2015 {moved_iw} }}
        IA = {{ series = "S", period = "2023-11", base_year = 2015 {moved_ia} }}
        [price.P]
        unit = "EUR/a"
        base = 1163.39
        formula = "P0 * (0,37 * Iw / IA + 0,63)"
        adjusts = ["01-01"]
        """,
        **options,
    )


def moved(since, more=""):
    return f", rebased = [{{ from = {since}, base_year = 2021 {more} }}]"


@pytest.mark.parametrize(
    "entries",
    [
        (moved("2024-02-01"), moved("2024-02-01")),
        (moved("2025-01-01"), moved("2024-06-01")),
        (moved("2024-01-01", ", old = 122.9, new = 114.0"), ""),
    ],
)
def test_a_ratio_frozen_at_the_start_of_supply_stays_the_same_in_every_year(desk, entries):
    assert frozen_ratio(desk, *entries).warnings == ()
    for contract, start, right in (("A", "2024-01-01", "1167.24"), ("B", "2024-06-01", "1170.56")):
        desk.contract(contract, start=start)
        assert {net(desk, f"{year}-07-01", contract=contract) for year in (2024, 2025, 2026)} == {right}
        desk.read({"2025-12-31": 1000}, contract)
        desk.bill(start, "2025-12-31", contract)
    assert desk.verify().ok


def test_half_of_a_frozen_ratio_cannot_move_alone(desk):
    (fault,) = faults(frozen_ratio, desk, moved("2024-02-01"), "")
    assert "values of Iw on" in fault


def test_a_bill_with_a_ratio_that_was_not_frozen_replays_as_it_was_issued(desk, monkeypatch):
    entry = moved("2024-02-01")
    with monkeypatch.context() as first_release:
        first_release.setattr(reader, "with_frozen_indices", lambda clause: clause)
        frozen_ratio(desk, entry, entry)
    desk.contract(start="2024-01-01")
    desk.read({"2025-12-31": 1000})
    assert desk.bill("2024-01-01", "2025-12-31").net == Decimal("1167.24") + Decimal("1166.79")
    frozen_ratio(desk, entry, entry, replace=True, on=None)
    assert [invoice.net for invoice in desk.correct().invoices] == [Decimal("0.45")]
    assert desk.verify().ok
