"""Writes that are dated in the future, by a typo or under a wrong clock."""

import inspect
from datetime import UTC, date, datetime

import attrs
import pytest

from support.banking import codes, two_customers
from support.cli import run
from support.office import INDEXED, NOW, Office
from waermekonto import NotFoundError, RefusedError, Waermekonto

FUTURE = "2062-01-10"
WITHOUT_WARNINGS = {
    "only read": """
        arrears_by_age barred_claims compare dispute_report erasable explain history index instalment_agreements invoice
        invoices ledger open_items price_changes price_sheet prices revenue standard_cases statement takeovers unmatched
        vat_return write_ledger
    """,
    "refuse such a day": "close_month pay_refunds queue_corrections queue_settlement reopen_month set_tax_period",
    "warn in another result": "pull_index queue_documents",
    "count at once, whatever the day": "invoice_numbers",
}


@pytest.fixture
def ready(desk):
    """1,000 kWh at 10 ct for 2025, and an advance of 50."""
    desk.tariff(INDEXED)
    desk.publish({"2025-01": 100})
    desk.contract()
    desk.read({"2025-12-31": 1000})
    desk.pay("2025-06-01", 50)
    return desk


@pytest.fixture
def ahead(ready):
    """The same store under a clock that is years ahead."""
    with Office(ready.db, ready.folder, clock=lambda: datetime(2062, 1, 10, 12, tzinfo=UTC)) as office:
        yield office


def test_every_method_with_a_day_has_a_place_for_the_warning():
    """A use case warns by itself if its result has `warnings`. If this fails, add that field or name the reason."""
    silent = set()
    for name, method in inspect.getmembers(Waermekonto, inspect.isfunction):
        signature = inspect.signature(method)
        if "on" in signature.parameters and not name.startswith("_"):
            result = signature.return_annotation
            if not (isinstance(result, type) and attrs.has(result) and "warnings" in attrs.fields_dict(result)):
                silent.add(name)
    assert silent == {name for names in WITHOUT_WARNINGS.values() for name in names.split()}


def test_a_withdrawal_dated_in_the_future_can_be_made_again_today(ready):
    assert codes(ready.withdraw_payment("C", "2025-06-01", reason="x", on=FUTURE)) == ["mistakes.written-in-future"]
    assert codes(ready.verify()) == ["mistakes.dated-in-future"]
    assert not ready.withdraw_payment("C", "2025-06-01", reason="x").warnings
    assert ready.bill().paid == 0
    assert not ready.verify().warnings


@pytest.mark.parametrize(
    ("write", "net", "paid"),
    [
        (lambda office: office.read({"2025-12-31": 2000}, replace=True, on=FUTURE), 200, 50),
        (lambda office: office.publish({"2025-01": 110}, replace=True, on=FUTURE), 110, 50),
        (lambda office: office.tariff(INDEXED.replace("0.10", "0.30"), replace=True, on=FUTURE), 300, 50),
        (lambda office: office.record("conditions", price="AP", discount=10, on=FUTURE), 90, 50),
        (lambda office: office.withdraw_payment("C", "2025-06-01", reason="x", on=FUTURE), 100, 0),
    ],
)
def test_a_write_dated_in_the_future_warns_is_named_and_can_be_redated(ready, write, net, paid):
    assert "mistakes.written-in-future" in codes(write(ready))
    verification = ready.verify()
    assert verification.ok
    assert FUTURE in verification.warnings[0]
    assert (ready.bill(dry_run=True).net, ready.bill(dry_run=True).paid) == (100, 50)
    assert len(ready.redate(FUTURE, reason="Tippfehler").streams) == 1
    bill = ready.bill(release=True)
    assert (bill.net, bill.paid) == (net, paid)
    assert ready.verify().ok
    assert not ready.verify().warnings
    assert all(entry.known_on <= NOW.date() for entry in ready.history("C", on="2070-01-01"))


def test_what_writes_nothing_does_not_warn(ready):
    assert not ready.read({"2025-12-31": 1000}, on=FUTURE).warnings


def test_only_a_future_day_with_entries_is_redated(ready):
    with pytest.raises(RefusedError):
        ready.redate("2019-01-01", reason="x")
    with pytest.raises(NotFoundError):
        ready.redate(FUTURE, reason="x")


def test_a_bill_of_a_wrong_clock_can_be_cancelled_today(ready, ahead):
    wrong = ahead.bill()
    assert "contract:C" in run("verify", ready.db).stderr
    assert ready.cancel(wrong.number, reason="falsche Uhr").issued_on == NOW.date()
    ready.bill()
    assert [invoice.issued_on for invoice in ready.invoices()] == [date(2026, 12, 1)] * 3
    assert ready.statement("C").balance == 69
    assert ready.verify().ok
    assert not ready.verify().warnings


def test_a_correction_of_a_wrong_clock_and_the_value_that_it_used_are_redated(ready, ahead):
    ready.bill()
    ahead.publish({"2025-01": 110}, replace=True, on=None)
    assert len(ahead.correct(release=True).invoices) == 1
    assert ready.redate(FUTURE, reason="falsche Uhr").streams == ("contract:C", "index:S")
    assert [invoice.net for invoice in ready.invoices()] == [100, 10]
    assert not ready.correct().invoices
    ready.read({"2025-12-31": 2000}, replace=True, on=None)
    assert [invoice.net for invoice in ready.correct().invoices] == [110]
    assert ready.verify().ok
    assert not ready.verify().warnings


def test_a_cancellation_of_a_wrong_clock_is_redated(ready, ahead):
    ahead.cancel(ready.bill().number, reason="neu")
    ready.redate(FUTURE, reason="falsche Uhr")
    ready.bill()
    assert ready.statement("C").balance == 69


def test_debits_of_a_wrong_clock_can_be_taken_back(desk):
    two_customers(desk)
    desk.read({"2025-12-31": 20000}, "K1")
    with Office(desk.db, desk.folder, clock=lambda: datetime(2062, 1, 10, 12, tzinfo=UTC)) as ahead:
        ahead.bill(contract="K1")
        batch = ahead.collect_debits(until="2062-02-28").batch
    desk.redate(FUTURE, reason="falsche Uhr")
    desk.withdraw_batch(batch, reason="falsche Uhr")
    assert desk.statement("K1").balance == 2380
    assert not desk.verify().warnings


def test_what_was_redated_by_mistake_is_put_off_again_one_by_one(ready):
    ready.publish({"2025-01": 110}, replace=True, on=FUTURE)
    ready.withdraw_payment("C", "2025-06-01", reason="x", on=FUTURE)
    ready.redate(FUTURE, reason="Irrtum")
    ready.publish({"2025-01": 100}, replace=True, on=NOW.date())
    ready.pay("2025-06-01", 50, replace=True, on=NOW.date())
    ready.publish({"2025-01": 110}, replace=True, on=FUTURE)
    bill = ready.bill()
    assert (bill.net, bill.paid) == (100, 50)
    assert [value.value for value in ready.index("S", on=FUTURE)][-1] == 110
