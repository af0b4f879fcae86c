"""Withdrawing a contract, a move-in or a move-out, and reinstating a contract."""

from decimal import Decimal

import pytest

from support.bank import transfer
from support.banking import book, codes, debited, two_customers
from support.cli import run
from support.office import HEAT, faults
from waermekonto import RefusedError
from waermekonto.application.queries.lists import ListSlice, list_contracts
from waermekonto.application.queries.search import Search, search

TARIFF = HEAT + '[price.GP]\nunit = "EUR/a"\nbase = 200'


@pytest.fixture
def twice(desk):
    """One customer is entered as C and as D."""
    desk.tariff(TARIFF)
    desk.contract(meter="Z1", name="Musterkunde")
    desk.contract("D", meter="Z1", name="Musterkunde")
    return desk


@pytest.fixture
def moved(desk):
    """N has moved in after C, and has got the year's last reading."""
    desk.tariff(TARIFF)
    desk.contract(meter="Z1")
    desk.move_out("C", "2025-03-31", reading=4500, on="2025-04-02")
    desk.record("contracts", "N", follows="C", on="2025-04-02")
    desk.read({"2025-12-31": 10000}, "N")
    return desk


def refusal(action, *arguments):
    with pytest.raises(RefusedError) as refused:
        action(*arguments, reason="doppelt")
    return str(refused.value)


def test_a_contract_entered_twice_is_withdrawn_and_frees_its_meter(twice):
    assert [warning.code for warning in twice.verify().warnings] == ["meters.held-twice"]
    assert run("withdraw contract D --reason doppelt --on 2026-11-30", twice.db).exit_code == 0
    twice.import_rows("readings", [{"meter": "Z1", "date": "2025-12-31", "reading": 10000}])
    result = twice.settle(due=True)
    assert [(invoice.contract, invoice.gross) for invoice in result.invoices] == [("C", Decimal("1428.00"))]
    assert not result.refused
    assert not result.skipped
    assert [notice.reason.code for notice in twice.settle(["D"], year=2025).refused] == ["mistakes.contract-withdrawn"]
    assert twice.verify().ok
    assert not twice.verify().warnings
    assert "Zurückgezogen: der ganze Vertrag" in [entry.text for entry in twice.history("D")]


def test_bills_and_money_must_go_first_and_the_rest_is_named(twice):
    twice.read({"2025-12-31": 10000}, "D")
    twice.pay("2025-06-01", 100, "D")
    twice.record("plans", "D", first_due="2026-02-01", instalments=3, amount=50)
    bill = twice.bill(contract="D")
    told = refusal(twice.withdraw_contract, "D")
    assert bill.number in told
    assert "100.00 EUR" in told
    twice.cancel(bill.number, reason="doppelt")
    assert "100.00 EUR" in refusal(twice.withdraw_contract, "D")
    twice.withdraw_payment("D", "2025-06-01", reason="gehört zu C")
    result = twice.withdraw_contract("D", reason="doppelt")
    assert codes(result) == ["mistakes.plan-withdrawn", "mistakes.readings-left-behind"]
    assert [invoice.kind for invoice in twice.invoices()] == ["bill", "cancellation"]
    assert not twice.open_items().items
    assert [notice.contract for notice in twice.settle(due=True).refused] == ["C"]
    assert twice.verify().ok


@pytest.mark.parametrize(
    ("kind", "cells"),
    [
        ("readings", {"date": "2025-12-31", "reading": 1}),
        ("payments", {"date": "2025-06-01", "amount": 1}),
        ("plans", {"first_due": "2026-02-01", "instalments": 3, "amount": 1}),
        ("contracts", {"capacity_kw": 5}),
    ],
)
def test_nothing_is_recorded_for_a_withdrawn_contract(twice, kind, cells):
    twice.withdraw_contract("D", reason="doppelt")
    (fault,) = faults(twice.record, kind, "D", **cells)
    assert "line 1" in fault
    assert "D is withdrawn" in fault


def test_only_a_replacing_import_reinstates(twice):
    twice.withdraw_contract("D", reason="doppelt")
    again = twice.contract("D", meter="Z1")
    assert (again.recorded, codes(again)) == (0, ["mistakes.contract-withdrawn"])
    assert codes(twice.contract("D", meter="Z2", replace=True)) == ["mistakes.reinstated"]
    twice.read({"2025-12-31": 10000}, "D")
    assert twice.bill(contract="D").gross == Decimal("1428.00")


def test_a_withdrawn_move_in_makes_room_for_the_right_one(moved):
    assert "N follows C" in refusal(moved.withdraw_contract, "C")
    assert codes(moved.withdraw_contract("N", reason="falsche Wohnung")) == ["mistakes.predecessor-alone"]
    moved.record("contracts", "R", follows="C", on=None)
    assert [(invoice.contract, invoice.kwh) for invoice in moved.settle(due=True).invoices] == [("R", 5500)]
    assert not moved.verify().warnings


def test_a_withdrawn_move_out_takes_the_move_in_along(moved):
    assert codes(moved.withdraw_move_out("C", reason="bleibt")) == ["mistakes.successor-withdrawn"]
    moved.settle(due=True)
    assert [(each.contract, each.kwh) for each in moved.invoices()] == [("C", 4500), ("C", 5500)]
    assert sum(invoice.net for invoice in moved.invoices()) == 1200
    assert "cannot be reinstated" in faults(moved.record, "contracts", "N", follows="C", replace=True)[0]


def test_a_move_out_stays_while_its_successor_has_a_bill(moved):
    bill = moved.bill(contract="N")
    events = moved.event_count()
    assert bill.number in refusal(moved.withdraw_move_out, "C")
    assert moved.event_count() == events


@pytest.mark.parametrize(
    ("cells", "problems", "warnings"),
    [
        ({"start": "2025-03-15"}, ["mistakes.days-twice"], []),
        ({"start_reading": 4000}, ["mistakes.values-differ"], []),
        ({"start_reading": 5000}, [], ["mistakes.values-differ"]),
        ({"start": "2025-05-01"}, [], ["contracts.gap"]),
    ],
)
def test_verify_checks_a_handover(moved, cells, problems, warnings):
    moved.record("contracts", "N", replace=True, on=None, **cells)
    result = moved.verify()
    assert ([problem.code for problem in result.problems], codes(result)) == (problems, warnings)


def test_verify_names_a_bill_for_days_that_have_passed_to_the_successor(moved):
    moved.move_out("C", "2025-02-28", reading=3000, replace=True)
    assert codes(moved.verify()) == ["mistakes.correction-owed"]
    moved.correct()
    assert not moved.verify().warnings


def test_a_withdrawn_contract_is_in_no_list_search_run_or_debit(desk):
    two_customers(desk)
    desk.withdraw_contract("K2", reason="doppelt")
    context = desk._context
    assert [hit.contract for hit in search(context, Search("Musterkunde")).hits] == ["K1"]
    assert not search(context, Search("Z-K2")).hits
    assert [entry.contract for entry in list_contracts(context, ListSlice()).items] == ["K1"]
    assert {item.contract for item in desk.open_items(on="2025-03-01").items} == {"K1"}
    assert len(debited(desk).ids) == 1


def test_a_debit_that_is_with_the_bank_must_be_recalled_first(desk):
    debited(two_customers(desk))
    assert "is with the bank" in refusal(desk.withdraw_contract, "K2")
    desk.withdraw_batch(1, contract="K2", reason="doppelt")
    assert codes(desk.withdraw_contract("K2", reason="doppelt")) == ["mistakes.plan-withdrawn"]


def test_a_transfer_that_names_a_withdrawn_contract_waits(desk):
    two_customers(desk).withdraw_contract("K2", reason="doppelt")
    book(desk, transfer("2025-02-17", "100.00", "Abschlag Vertrag K2"))
    (waiting,) = desk.unmatched()
    with pytest.raises(RefusedError, match="K2 is withdrawn"):
        desk.assign(waiting.id, "K2")


def test_a_contract_is_not_withdrawn_as_of_a_day_in_the_future(twice):
    before = twice.event_count()
    with pytest.raises(RefusedError) as refused:
        twice.withdraw_contract("D", reason="doppelt", on="2062-01-10")
    assert (refused.value.code, twice.event_count()) == ("mistakes.not-withdrawn-ahead", before)


def test_withdrawing_a_plan_warns_of_its_debit_until_that_is_withdrawn(desk):
    debited(two_customers(desk))
    result = run("withdraw plan K1 --reason Irrtum --on 2025-02-11", desk.db)
    assert "A debit of 100.00 EUR for 2025-02-17 is in batch 1" in result.output
    desk.withdraw_batch(1, reason="Rückruf", on="2025-02-11")
    assert codes(desk.withdraw_plan("K2", reason="Irrtum", on="2025-02-11")) == []
