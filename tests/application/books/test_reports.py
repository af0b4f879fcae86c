"""The accrual, arrears by age, and the reports' workbooks."""

from decimal import Decimal

from python_calamine import CalamineWorkbook

from support.arrears import BILL, owes_1240, supplier
from support.office import billed_at_100

PRICES = '[price.AP]\nunit = "ct/kWh"\nbase = 11\n[price.GP]\nunit = "EUR/a"\nbase = 540\n'


def billed_to_september(office):
    """12,000 kWh in a year. The last quarter weighs 360 ‰: 4,320 kWh are 475.20, and 92/365 of 540 are 136.11."""
    office.tariff(PRICES)
    office.contract(start="2025-10-01")
    office.read({"2026-09-30": 12000})
    return office.bill("2025-10-01", "2026-09-30", on="2026-10-05")


def test_unbilled_heat_is_estimated_and_nothing_is_recorded(desk):
    billed_to_september(desk)
    desk.pay("2026-11-15", 150)
    desk.contract("N", start="2026-11-01")
    events = desk.event_count()
    result = desk.accrual("2026-12-31", on="2027-01-10")
    (contract,) = result.contracts
    assert (result.net, contract.kwh, contract.advances) == (Decimal("611.31"), 4320, 150)
    assert (contract.parts[0].method, result.debit, result.credit) == ("estimated", 1410, 8200)
    assert [notice.contract for notice in result.refused] == ["N"]
    assert desk.event_count() == events


def test_a_bill_across_the_balance_day_is_not_in_its_books(desk):
    billed_to_september(desk)
    (part,) = desk.accrual("2025-12-31").contracts[0].parts
    assert (part.method, part.kwh, part.net) == ("interpolated", 4320, Decimal("611.31"))


def test_a_correction_is_accrued_while_it_is_owed_or_booked_in_the_next_year(desk):
    billed_at_100(desk)
    assert desk.accrual("2025-12-31").net == 0
    desk.publish({"2025-01": 110}, on="2026-02-10")
    assert desk.accrual("2025-12-31").net == 10
    (correction,) = desk.correct(on="2026-02-10").invoices
    assert desk.accrual("2025-12-31").net == 10
    desk.set_tax_period(correction.number, "supply", reason="Tippfehler")
    assert desk.accrual("2025-12-31").net == 0
    desk.cancel(BILL, reason="Probe")
    assert desk.accrual("2025-12-31").net == 110


def test_a_bill_that_came_after_the_closing_is_accrued(desk):
    supplier(desk)
    desk.close_month("2025-12", on="2026-01-10")
    owes_1240(desk)
    assert desk.accrual("2025-12-31").net == Decimal("1042.02")


def test_arrears_by_age_count_from_the_due_day(desk):
    supplier(desk)
    owes_1240(desk)

    def ages(on):
        return [(group.least_days, group.invoices) for group in desk.arrears_by_age(on=on).groups if group.count]

    assert [ages(on) for on in ("2026-05-29", "2026-06-28", "2026-06-29")] == [[], [(1, 1240)], [(31, 1240)]]


def test_each_workbook_has_the_entries_behind_its_figures(desk):
    supplier(desk)
    owes_1240(desk, "=1+1")
    out = desk.folder / "report.xlsx"
    for report, amount in (
        (lambda: desk.vat_return("2025-12", out=out), 197.98),
        (lambda: desk.revenue(first_day="2025-01-01", last_day="2025-12-31", out=out), 1042.02),
        (lambda: desk.arrears_by_age(out=out), 1240),
        (lambda: desk.accrual("2025-12-31", out=out, on="2026-01-01"), 1042.02),
    ):
        report()
        book = CalamineWorkbook.from_path(out)
        _, entry = book.get_sheet_by_name("Einzelposten").to_python()
        assert {"=1+1", amount} <= set(entry)
        assert any(amount in row for row in book.get_sheet_by_index(0).to_python())


def test_an_earlier_days_accrual_stays_as_it_was_once_its_days_are_billed(desk):
    billed_to_september(desk)
    before = desk.accrual("2026-10-31", on="2026-11-02")
    desk.read({"2026-10-31": 13500}, on="2026-11-10")
    desk.bill("2026-10-01", "2026-10-31", on="2026-11-10", release=True)
    assert desk.accrual("2026-10-31", on="2026-11-02") == before
    assert (before.kwh, desk.accrual("2026-10-31").kwh) == (960, 0)


def test_an_accrual_is_the_same_without_the_reviewed_marks(desk):
    billed_to_september(desk)
    assert desk.sql("SELECT count(*) FROM clearances") == [(1,)]
    with_mark = desk.accrual("2026-12-31", on="2027-01-10")
    desk.sql("DELETE FROM clearances")
    assert desk.accrual("2026-12-31", on="2027-01-10") == with_mark


def test_a_changed_reading_is_accrued_although_its_bill_was_reviewed(desk):
    billed_to_september(desk)
    desk.read({"2026-09-30": 12100}, replace=True, on="2026-10-06")
    assert desk.accrual("2026-09-30", on="2026-10-05").net == 0
    assert desk.accrual("2026-09-30", on="2026-10-06").net == 11
