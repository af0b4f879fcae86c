from datetime import UTC, date, datetime, timedelta
from decimal import Decimal, localcontext

import pytest

from support.office import INDEXED, Office
from waermekonto import RefusedError


@pytest.fixture
def ready(office):
    office.tariff()
    office.contract()
    office.read({"2025-12-31": 1000})
    return office


def periods(invoices):
    return [f"{invoice.first_day}..{invoice.last_day}" for invoice in invoices]


def test_a_period_is_billed_once(ready):
    bill = ready.bill()
    again = ready.settle(year=2025)
    assert (again.invoices, again.refused) == ((), ())
    assert bill.number in again.skipped[0].reason


def test_of_a_partly_billed_period_the_rest_is_billed(ready):
    second = ready.settle(quarter="2025-Q2")
    assert "2025-01-01 to 2025-03-31 before this bill are not billed" in second.warnings[0]
    rest = ready.settle(year=2025).invoices
    assert periods(rest) == ["2025-01-01..2025-03-31", "2025-07-01..2025-12-31"]
    assert [invoice.kwh for invoice in (*second.invoices, *rest)] == [133, 450, 417]


def test_a_refusal_uses_up_no_number(office):
    office.tariff()
    for name in "ABC":
        office.contract(name)
    for name in "AC":
        office.read({"2025-12-31": 1}, name)
    first = office.settle(year=2025)
    office.read({"2025-12-31": 1}, "B")
    issued = [*first.invoices, *office.settle(year=2025).invoices]
    assert [(i.contract, i.number) for i in issued] == [("A", "WK-000001"), ("C", "WK-000002"), ("B", "WK-000003")]


def test_a_dry_run_records_nothing(ready):
    events = ready.event_count()
    draft = ready.bill(dry_run=True)
    assert (draft.number, ready.event_count()) == (None, events)
    assert ready.bill().lines == draft.lines


def test_an_unknown_contract_does_not_hold_up_the_others(ready):
    result = ready.settle(["X", "C", "C"], year=2025)
    assert (len(result.invoices), result.refused[0].contract) == (1, "X")


def test_no_invoice_is_dated_in_the_future_or_before_the_latest(ready):
    with pytest.raises(RefusedError, match="in the future"):
        ready.settle(year=2025, on=date.max.replace(year=2199))
    ready.bill(last="2025-03-31", on="2026-01-10")
    assert "last invoiced on 2026-01-10" in ready.refusal(on="2026-01-09")


def test_a_period_that_is_not_over_is_refused(ready):
    assert "is not over on 2025-12-30" in ready.refusal(on="2025-12-30")


def test_a_command_sees_only_what_was_known(office):
    office.tariff()
    office.contract(on="2026-01-05")
    office.read({"2025-12-31": 1}, on="2026-01-10")
    assert "known only from 2026-01-05" in office.refusal(on="2026-01-04")
    assert office.settle(year=2025, on="2026-01-04").refused == ()
    assert "no reading" in office.refusal(on="2026-01-09")
    bill = office.bill(on="2026-01-10")
    assert (office.invoices(on="2026-01-09"), office.invoices(on="2026-01-10")) == ([], [bill])


def test_due_bills_each_finished_cycle(office):
    office.tariff()
    office.contract("YEAR", start="2024-05-01")
    office.contract("QUARTER", start="2025-02-01", cycle="quarterly")
    office.contract("GONE", end="2025-07-15")
    office.contract("LATER", start="2026-01-01")
    for name in ("YEAR", "QUARTER", "GONE"):
        office.read({"2025-09-30": 1}, name)
    result = office.settle(due=True, on="2025-09-30")
    assert periods(result.invoices) == [
        "2025-01-01..2025-07-15",
        "2025-02-01..2025-03-31",
        "2025-04-01..2025-06-30",
        "2024-05-01..2024-12-31",
    ]
    assert (result.refused, periods(office.settle(due=True, on="2025-10-01").invoices)) == (
        (),
        ["2025-07-01..2025-09-30"],
    )


def test_due_leaves_the_days_before_the_first_bill_alone(office):
    office.tariff()
    office.contract(cycle="quarterly")
    office.read({"2025-09-30": 1})
    office.settle(quarter="2025-Q2", on="2025-10-01")
    assert periods(office.settle(due=True, on="2025-10-01").invoices) == ["2025-07-01..2025-09-30"]


def test_today_is_the_day_in_berlin(db, tmp_path):
    now = datetime(2024, 3, 31, 22, 30, tzinfo=UTC)
    with Office(db, tmp_path, clock=lambda: now) as office:
        office.tariff()
        office.contract(start="2024-01-01", cycle="quarterly")
        office.read({"2024-03-31": 1})
        office.settle(due=True)
        now += timedelta(hours=2)
        office.settle(due=True)
        assert [invoice.issued_on for invoice in office.invoices()] == [date(2024, 4, 1)]


def test_a_hosts_decimal_precision_changes_no_cent(office):
    with localcontext(prec=2):
        office.tariff(INDEXED)
        office.publish({"2025-01": "123.4"})
        office.contract(meter_unit="MWh")
        office.read({"2025-12-31": "123.456"})
        bill = office.bill()
    assert (bill.net, bill.gross) == (Decimal("15234.47"), Decimal("18129.02"))
