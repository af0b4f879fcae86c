"""The customers have paid 1,500.00 for a year that costs 1,190.00."""

from datetime import date
from decimal import Decimal

import pytest

from support.books import assert_books_hold
from support.debiting import bill_2025, codes, payer, supplier
from support.einvoice_rules import schema_findings
from support.letters import pages
from waermekonto.application.receivables import coming_corrections


def overpaid(desk, name="C", **cells):
    payer(desk, name, instalments=0, **cells)
    desk.pay("2025-06-01", 1500, name)
    return bill_2025(desk, 10000, name)


@pytest.fixture(autouse=True)
def _supplier(desk):
    supplier(desk)


def test_a_credit_is_paid_out_once(desk):
    overpaid(desk, account_holder="Musterverwaltung")
    assert desk.pay_refunds(on="2026-01-16", dry_run=True).batch is None
    (refund,) = desk.pay_refunds(on="2026-01-16").refunds
    assert (refund.amount, refund.paid_on) == (310, date(2026, 1, 19))
    xml = desk.refund_file(1)
    assert schema_findings(xml, "sepaxml", "sepaxml/schemas/pain.001.001.09.xsd") == []
    assert all(part in xml for part in (b">310.00<", b">Musterverwaltung<", b">Guthaben WK-000001 Vertrag C<"))
    for on in ("2026-01-15", "2026-01-16", "2026-06-01"):
        assert desk.pay_refunds(on=on).refunds == ()


def test_a_withdrawn_refund_is_paid_again_unless_it_is_reinstated(desk):
    overpaid(desk)
    desk.pay_refunds(on="2026-01-16")
    desk.withdraw_batch(1, reason="Probe", on="2026-01-17")
    assert desk.pay_refunds(on="2026-01-17", dry_run=True).total == 310
    desk.reinstate_batch(1, reason="Probe", on="2026-01-18")
    assert desk.pay_refunds(on="2026-01-18").total == 0
    assert [(each.kind, each.total, each.sent) for each in desk.batches().batches] == [("refunds", 310, 1)]


@pytest.mark.parametrize(("on", "set_off", "debited"), [("2026-01-16", 100, 200), ("2026-02-20", 200, 100)])
def test_a_credit_pays_the_advances_that_are_due_and_the_next(desk, on, set_off, debited):
    overpaid(desk)
    desk.record("plans", first_due="2026-02-16", instalments=3, amount=100)
    batch = desk.pay_refunds(on=on)
    assert ([offset.amount for offset in batch.offsets], batch.total) == ([set_off], 310 - set_off)
    assert desk.collect_debits(until="2026-04-30", on=on).total == debited
    assert desk.pay_refunds(on=on).offsets == ()
    assert desk.verify().problems == ()


def test_a_credit_without_a_usable_account_holds_back_no_other(desk):
    overpaid(desk, "abroad", iban="TR330006100519786457841326")
    overpaid(desk, "good")
    overpaid(desk, "none", iban="", mandate="", mandate_date="")
    batch = desk.pay_refunds(on="2026-01-16")
    assert [refund.contract for refund in batch.refunds] == ["good"]
    assert (codes(batch.refused), codes(batch.skipped)) == (["mandates.outside-sepa"], ["refunds.no-account"])


def test_the_credit_of_a_cancelled_bill_waits_for_the_next(desk):
    desk.cancel(overpaid(desk).number, reason="Probe", on="2026-01-16")
    assert desk.pay_refunds(on="2026-01-16").refunds == ()


def test_a_credit_from_a_debit_is_held_for_eight_weeks(desk):
    payer(desk, instalments=0)
    desk.record("plans", first_due="2025-12-15", instalments=1, amount=1500)
    desk.collect_debits(until="2025-12-15", on="2025-12-10")
    desk.pay("2025-12-15", 1500, on="2025-12-16")
    bill_2025(desk, 10000)
    assert codes(desk.pay_refunds(on="2026-02-09").held) == ["refunds.recallable"]
    assert desk.pay_refunds(on="2026-02-09", release=True, dry_run=True).total == 310
    assert desk.pay_refunds(on="2026-02-10").total == 310


@pytest.mark.parametrize("is_booked", [True, False])
def test_page_one_promises_a_refund_for_a_week_after_its_hold(desk, is_booked):
    """The debit of 2025-12-15 can be recalled until 2026-02-09."""
    payer(desk, instalments=0)
    desk.record("plans", first_due="2025-12-15", instalments=1, amount=1500)
    desk.collect_debits(until="2025-12-15", on="2025-12-10")
    desk.pay("2025-12-15" if is_booked else "2025-06-01", 1500, on="2025-12-16")
    bill = bill_2025(desk, 10000)
    first = pages(desk.document(bill.number, draft=True, on="2026-01-15").content)[0]
    assert "310,00 € erstatten wir Ihnen bis zum 16.02.2026. Wir warten die acht Wochen ab" in first


def test_withdrawing_a_move_out_warns_of_the_refund_under_way(desk):
    overpaid(desk, end="2025-12-31")
    desk.pay_refunds(on="2026-01-16")
    result = desk.withdraw_move_out("C", reason="Irrtum", on="2026-01-17")
    assert "under_way.refund" in codes(result.warnings)


@pytest.mark.parametrize(("reading", "held", "paid"), [(11000, ["refunds.correction-owed"], 191), (9000, [], 429)])
def test_a_credit_is_held_while_a_correction_would_lower_it(desk, reading, held, paid):
    """1,000 kWh cost 119.00."""
    overpaid(desk)
    desk.read({"2025-12-31": reading}, on="2026-01-16", replace=True)
    batch = desk.pay_refunds(on="2026-01-16", dry_run=True)
    assert (codes(batch.held), batch.total) == (held, 0 if held else 310)
    assert desk.pay_refunds(on="2026-01-16", dry_run=True, release=True).total == 310
    desk.correct(on="2026-01-16")
    assert desk.pay_refunds(on="2026-01-16").total == paid


def test_a_reviewed_contract_is_not_settled_again_for_its_refund(desk, monkeypatch):
    overpaid(desk)
    monkeypatch.delattr(coming_corrections, "review_bills")
    assert desk.pay_refunds(on="2026-01-16").total == 310


def test_a_refunded_credit_of_a_cancelled_bill_is_listed_as_waiting(desk):
    bill = overpaid(desk)
    desk.pay("2026-01-20", -310, kind="bill", on="2026-01-20")
    assert codes(desk.cancel(bill.number, reason="Probe", on="2026-03-02").warnings) == ["cancelling.credit-waits"]
    (item,) = desk.open_items("C", on="2026-06-01").items
    assert (item.kind, item.number, item.principal, item.overdue) == ("cancelled", bill.number, 310, False)
    assert desk.collect_debits(until="2026-06-30", on="2026-06-01").total == 0


def test_a_credit_that_waits_for_another_years_new_bill_is_named_and_its_letter_says_so(desk):
    old = overpaid(desk)
    desk.pay("2026-01-20", -310, kind="bill", on="2026-01-20")
    desk.pay("2026-01-21", 219, on="2026-01-21")
    desk.read({"2026-03-31": 11000}, on="2026-04-01")
    desk.cancel(old.number, reason="Probe", on="2026-03-02")
    (new,) = desk.settle(["C"], first_day="2026-01-01", last_day="2026-03-31", on="2026-04-01").invoices
    first = pages(desk.document(new.number, draft=True, on="2026-04-01").content)[0]
    assert "100,00 € verrechnen oder erstatten wir, sobald wir die stornierte Rechnung ersetzt haben" in first
    (skipped,) = desk.pay_refunds(release=True, on="2026-04-02").skipped
    assert (skipped.reason.message.code, skipped.reason.message.values["amount"]) == ("refunds.awaits-bill", "100.00")
    again = desk.bill(on="2026-04-03")
    first = pages(desk.document(again.number, draft=True, on="2026-04-03").content)[0]
    assert "210,00 € sind in einer Erstattung enthalten, die wir schon veranlasst haben. 100,00 € erstatten" in first


def test_a_refund_is_not_asked_back_while_its_advances_wait_for_the_first_bill(desk):
    """The contract's first day was a year too early. Of 1,500.00 we still hold 1,190.00, and the new bill is 119.00."""
    old = overpaid(desk)
    desk.pay("2026-01-20", -310, kind="bill", on="2026-01-20")
    desk.cancel(old.number, reason="Probe", on="2026-03-02")
    moved = {"contract": "C", "start": "2026-01-01", "start_reading": 10000}
    desk.import_rows("contracts", [moved], replace=True, reason="Probe", on="2026-03-02")
    assert [(item.kind, item.overdue) for item in desk.open_items("C", on="2026-03-30").items] == [("cancelled", False)]
    assert desk.collect_debits(until="2026-03-31", on="2026-03-30").total == 0
    desk.read({"2026-03-31": 11000}, on="2026-04-01")
    desk.settle(["C"], first_day="2026-01-01", last_day="2026-03-31", release=True, on="2026-04-01")
    assert desk.pay_refunds(on="2026-04-02").total == 1190 - 119
    assert_books_hold(desk, "2026-04-02")


def cancelled_after_its_refund(desk):
    """The customer has got back both the credit of 381.00, which is 500.00 less 119.00, and all of the advances."""
    payer(desk, instalments=0)
    bill_2025(desk, 10000)
    desk.pay("2026-01-20", 1190, kind="bill", on="2026-01-20")
    desk.pay("2026-01-21", 500, on="2026-01-21")
    desk.read({"2026-03-31": 11000}, on="2026-04-01")
    (bill,) = desk.settle(["C"], first_day="2026-01-01", last_day="2026-03-31", on="2026-04-01").invoices
    desk.pay("2026-04-02", -381, kind="bill", on="2026-04-02")
    desk.pay("2026-04-03", -500, kind="advance", for_date="2026-01-21", on="2026-04-03")
    return desk.cancel(bill.number, reason="Probe", on="2026-05-04")


def test_a_refund_that_the_cancellation_did_not_ask_back_is_reminded_and_never_debited(desk):
    cancellation = cancelled_after_its_refund(desk)
    desk.document(cancellation.number, on="2026-05-04")
    desk.move_out("C", "2025-12-31", on="2026-06-01")
    assert desk.collect_debits(until="2026-06-30", on="2026-06-02").total == 0
    run = desk.remind(folder=desk.folder / "letters", on="2026-06-15")
    assert [(each.level, each.total) for each in run.reminders] == [(1, 381)]
    assert run.skipped == ()
    (letter,) = (desk.folder / "letters").glob("*.pdf")
    assert "ziehen wir nicht per Lastschrift ein" in " ".join(pages(letter.read_bytes())[0].split())
    assert desk.collect_debits(until="2026-07-31", retry=True, on="2026-07-01").total == 0
    desk.import_files("statutory", on="2026-01-01")
    desk.settings({"default_interest": 1})
    # The reminder arrives on 19 June, and 381.00 × 6.27 % × 11 / 365 = 0.72.
    assert desk.open_items("C", on="2026-06-30").interest == Decimal("0.72")


def test_a_cancellation_asks_for_a_refund_back_if_no_bill_can_follow(desk):
    cancellation = cancelled_after_its_refund(desk)
    desk.move_out("C", "2025-12-31", on="2026-05-04")
    (item,) = desk.open_items("C", on="2026-05-04").items
    assert (item.number, item.principal, item.overdue) == (cancellation.number, 381, False)
    first = pages(desk.document(cancellation.number, on="2026-05-04").content)[0]
    assert "381,00 €" in first
    assert "nichts zu zahlen" not in first
    assert desk.collect_debits(until="2026-06-30", dry_run=True, on="2026-06-02").total == 381
    desk.write_off(cancellation.number, reason="Probe", on="2026-09-01")
    assert desk.open_items("C", on="2026-09-01").items == ()
    assert all(proof.holds for proof in desk.books(until="2026-09-01", dry_run=True, on="2026-09-01").proofs)
