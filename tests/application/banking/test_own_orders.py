"""The bank's answers to our own debit and refund files."""

from decimal import Decimal
from itertools import permutations

import pytest

from support.bank import batch_sum, entry, payment, returned, reversal, status_report
from support.banking import SentFile, book, codes, debited, received, two_customers, waiting
from support.frozen import FOLDER, thawed
from support.office import Office
from waermekonto import RefusedError
from waermekonto.domain.contracts.contract import Contract
from waermekonto.domain.receivables.bank_days import BankDay

DAY = "2025-02-17"


@pytest.fixture
def town(desk):
    return two_customers(desk)


def listed(sent, day=DAY, **marks):
    return entry(day, *(payment(100, end_to_end_id=each) for each in sent.ids), **marks)


def reject(town, sent, **what):
    return town.import_files("payments", town.file("002.xml", status_report(sent.message, **what)), on="2025-02-14")


def collectable(town, until="2025-02-20", on="2025-04-01", **options):
    return [(d.contract, d.amount) for d in town.collect_debits(until=until, on=on, dry_run=True, **options).debits]


@pytest.mark.parametrize("names", ["block", "message", "nothing"])
def test_a_batch_booked_as_one_sum_pays_each_debit_once(town, names):
    sent = debited(town)
    ids = {"block": {"block": sent.blocks[0]}, "message": {"message": sent.message}, "nothing": {}}[names]
    booking = batch_sum(DAY, 200, count=2, **ids)
    result = book(town, booking)
    events = town.event_count()
    assert (result.recorded, result.warnings, book(town, booking).recorded) == (2, (), 0)
    assert (received(town), waiting(town), town.event_count()) == ([100, 100], [], events)


@pytest.mark.parametrize("order", list(permutations(["052", "053", "054"]))[::2])
def test_one_booking_in_three_kinds_of_file_counts_once(town, order):
    sent = debited(town)
    shown = {
        "052": listed(sent),
        "053": batch_sum(DAY, 200, count=2, block=sent.blocks[0], reference="B1"),
        "054": listed(sent, reference="B1"),
    }
    for kind in order:
        book(town, shown[kind], kind=kind)
        assert (received(town), waiting(town)) == ([100, 100], [])


@pytest.mark.parametrize("rejected_first", [True, False])
def test_a_rejected_debit_is_missing_from_the_sum_and_collected_again(town, rejected_first):
    sent = debited(town)
    if rejected_first:
        reject(town, sent, end_to_end_ids=sent.ids[:1])
    book(town, batch_sum(DAY, 100, count=1, block=sent.blocks[0]))
    if not rejected_first:
        assert (received(town), waiting(town)) == ([0, 0], [(100, "matching.batch-differs")])
        reject(town, sent, end_to_end_ids=sent.ids[:1])
    assert (received(town), waiting(town), collectable(town)) == ([0, 100], [], [("K1", 100)])


def test_a_short_sum_waits_until_its_notification_says_who_paid(town):
    sent = debited(town)
    book(town, batch_sum(DAY, 100, count=1, block=sent.blocks[0]))
    result = book(town, entry(DAY, payment(100, end_to_end_id=sent.ids[1]), block=sent.blocks[0]), kind="054")
    assert (received(town), waiting(town), result.unmatched) == ([0, 100], [], ())


@pytest.mark.parametrize("whole", ["file", "block"])
def test_a_rejected_batch_is_withdrawn_once(town, whole):
    sent = debited(town)
    block = sent.blocks[0] if whole == "block" else None
    assert [reject(town, sent, block=block).recorded for _ in range(2)] == [2, 0]
    assert collectable(town) == [("K1", 100), ("K2", 100)]
    assert codes(book(town, listed(sent))) == ["matching.withdrawn-but-booked"] * 2
    assert collectable(town) == []


def test_debits_that_the_bank_never_books_are_reported_until_they_are_withdrawn(town):
    february = debited(town)
    (warning,) = book(town, listed(debited(town, "2025-03"), "2025-03-17")).warnings
    assert (warning.code, warning.values["count"], warning.values["total"]) == ("matching.unbooked", 2, "200.00")
    reject(town, february)
    assert book(town, entry("2025-03-20", payment(1, "K1"))).warnings == ()


@pytest.mark.parametrize(
    "coming_back",
    [
        lambda key: entry("2025-03-20", returned(100, "RUECKLASTSCHRIFT", fee=3, end_to_end_id=key)),
        lambda key: entry("2025-03-20", returned(100, fee=3, states_amounts=False, end_to_end_id=key)),
        lambda key: reversal("2025-03-20", 100, end_to_end_id=key),
        lambda key: entry("2025-03-20", returned(100, "Abschlag 17.02.2025", mandate="M-1")),
    ],
)
def test_a_return_reopens_exactly_its_debit(town, coming_back):
    february, march = debited(town), debited(town, "2025-03")
    book(town, listed(february), listed(march, "2025-03-17"))
    assert "matching.debit-returned" in codes(book(town, coming_back(february.ids[0])))
    (again,) = town.collect_debits(until="2025-03-31", on="2025-04-01", retry=True, dry_run=True).debits
    assert (again.contract, str(again.due_on), again.amount, received(town)) == ("K1", DAY, 100, [100, 200])


def test_a_return_before_its_booking_leaves_nothing_paid_and_keeps_the_fee(town):
    sent = debited(town)
    book(town, entry("2025-02-26", returned(100, fee="3.00", end_to_end_id=sent.ids[0])))
    assert received(town) == [0, 0]
    book(town, batch_sum("2025-02-25", 200, count=2, block=sent.blocks[0]))
    fees = town._context.store.load(BankDay, "2025-02-26").fees.values()
    assert (received(town), waiting(town), sum(fees)) == ([0, 100], [], 3)
    assert town.statement("K1", on="2025-03-31").open == 0


def test_a_return_that_could_mean_two_debits_waits(town):
    book(town, listed(debited(town)), listed(debited(town, "2025-03"), "2025-03-17"))
    (unclear,) = book(town, entry("2025-03-20", returned(100, reason="MD06", mandate="M-1"))).unmatched
    assert unclear.reason.code == "matching.several-returnable"
    town.assign(unclear.id, "K1", claims=["17.02.2025"], on="2025-03-31")
    assert (received(town), waiting(town)) == ([100, 200], [])


def test_a_reversed_sum_reopens_the_whole_batch(town):
    block = debited(town).blocks[0]
    book(town, batch_sum(DAY, 200, block=block), batch_sum("2025-02-18", -200, block=block, reversal=True))
    assert (received(town), waiting(town)) == ([0, 0], [])


def test_the_mandate_comes_before_the_text(town):
    debited(town)
    result = book(town, entry(DAY, payment(100, "Vertrag K1", mandate="M-2")), entry("2025-02-18", payment(5, "x")))
    assert (received(town), result.warnings[0].values["contracts"]) == ([0, 100], "K1")


@pytest.mark.parametrize("step", [1, -1], ids=["transfer first", "debit first"])
def test_a_transfer_with_the_very_text_of_our_debit_is_other_money(town, step):
    sent = debited(town)
    by_hand = payment(100, "Abschlag 17.02.2025 Vertrag K1", iban="DE02120300000000202051")
    for each in [entry("2025-02-14", by_hand), listed(sent)][::step]:
        book(town, each)
    assert (received(town), waiting(town)) == ([200, 100], [])


def test_a_file_that_the_bank_carries_out_twice_waits_the_second_time(town):
    sent = debited(town)
    book(town, listed(sent, reference="A"), listed(sent, reference="B"))
    assert (received(town), waiting(town)) == ([100, 100], [(100, "matching.booked-before")] * 2)
    town.assign(town.unmatched()[0].id, "K1")
    assert received(town) == [200, 100]


def test_the_booking_of_our_own_debit_is_not_moved(town):
    book(town, listed(debited(town)))
    key = town._context.store.load(Contract, "K1").payments[1].id
    with pytest.raises(RefusedError) as refusal:
        town.unassign(key, reason="Probe")
    assert str(refusal.value).code == "payments.books-own-order"


def test_a_refund_is_completed_by_the_statement_and_its_return_reopens_the_credit(town):
    town.import_rows("contracts", [{"contract": "K1", "end": "2025-01-31"}], on="2025-01-31")
    town.pay("2025-01-15", 200, "K1")
    town.read({"2025-01-31": 1000}, "K1")
    town.bill("2025-01-01", "2025-01-31", "K1", on="2025-02-03")
    sent = SentFile(town.refund_file(town.pay_refunds(on="2025-02-10").batch))
    book(town, batch_sum("2025-02-11", -81, block=sent.blocks[0]))
    assert town.statement("K1").open == 0
    result = book(town, entry("2025-02-14", returned(-81, end_to_end_id=sent.ids[0])))
    assert (codes(result), town.statement("K1").open) == (["matching.refund-returned"], Decimal(-81))


def test_a_part_of_a_sum_that_a_clerk_assigns_books_its_debit(town):
    sent = debited(town)
    (short,) = book(town, batch_sum(DAY, 100, count=1, block=sent.blocks[0])).unmatched
    town.assign(short.id, "K1", on="2025-03-31")
    town.withdraw_payment("K1", short.id, reason="Irrtum", on="2025-03-31")
    town.assign(short.id, "K2", kind="advance", on="2025-03-31")
    book(town, entry(DAY, payment(100, end_to_end_id=sent.ids[1]), block=sent.blocks[0]), kind="054")
    assert (received(town), waiting(town)) == ([0, 100], [])


def test_a_batch_of_format_1_is_resolved_and_returned_by_its_ids(tmp_path):
    """Its file has 72.24 and 179.00 of the contract H1."""
    with Office(thawed(FOLDER / "format-1.jsonl", tmp_path / "old.db"), tmp_path) as office:
        sent = SentFile(office.debit_file(1))
        before = office.statement("H1").balance
        book(office, batch_sum("2026-12-02", "251.24", count=2, block=sent.blocks[0]), on="2026-12-01")
        assert office.statement("H1", on="2026-12-10").balance == before - Decimal("251.24")
        book(office, entry("2026-12-04", returned("72.24", end_to_end_id=sent.ids[0])), on="2026-12-01")
        assert office.statement("H1", on="2026-12-10").balance == before - Decimal("179.00")
        assert [each.amount for each in office.unmatched()] == [9]
