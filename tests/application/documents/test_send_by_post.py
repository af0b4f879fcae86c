"""Which letters are due, and the print file that holds them."""

from datetime import date

import pytest

from support.cli import run, run_json
from support.letters import billed_customer, pages, prepare
from waermekonto import NotFoundError, RefusedError
from waermekonto.application.documents.delivery import printing
from waermekonto.infrastructure.writers.adapter import FileWriters

ON = "2026-01-10"
BILL = "WK-000001"


@pytest.fixture
def one_bill(desk):
    prepare(desk)
    billed_customer(desk)
    return desk


def send(office, on=ON, **options):
    result = office.send(folder=office.folder / "post", on=on, **options)
    assert not result.failures
    return [each.subject for each in result.sent]


def test_each_letter_begins_on_a_front_page_and_the_files_can_be_written_again(one_bill, monkeypatch):
    monkeypatch.setattr(printing, "LETTERS_IN_A_FILE", 2)
    one_bill.read({"2026-01-31": 20500})
    billed_customer(one_bill, "D")
    folder = one_bill.folder
    result = one_bill.send(folder=folder / "a", since=ON, on="2026-02-02")
    assert [each.subject for each in result.sent] == [BILL, "verbrauch-2026-01-C.pdf", "WK-000002"]
    assert result.files == (f"{result.print_run}-001.pdf", f"{result.print_run}-002.pdf")
    bill = pages(one_bill.document(BILL).content)
    printed = pages((folder / "a" / result.files[0]).read_bytes())
    assert printed[:-2] == bill + [""] * (len(bill) % 2)
    assert "Verbrauchsinformation Januar 2026" in printed[-2]
    assert printed[-1] == ""
    assert run(f"reprint {result.print_run} --out {folder / 'b'} --on 2026-02-02", one_bill.db).exit_code == 0
    assert all((folder / "a" / name).read_bytes() == (folder / "b" / name).read_bytes() for name in result.files)
    assert send(one_bill, "2026-02-03") == []
    one_bill.withdraw_sent("verbrauch-2026-01-C.pdf", reason="Papierstau", on="2026-02-03")
    assert send(one_bill, "2026-02-03") == ["verbrauch-2026-01-C.pdf"]
    with pytest.raises(NotFoundError):
        one_bill.reprint("druck", folder=folder)


def test_the_due_day_counts_from_the_day_of_posting(one_bill):
    result = one_bill.send(folder=one_bill.folder, since=ON, posted_on="2026-03-02", on="2026-02-27")
    assert result.sent[0].day == date(2026, 3, 2)
    assert "20.03.2026" in pages(one_bill.document(BILL).content)[0]


def test_invoices_from_before_the_first_run_are_left_alone(one_bill):
    result = one_bill.send(folder=one_bill.folder, on="2026-01-11")
    assert (result.sent, [each.code for each in result.warnings]) == ((), ["delivery.older-left-alone"])
    one_bill.read({"2025-12-31": 19100}, replace=True, on="2026-01-12")
    one_bill.correct(on="2026-01-12")
    assert send(one_bill, "2026-06-01") == ["WK-000002"]


def test_a_letter_by_post_needs_a_folder(one_bill):
    result = run_json(f"send --on {ON}", one_bill.db, exit=1)
    assert [each["code"] for each in result["failures"]] == ["delivery.no-folder"]
    assert send(one_bill) == [BILL]


def test_a_print_run_that_broke_off_is_named_until_it_is_written_again(one_bill, monkeypatch):
    def disk_full(*_):
        raise RefusedError("No space left")

    with monkeypatch.context() as patched:
        patched.setattr(FileWriters, "write_file", disk_full)
        with pytest.raises(RefusedError):
            send(one_bill)
    result = one_bill.send(folder=one_bill.folder, on=ON)
    (doubt,) = result.in_doubt
    assert (result.sent, doubt.code) == ((), "delivery.print-run-in-doubt")
    assert len(one_bill.reprint(doubt.subject, folder=one_bill.folder).files) == 1
    assert not one_bill.send(on=ON).in_doubt


def test_a_cancellation_is_sent_only_if_its_bill_may_have_left(one_bill):
    one_bill.cancel(BILL, reason="Irrtum", on=ON)
    assert send(one_bill) == []
    again = one_bill.bill(on=ON).number
    assert send(one_bill) == [again]
    one_bill.cancel(again, reason="Irrtum", on=ON)
    assert send(one_bill) == ["WK-000004"]


def test_a_plan_gets_a_letter_unless_its_bill_announces_it(one_bill):
    billed_customer(one_bill, "D")
    one_bill.plan_advances(["C"], on=ON)
    assert send(one_bill) == [BILL, "WK-000002"]
    one_bill.plan_advances(["D"], on=ON)
    assert send(one_bill) == [f"abschlagsplan-{ON}-D-1.pdf"]


def test_a_reminder_is_not_sent_once_it_is_paid(one_bill):
    billed_customer(one_bill, "D")
    send(one_bill)
    reminders = one_bill.remind(folder=one_bill.folder, on="2026-03-02").reminders
    one_bill.pay("2026-03-02", "95.20", "C", kind="bill", on="2026-03-03")
    assert send(one_bill, "2026-03-03") == [reminders[1].file]


@pytest.mark.parametrize(
    ("readings", "on", "is_warned"),
    [
        ({}, "2026-01-10", False),
        ({}, "2026-02-02", False),
        ({"2026-02-28": 21000}, "2026-03-02", True),
        ({"2026-01-31": 20500}, "2026-03-02", True),
        ({"2026-01-31": 20500, "2026-02-28": 21000}, "2026-03-02", False),
    ],
)
def test_a_meter_that_is_read_by_the_month_and_lacks_a_reading_is_named(one_bill, readings, on, is_warned):
    if readings:
        one_bill.read(readings)
    warnings = one_bill.send(dry_run=True, on=on).warnings
    assert ("delivery.month-not-read" in [each.code for each in warnings]) == is_warned
