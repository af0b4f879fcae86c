"""A bill of 1,190.00 for 10,000 kWh, while its debit or its refund is with the bank. 1,000 kWh are 119.00."""

from datetime import timedelta

import pytest

from support.cli import run
from support.debiting import bill_2025, codes, payer, supplier
from support.letters import pages
from support.office import NOW, Office

BILL = "WK-000001"
DAY = "2026-01-21"


@pytest.fixture(autouse=True)
def _supplier(desk):
    supplier(desk)


def debited(desk):
    payer(desk, instalments=0)
    bill_2025(desk, 10000)
    desk.collect_debits(until="2026-02-28", on="2026-01-20")


def refunded(desk):
    """Of 1,500.00 paid, 310.00 are a credit. 100.00 pay an advance, and 210.00 go out."""
    payer(desk, instalments=0)
    desk.pay("2025-06-01", 1500)
    bill_2025(desk, 10000)
    desk.record("plans", first_due="2026-02-16", instalments=3, amount=100, on="2026-01-16")
    desk.pay_refunds(on="2026-01-16")


def overtaken(result):
    """Return the kind, amount and excess of each order that a result warns of."""
    return [
        (each.code.removeprefix("under_way."), each.values["amount"], each.values["excess"].values.get("amount"))
        for each in result.warnings
        if each.code in ("under_way.debit", "under_way.refund")
    ]


def letter(desk, number):
    return pages(desk.document(number, draft=True, on=DAY).content)[0]


def test_cancelling_warns_of_the_debit_and_so_does_its_letter(desk):
    debited(desk)
    cancellation = desk.cancel(BILL, reason="Probe", on=DAY)
    assert overtaken(cancellation) == [("debit", "1190.00", "1190.00")]
    assert cancellation == desk.invoice(cancellation.number) != desk.invoice(BILL)
    assert "Eine Lastschrift über 1.190,00 € zum 03.02.2026 war schon veranlasst" in letter(desk, cancellation.number)
    desk.bill(on=DAY)
    assert "Lastschrift" not in letter(desk, cancellation.number)


def test_the_command_line_names_the_remedy(desk):
    debited(desk)
    assert "`withdraw batch`" in " ".join(run(f"cancel {BILL} --reason Probe --on {DAY}", desk.db).stderr.split())


def test_a_correction_warns_only_if_it_lowers_what_is_being_debited(desk):
    debited(desk)
    desk.read({"2025-12-31": 11000}, on=DAY, replace=True)
    assert overtaken(desk.correct(on=DAY, dry_run=True)) == []
    desk.read({"2025-12-31": 9000}, on=DAY, replace=True)
    assert overtaken(desk.correct(on=DAY, dry_run=True)) == [("debit", "1190.00", "119.00")]
    assert overtaken(desk.correct(on=DAY)) == [("debit", "1190.00", "119.00")]
    assert "1.190,00 € zum 03.02.2026 war schon veranlasst; sie ist hier mitgerechnet" in letter(desk, "WK-000002")


def test_a_hold_names_the_debit(desk):
    debited(desk)
    assert overtaken(desk.hold(BILL, reason="Widerspruch", on=DAY)) == [("debit", "1190.00", None)]


def test_a_move_out_warns_of_an_advance_and_the_final_bill_names_each_debit(desk):
    """The old bill falls by 119.00, and the final one is 238.00. Both debits pay it, with 119.00 each."""
    payer(desk, instalments=0)
    bill_2025(desk, 10000)
    desk.record("plans", first_due="2026-02-16", instalments=3, amount=119, on="2026-01-16")
    desk.collect_debits(until="2026-02-28", on="2026-01-20")
    desk.read({"2025-12-31": 9000}, on=DAY, replace=True)
    desk.correct(on=DAY)
    result = desk.move_out("C", "2026-01-20", reading=11000, release=True, on=DAY)
    assert overtaken(result) == [("debit", "1190.00", "119.00"), ("debit", "119.00", "119.00")]
    assert (
        "Eine Lastschrift über 1.190,00 € haben wir zum 03.02.2026 schon veranlasst. "
        "Davon entfallen 119,00 € auf diese Rechnung und 1.071,00 € auf andere offene Posten. "
        "Eine Lastschrift über 119,00 € haben wir zum 16.02.2026 schon veranlasst."
    ) in letter(desk, result.invoices[0].number)


def test_whatever_lowers_an_advance_warns_of_its_debit(desk):
    payer(desk)
    desk.collect_debits(until="2025-02-20", on="2025-02-10")
    on = "2025-02-11"
    lowered = desk.record("plans", first_due="2025-02-17", instalments=11, amount=70, on=on, replace=True)
    assert overtaken(lowered) == [("debit", "100.00", "30.00")]
    assert overtaken(desk.contract(end="2025-02-10", on=on, replace=True)) == [("debit", "100.00", "100.00")]
    desk.withdraw_move_out("C", reason="Irrtum", on=on)
    assert overtaken(desk.withdraw_plan("C", reason="Irrtum", on=on)) == [("debit", "100.00", "100.00")]


def test_a_new_plan_warns_of_the_debit_of_an_advance_that_it_lowers(desk):
    """4,000 kWh are 476.00 a year, so far less than the 100.00 a month that are being collected."""
    payer(desk, instalments=0)
    bill_2025(desk, 10000)
    desk.record("plans", first_due="2026-02-16", instalments=11, amount=100, on="2026-01-16")
    desk.collect_debits(until="2026-02-28", on="2026-01-20")
    result = desk.plan_advances(["C"], kwh=4000, replace=True, on=DAY)
    assert [each[:2] for each in overtaken(result)] == [("debit", "100.00")]


def test_a_refund_that_the_credit_no_longer_covers(desk):
    refunded(desk)
    desk.read({"2025-12-31": 11000}, on=DAY, replace=True)
    assert overtaken(desk.correct(on=DAY, dry_run=True)) == [("refund", "210.00", "119.00")]
    cancellation = desk.cancel(BILL, reason="Probe", on=DAY)
    assert overtaken(cancellation) == [("refund", "210.00", "210.00")]
    assert codes(cancellation.warnings)[1:] == ["cancelling.offset", "cancelling.credit-waits"]


def test_cancelling_names_what_falls_with_the_bill(desk):
    payer(desk, instalments=0)
    bill_2025(desk, 10000)
    desk.pay("2026-01-16", 190, kind="bill", on="2026-01-16")
    desk.agree_instalments("C", months=2, first_due="2026-03-01", on="2026-01-16")
    desk.waive(BILL, reason="Kulanz", on="2026-01-17")
    desk.hold(BILL, reason="Widerspruch", on="2026-01-17")
    warnings = desk.cancel(BILL, reason="Probe", on=DAY).warnings
    assert [(each.code, each.values.get("amount")) for each in warnings] == [
        ("cancelling.agreement", "1000.00"),
        ("cancelling.hold", None),
        ("cancelling.waiver", None),
        ("cancelling.money-waits", "190.00"),
    ]
    again = desk.bill(on=DAY).number
    desk.write_off(again, reason="Insolvenz", on=DAY)
    lost, _ = desk.cancel(again, reason="Probe", on=DAY).warnings
    assert (lost.code, lost.values["amount"]) == ("cancelling.write-off", "1000.00")


def test_a_letter_announces_no_debit_that_no_run_would_draw(desk):
    payer(desk, instalments=0)
    bill_2025(desk, 10000)
    desk.hold(BILL, reason="Widerspruch", amount=190, on=DAY)
    text = letter(desk, BILL)
    assert "Wir buchen 1.000,00 € am" in text
    assert "190,00 € sind am 09.02.2026 fällig; wir buchen sie vorerst nicht ab." in text
    desk.withdraw_hold(BILL, reason="Irrtum", on=DAY)
    desk.agree_instalments("C", months=2, first_due="2026-03-01", on=DAY)
    text = letter(desk, BILL)
    assert "Für 1.190,00 € gilt unsere Ratenvereinbarung vom 21.01.2026." in text
    assert "Wir buchen" not in text


def test_a_long_list_in_a_warning_has_one_and(desk):
    for name in "ABC":
        payer(desk, name, instalments=0)
        bill_2025(desk, 10000, name)
    (warning,) = desk.collect_debits(until="2026-02-28", on=DAY).warnings
    assert "WK-000001, WK-000002 and WK-000003" in warning


def test_a_file_still_holds_the_orders_that_were_withdrawn(desk):
    debited(desk)
    assert desk.batches(1, on=DAY).warnings == ()
    assert codes(desk.withdraw_batch(1, contract="C", reason="Probe", on=DAY).warnings) == ["under_way.still-in-file"]
    assert codes(desk.batches(1, on=DAY).warnings) == ["under_way.still-in-file"]


def test_an_advance_that_a_credit_has_paid_is_not_asked_for(desk):
    refunded(desk)
    assert "Der erste ist mit Ihrem Guthaben schon bezahlt. Wir buchen die offenen Beträge" in letter(desk, BILL)


def test_a_correction_says_what_has_changed_about_the_contract(desk):
    payer(desk, instalments=0)
    bill_2025(desk, 10000)
    desk.contract(start="2025-02-01", start_reading=1000, on=DAY, replace=True)
    (correction,) = desk.correct(on=DAY, release=True).invoices
    text = letter(desk, correction.number)
    assert "Anfangsstand bisher 0, neu 1.000" in text
    assert "Lieferbeginn bisher 01.01.2025, neu 01.02.2025" in text


def test_a_statement_keeps_the_order_of_one_day(desk):
    payer(desk, instalments=0)
    bill_2025(desk, 10000)
    desk.pay(DAY, 1190, kind="bill", on=DAY)
    with Office(desk.db, desk.folder, clock=lambda: NOW + timedelta(hours=1)) as later:
        later.cancel(BILL, reason="Probe", on=DAY)
        assert codes(later.pay_refunds(on=DAY).skipped) == ["refunds.awaits-bill"]
        later.bill(on=DAY)
    assert [entry.balance for entry in desk.statement("C", on=DAY).entries] == [1190, 0, -1190, 0]
