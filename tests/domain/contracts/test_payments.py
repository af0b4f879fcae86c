from decimal import Decimal

import pytest

from support.sample_contract import (
    ORIGIN,
    STAMP,
    day,
    invoice,
    issued,
    opened,
    outcome,
    payment,
    reading,
    recorded,
    refused,
    topics,
)
from waermekonto.domain.kernel.errors import WaermekontoError
from waermekonto.domain.supply.payments import AdvancePlan, Debit


@pytest.fixture
def billed():
    """A contract whose bill for 2025 has deducted the advance P1."""
    contract = opened()
    outcome(contract.receive_payments, [payment("2025-02-01", 50, id="P1")])
    issued(contract, invoice("R1", inputs={"payments": (1,)}))
    return contract


def test_a_payment_is_recorded_once():
    receive = opened().receive_payments
    assert outcome(receive, [payment("2025-02-01", 50, id="P1")]) == recorded("payments-received")
    assert outcome(receive, [payment("2025-02-01", 50, id="P1")]) == recorded()
    assert outcome(receive, [payment("2025-02-01", 60, id="P1")]) == refused("recording.conflict-with-record")


def test_a_payment_without_id_replaces_only_the_single_one_of_its_day():
    contract = opened()
    receive = contract.receive_payments
    outcome(receive, [payment("2025-02-01", 50), payment("2025-03-01", 1), payment("2025-03-01", 2)])
    assert outcome(receive, [payment("2025-02-01", 60)], replace=True) == recorded("payments-received")
    assert outcome(receive, [payment("2025-03-01", 3)], replace=True) == refused("payments.several-on-day")
    assert [each.amount for each in contract.payments.known_by()] == [1, 2, 60]


def test_a_deducted_advance_is_not_replaced(billed):
    result = outcome(billed.receive_payments, [payment("2025-02-01", 60, id="P1")], replace=True)
    assert (result.events, result.faults) == ((), ("payments.replaces-deducted",))


def test_an_advance_for_a_billed_day_is_pointed_out(billed):
    assert outcome(billed.receive_payments, [payment("2025-12-01", 50)]) == recorded(
        "payments-received", warnings=["payments.advance-for-billed-day"]
    )


@pytest.mark.parametrize(
    ("which", "code"),
    [
        ("P1", "withdrawals.payment-deducted"),
        ("P9", "withdrawals.no-payment"),
        ("2026-01-05", "withdrawals.different-payments"),
    ],
)
def test_only_one_free_payment_can_be_withdrawn(billed, which, code):
    outcome(billed.receive_payments, [payment("2026-01-05", 1), payment("2026-01-05", 2)])
    with pytest.raises(WaermekontoError) as raised:
        billed.withdraw_payment(which, STAMP)
    assert (raised.value.code, topics(billed)) == (code, ())


def test_cancelling_a_bill_frees_its_advance(billed):
    issued(billed, invoice("R2", kind="cancellation", corrects="R1"))
    assert billed.withdraw_payment("P1", STAMP).amount == 50
    assert (topics(billed), billed.payments.known_by()) == (("withdrawn",), [])


def test_nothing_is_collected_twice():
    contract = opened()
    debit = Debit(**ORIGIN, due_on=day("2026-02-15"), amount=Decimal(50))
    contract.collect([debit], STAMP)
    with pytest.raises(ValueError, match="twice"):
        contract.collect([debit], STAMP)
    assert topics(contract) == ("debits-collected",)


def test_an_offset_moves_no_money():
    contract = opened()
    credit = payment("2026-02-01", -20, kind="bill", origin="offset", serial=1)
    with pytest.raises(ValueError, match="add up"):
        contract.receive([credit], STAMP)
    contract.receive([credit, payment("2026-02-01", 20, origin="offset", serial=2)], STAMP)
    assert topics(contract) == ("payments-received",)


def test_a_plan_takes_the_next_place_in_its_log_and_is_withdrawn_once():
    contract = opened()
    plan = AdvancePlan(**ORIGIN, serial=1, first_due=day("2026-03-01"), instalments=12, amount=Decimal(50))
    contract.plan(plan, STAMP)
    with pytest.raises(ValueError, match="numbered"):
        contract.plan(plan, STAMP)
    contract.withdraw(contract.plans, plan, STAMP)
    with pytest.raises(ValueError, match="stands"):
        contract.withdraw(contract.plans, plan, STAMP)
    assert topics(contract) == ("advances-planned", "withdrawn")


def test_no_withdrawal_gets_round_the_checks_of_its_own_command(billed):
    outcome(billed.record_readings, [reading("2025-12-31", 500)])
    for log in (billed.payments, billed.readings, billed.meters):
        with pytest.raises(ValueError, match="plans, offsets"):
            billed.withdraw(log, log[1], STAMP)
    assert topics(billed) == ()
