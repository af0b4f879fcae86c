"""The exports load only a contract's recent invoices, and must see them as the whole stream does."""

from frozen.freeze import live_through_every_event

from support.accounts import day
from support.office import billed_at_100
from waermekonto.application.billing.invoices import invoices_issued
from waermekonto.domain.kernel.days import Period


def assert_each_day_is_as_listed(office):
    days = sorted({invoice.issued_on for invoice in office.invoices(on="2099-12-31")})
    assert len(days) > 2
    for on in (days[len(days) // 2], days[-1]):
        listed = office.invoices(on=on)
        for issued_on in days:
            period = Period.inclusive(day(str(issued_on)), day(str(issued_on)))
            exported = invoices_issued(office._context, period, day(str(on)))
            assert list(exported) == [invoice for invoice in listed if invoice.issued_on == issued_on]


def test_an_earlier_bill_is_corrected_and_cancelled_after_a_later_one(office):
    billed_at_100(office)
    office.publish({"2026-01": 100}, on="2026-04-01")
    office.read({"2026-03-31": 1300})
    office.bill("2026-01-01", "2026-03-31", on="2026-04-10", release=True)
    office.publish({"2025-01": 110}, on="2026-05-01")
    office.correct(on="2026-05-02", release=True)
    office.cancel("WK-000002", reason="Probe", on="2026-06-01")
    office.bill("2026-01-01", "2026-03-31", on="2026-06-02", release=True)
    office.cancel("WK-000001", reason="Probe", on="2026-07-01")
    assert {invoice.kind for invoice in office.invoices()} == {"bill", "correction", "cancellation"}
    assert_each_day_is_as_listed(office)


def test_every_kind_of_event(desk):
    live_through_every_event(desk)
    assert_each_day_is_as_listed(desk)
