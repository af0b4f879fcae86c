from decimal import Decimal

import pytest

from support.office import HEAT, amounts, faults, stretches, vat_of


def year_2024(office, settings=""):
    """2,000 EUR net at one price, across the change from 7 % to 19 %."""
    office.tariff(f"{settings}\n{HEAT}")
    office.contract(start="2024-01-01")
    office.read({"2024-12-31": 20000})


def bill_2024(office):
    return office.bill("2024-01-01", "2024-12-31")


SPLIT = {"7": ("900.00", "63.00"), "19": ("1100.00", "209.00")}
PERIOD_END = {"19": ("2000.00", "380.00")}


@pytest.mark.parametrize(
    ("tariff", "change", "expected"),
    [
        ("split", "", SPLIT),
        ("period_end", "", PERIOD_END),
        ("split", "period_end", PERIOD_END),
        ("period_end", "split", SPLIT),
    ],
)
def test_the_method_is_the_changes_own_or_else_the_tariffs(office, tariff, change, expected):
    year_2024(office, f'vat_change = "{tariff}"')
    office.table("vat", f"from,rate,vat_change\n2024-04-01,19,{change}")
    assert vat_of(bill_2024(office)) == expected


def test_a_new_store_knows_the_statutory_rates(office):
    office.tariff()
    office.contract(start="2020-01-01")
    office.read({"2024-12-31": 0})
    bill = office.bill("2020-01-01", "2024-12-31")
    assert [(str(line.last_day), line.vat_rate) for line in bill.lines] == [
        ("2020-06-30", 19),
        ("2020-12-31", 16),
        ("2022-09-30", 19),
        ("2024-03-31", 7),
        ("2024-12-31", 19),
    ]


def test_a_bill_can_go_into_a_rate_by_period_end_and_out_of_it_by_split(office):
    office.tariff()
    office.table("vat", "from,rate,vat_change\n2022-10-01,7,period_end")
    office.contract(start="2022-01-01")
    office.read({"2024-12-31": 0})
    bill = office.bill("2022-01-01", "2024-12-31")
    assert stretches(bill) == ["2022-01-01..2024-03-31", "2024-04-01..2024-12-31"]
    assert [line.vat_rate for line in bill.lines] == [7, 19]


def test_a_recorded_rate_is_not_rewritten_silently(office):
    (fault,) = faults(office.table, "vat", "from,rate\n2024-04-01,16")
    assert "16 % here, but 19 % before" in fault


def test_a_late_vat_change_moves_the_days_to_their_rate(office):
    office.tariff()
    office.contract()
    office.read({"2025-12-31": 10000})
    bill = office.bill()
    assert office.table("vat", "from,rate\n2025-10-01,7").affected_bills == (bill.number,)
    (correction,) = office.correct().invoices
    assert vat_of(correction) == {"7": ("360.00", "25.20"), "19": ("-360.00", "-68.40")}
    assert [(cause.kind, cause.applies_to) for cause in correction.causes] == [("vat", "2025-10-01")]


def three_lines(*bases):
    return "".join(f'[price.P{n}]\nunit = "EUR/a"\nbase = {base}\n' for n, base in enumerate(bases))


def test_vat_is_computed_once_per_rate_and_credits_return_no_more(office):
    office.tariff(three_lines("10.03", "10.03", "10.03"))
    office.contract()
    office.read({"2025-12-31": 0})
    assert vat_of(office.bill()) == {"19": ("30.09", "5.72")}
    returned = []
    for bases in ((0, "10.03", "10.03"), (0, 0, "10.03"), (0, 0, 0)):
        office.tariff(three_lines(*bases), replace=True)
        returned += [invoice.vat[0].vat for invoice in office.correct().invoices]
    assert returned == amounts("-1.91", "-1.90", "-1.91")


def test_a_negative_half_cent_rounds_away_from_zero(office):
    office.tariff(three_lines("-1.50"))
    office.contract()
    office.read({"2025-12-31": 0})
    assert vat_of(office.bill()) == {"19": ("-1.50", "-0.29")}


def test_an_advance_keeps_the_vat_that_it_contained(office):
    year_2024(office, 'vat_change = "period_end"')
    office.pay("2024-03-15", "107.00")
    office.pay("2024-04-02", "107.00", vat_rate=7)
    office.pay("2024-04-15", "119.00")
    bill = bill_2024(office)
    assert [(advance.vat_rate, advance.vat) for advance in bill.advances] == [(7, 7), (7, 7), (19, 19)]
    assert (bill.paid, bill.due) == (333, 2047)


def test_each_advance_is_deducted_once_by_the_bill_it_is_for(office):
    office.tariff()
    office.contract(end="2025-09-30")
    office.read({"2025-09-30": 0})
    office.pay("2024-12-20", 1)
    office.pay("2025-04-02", 2, for_date="2025-03-31")
    office.pay("2025-04-01", 4)
    office.pay("2025-05-01", 8, kind="bill")
    office.pay("2025-10-15", 16)
    assert [office.settle(quarter=f"2025-Q{n}").invoices[0].paid for n in (2, 1, 3)] == [4, 3, 16]


def test_an_advance_recorded_after_its_bill_is_deducted_by_none(office):
    office.tariff()
    office.contract()
    office.read({"2025-12-31": 1000})
    first = office.bill(last="2025-03-31")
    (warning,) = office.pay("2025-03-15", 50).warnings
    assert f"counts as a payment of {first.number}" in warning
    assert (office.bill().paid, office.correct().invoices) == (Decimal(0), ())
