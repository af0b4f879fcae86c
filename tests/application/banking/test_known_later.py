"""A bank file that is imported with a day in the future, and then again."""

from support.bank import statement, status_report, transfer
from support.banking import codes, debited, two_customers

TODAY, FUTURE = "2025-03-31", "2062-03-31"


def imported_ahead(desk, *entries):
    two_customers(desk, with_mandates=False)
    file = desk.file("auszug.xml", statement(entries))
    desk.import_files("payments", file, on=FUTURE)
    return file


def test_it_warns_and_with_replace_counts_once_from_the_earlier_day(desk):
    file = imported_ahead(desk, transfer("2025-02-15", 76, "Abschlag K1"), transfer("2025-02-16", 9, "Spende"))

    def standing(on):
        return desk.statement("K1", on=on).advances, [each.amount for each in desk.unmatched(on=on)]

    again = desk.import_files("payments", file, on=TODAY)
    assert (again.recorded, again.unchanged, codes(again)) == (0, 2, ["recording.known-only-later"] * 2)
    assert standing(TODAY) == (0, [])

    replaced = desk.import_files("payments", file, on=TODAY, replace=True)
    assert (replaced.recorded, replaced.unchanged, codes(replaced)) == (2, 0, [])
    assert standing(TODAY) == standing(FUTURE) == (76, [9])

    last = desk.import_files("payments", file, on=TODAY, replace=True)
    assert (last.recorded, last.unchanged, codes(last), desk.verify().ok) == (0, 2, [], True)


def test_a_payment_and_its_return_are_left_to_redate(desk):
    back = transfer("2025-02-20", 76, "Abschlag K1", returned_with_fee="0.00")
    file = imported_ahead(desk, transfer("2025-02-15", 76, "Abschlag K1"), back)
    again = desk.import_files("payments", file, on=TODAY, replace=True)
    assert (again.recorded, codes(again)) == (0, ["matching.known-only-later"] * 2)


def test_a_status_report_warns_each_time_until_it_is_redated(desk):
    sent = debited(two_customers(desk))
    file = desk.file("002.xml", status_report(sent.message, end_to_end_ids=sent.ids[:1]))

    def imported(on, **options):
        result = desk.import_files("payments", file, on=on, **options)
        return result.recorded, codes(result), desk.batches(1).orders[0].state

    assert imported(FUTURE) == (1, ["matching.debit-rejected", "mistakes.written-in-future"], "sent")
    assert codes(desk.debit_file(1)) == ["debits.not-for-the-bank", "under_way.still-in-file"]
    assert imported(None) == imported(None, replace=True) == (0, ["matching.withdrawn-only-later"], "sent")
    desk.redate(FUTURE, reason="Tippfehler")
    assert imported(None) == (0, [], "withdrawn")
