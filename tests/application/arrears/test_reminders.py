"""The interest in these tests was worked out apart: principal × (base rate + points) × days / days of the year."""

from decimal import Decimal

import pytest

from support.arrears import (
    BILL,
    asked,
    letter,
    owed,
    owes_1240,
    receive,
    remind,
    send,
    supplier,
    supplier_with_interest,
)
from support.bank import statement, transfer
from support.cli import run, run_json
from support.letters import ADDRESS, MANDATE
from waermekonto import NotFoundError


def codes(texts):
    return [text.code for text in texts]


def test_a_consumer_pays_in_two_parts(owing):
    (reminder,) = remind(owing, "2026-06-12").reminders
    assert (reminder.level, reminder.total) == (1, Decimal("1244.18"))
    text = letter(owing, reminder)
    for part in ("Zahlungserinnerung", "1.244,18 €", "22.06.2026", "6,27 %", "wesentlich geringerer Schaden"):
        assert part in text
    receive(owing, "2026-07-20", "500.00", BILL)
    assert owed(owing, "2026-07-20") == {BILL: ("752.45", "0.00", "0.00")}
    assert owed(owing, "2026-09-15") == {BILL: ("752.45", "0.00", "7.66")}
    receive(owing, "2026-09-15", "760.11", BILL)
    assert owed(owing, "2026-11-30") == {}
    assert owing.verify().problems == ()


def test_fee_and_interest_are_off_by_default(desk):
    supplier(desk)
    owes_1240(desk, consumer="no")
    assert asked(desk, "2026-06-12") == [(1, "1240.00")]


def test_the_levels_come_after_7_and_14_days_and_then_no_more(owing):
    assert asked(owing, "2026-06-04") == []
    assert asked(owing, "2026-06-05") == [(1, "1242.69")]
    remind(owing, "2026-06-05")
    assert asked(owing, "2026-06-18") == []
    (second,) = remind(owing, "2026-06-19").reminders
    assert (second.level, second.total) == (2, Decimal("1246.87"))
    assert "trotz unserer Zahlungserinnerung" in letter(owing, second)
    assert asked(owing, "2026-11-30") == []


def test_a_repeat_records_nothing_and_writes_the_archived_letter_again(owing):
    (reminder,) = remind(owing, "2026-06-12").reminders
    path = owing.folder / "letters" / reminder.file
    content, events = path.read_bytes(), owing.event_count()
    path.unlink()
    again = remind(owing, "2026-06-12")
    assert (again.reminders, again.written_again) == ((), (reminder.file,))
    assert remind(owing, "2026-06-10").reminders == ()
    assert (path.read_bytes(), owing.event_count()) == (content, events)


def test_a_withdrawn_reminder_takes_its_fee_and_level_along(owing):
    (first,) = remind(owing, "2026-06-12").reminders
    owing.withdraw_reminder("C", reason="Irrtum", on="2026-06-12")
    assert owed(owing, "2026-06-12") == {BILL: ("1240.00", "0.00", "2.98")}
    (second,) = remind(owing, "2026-06-12").reminders
    assert (second.level, second.total) == (1, first.total)
    assert second.file != first.file
    with pytest.raises(NotFoundError):
        owing.withdraw_reminder("C", "2026-06-13", reason="Irrtum")


def test_a_cancellation_takes_fee_and_interest_along_and_the_new_bill_starts_anew(owing):
    remind(owing, "2026-06-12")
    owing.cancel(BILL, reason="Falscher Empfänger", on="2026-06-15")
    assert owed(owing, "2026-06-15") == {}
    assert asked(owing, "2026-07-01") == []
    number = owing.bill(on="2026-07-01").number
    assert codes(each.reason for each in remind(owing, "2026-08-03").skipped) == ["arrears.never-sent"]
    send(owing, number, "2026-08-03")
    assert asked(owing, "2026-08-27") == []
    assert asked(owing, "2026-08-28") == [(1, "1242.75")]


def test_a_lowering_correction_lowers_the_interest_from_the_start(owing):
    remind(owing, "2026-06-12")
    owing.read({"2025-12-31": 5000}, replace=True, on="2026-06-15")
    owing.correct(release=True, on="2026-06-15")
    assert owed(owing, "2026-06-26") == {BILL: ("595.00", "1.20", "2.86")}
    assert asked(owing, "2026-06-26") == [(2, "600.26")]


def test_a_run_that_is_dated_back_leaves_out_what_was_paid_since_unless_that_is_withdrawn(owing):
    owing.pay("2026-06-20", 1240, kind="bill", on="2026-06-20")
    result = remind(owing, "2026-06-12")
    assert (result.reminders, codes(each.reason for each in result.skipped)) == ((), ["arrears.overtaken"])
    assert asked(owing, "2026-07-01") == []
    owing.withdraw_payment("C", "2026-06-20", reason="Anderer Kunde", on="2026-06-25")
    assert asked(owing, "2026-06-30") == [(1, "1248.02")]


def test_a_customer_who_has_moved_out_is_reminded_at_the_new_address(owing):
    owing.record("contracts", end="2025-12-31", replace=True, on="2026-06-01")
    owing.record("contracts", valid_from="2026-01-01", street="Neuer Musterweg 9", on="2026-06-01")
    (reminder,) = remind(owing, "2026-06-12").reminders
    assert "Neuer Musterweg 9" in letter(owing, reminder)


def test_no_letter_goes_out_for_less_than_five_euros(desk):
    supplier_with_interest(desk)
    owes_1240(desk)
    desk.pay("2026-05-20", "1235.10", kind="bill")
    assert asked(desk, "2026-06-12") == []


def test_a_claim_under_a_mandate_is_to_be_debited_instead(desk):
    supplier_with_interest(desk)
    owes_1240(desk, **MANDATE)
    result = remind(desk, "2026-06-12")
    assert (result.reminders, codes(each.reason for each in result.skipped)) == ((), ["arrears.not-debited"])
    desk.collect_debits(until="2026-06-30", on="2026-06-12")
    result = remind(desk, "2026-06-13")
    assert (result.reminders, result.skipped) == ((), ())


def test_a_run_warns_of_money_that_may_have_come(owing):
    assert codes(owing.remind(dry_run=True, on="2026-06-12").warnings) == ["arrears.no-statement"]
    owing.import_files(
        "payments", owing.file("camt.xml", statement([transfer("2026-06-09", "77.00", "Wärme")])), on="2026-06-10"
    )
    assert codes(owing.remind(dry_run=True, on="2026-06-12").warnings) == ["arrears.transactions-wait"]
    assert "arrears.statement-old" in codes(owing.remind(dry_run=True, on="2026-06-13").warnings)


def test_interest_stops_where_the_base_rate_is_not_known(owing):
    result = owing.remind(dry_run=True, on="2027-01-20")
    assert result.reminders[0].claims[0].interest == Decimal("47.57")
    assert "arrears.base-rate-missing" in codes(result.warnings)
    owing.publish({"2027-01-01..2027-06-30": "1.50"}, "BGB-247")
    assert owing.remind(dry_run=True, on="2027-01-20").reminders[0].claims[0].interest == Decimal("51.99")


def test_a_missing_address_holds_back_only_its_own_letter(owing):
    owes_1240(owing, "D", street="")
    owes_1240(owing, "../E")
    result = remind(owing, "2026-06-12")
    assert [each.contract for each in result.refused] == ["D"]
    assert sorted(path.name for path in (owing.folder / "letters").iterdir()) == sorted(
        r.file for r in result.reminders
    )
    assert len(result.reminders) == 2


def test_the_command_needs_a_folder_or_a_dry_run(owing):
    assert run("remind", owing.db).exit_code == 2
    assert run("remind X --dry-run", owing.db).exit_code == 1
    events = owing.event_count()
    (reminder,) = run_json("remind C --dry-run --on 2026-06-12", owing.db)["reminders"]
    assert (reminder["contract"], reminder["level"], reminder["total"]) == ("C", 1, "1244.18")
    assert owing.event_count() == events


def test_a_business_misses_three_advances(desk):
    supplier_with_interest(desk)
    desk.contract(start="2024-01-01", consumer="no", **ADDRESS)
    desk.record("plans", first_due="2024-01-15", instalments=12, amount=2380)
    desk.import_rows(
        "payments",
        [{"contract": "C", "date": f"2024-{n:02}-15", "amount": 2380} for n in range(1, 10)],
        on="2024-01-01",
    )
    (reminder,) = remind(desk, "2024-10-22").reminders
    assert (reminder.fee, reminder.total) == (0, Decimal("2425.63"))
    assert "Verzugspauschale von 40,00 €" in letter(desk, reminder)

    # The text names no purpose, so each advance's costs and interest are paid before its principal (§ 367 BGB).
    receive(desk, "2024-12-20", "3000.00")
    desk.read({"2024-03-31": 0, "2024-12-31": 250000})
    bill = desk.bill("2024-01-01", "2024-12-31", on="2025-01-20", release=True)
    assert list(map(str, (bill.gross, bill.paid, bill.due))) == ["29750.00", "24258.76", "5491.24"]
    assert owed(desk, "2025-01-20") == {
        "advance 2024-11-15": ("0.00", "0.00", "19.01"),
        "advance 2024-12-15": ("0.00", "40.00", "26.76"),
        BILL: ("5491.24", "0.00", "0.00"),
    }
