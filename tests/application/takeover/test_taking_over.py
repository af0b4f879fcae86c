"""A takeover is all or nothing, and what it brings along is neither collected nor booked twice."""

from decimal import Decimal
from hashlib import sha256

import pytest

from support import bank
from support.taking_over import LIVE, files, sample, take_over
from waermekonto import InputError, RefusedError, UsageError
from waermekonto.application.queries.lists import ReadFeed, invoice_feed


def codes(konto, uploads, **options):
    before = konto.event_count()
    with pytest.raises(InputError) as refused:
        take_over(konto, uploads, **options)
    assert konto.event_count() == before
    return [fault.code for fault in refused.value.faults]


def test_a_takeover_is_tried_recorded_and_repeated(office):
    before = office.event_count()
    tried = take_over(office, dry_run=True)
    assert (office.event_count(), office.takeovers()) == (before, [])
    assert take_over(office) == tried
    after = office.event_count()
    assert take_over(office, on="2025-08-01").repeated
    assert office.event_count() == after
    (record,) = office.takeovers()
    # 4 × 19.00 and 5 × 15.97.
    assert [(t.stated, t.found) for t in record.totals if t.name == "advances_vat"] == [
        (Decimal("155.85"), Decimal("155.85"))
    ]
    assert {f.name: f.sha256 for f in record.files} == {u.name: sha256(u.content).hexdigest() for u in files()}
    assert office.verify().ok


@pytest.mark.parametrize(
    ("stem", "old", "new", "code"),
    [
        ("totals", "debts,90.01", "debts,90.00", "takeover.total-differs"),
        ("totals", "credits,22.00,\n", "", "takeover.total-missing"),
        ("consumption", "M2,2024-01-01,2024-12-31", "M2,2024-01-01,2025-01-01", "takeover.use-after-start"),
        ("consumption", "M2,", "M1,2024-06-01,2024-06-30,1\nM2,", "takeover.use-overlaps"),
        ("payments", "M2,2025-06-15", "M2,2025-07-01", "takeover.paid-after-cut-off"),
        ("payments", "M2,2025-02-15", "M2,2024-12-15", "takeover.early-advance"),
        ("open-items", "ALT-2025-018", "WK-000018", "takeover.number-of-series"),
        ("open-items", "ALT-2025-018", "ALT 2025/017", "takeover.number-twice"),
        ("open-items", "M2,", "M3,", "takeover.not-in-contracts"),
        ("mandate-use", "M-1", "M-2", "takeover.unknown-mandate"),
    ],
)
def test_one_fault_keeps_every_file_out(desk, stem, old, new, code):
    assert codes(desk, files(**{stem: sample(stem).replace(old, new)})) == [code]


def test_an_early_advance_that_a_clerk_confirms_is_deducted(desk):
    take_over(desk, files(payments=sample("payments").replace("M2,2025-02-15", "M2,2024-12-15")), early_advances=True)
    assert desk.bill(contract="M2", estimate=True, on="2026-01-12").paid == Decimal("500.00")


def test_advances_due_by_the_cut_off_wait_for_a_clerks_word(desk):
    take_over(desk)
    usual = desk.collect_debits(until="2025-07-15", dry_run=True, on=LIVE)
    assert [str(debit.due_on) for debit in usual.debits] == ["2025-07-15"]
    assert [warning.code for warning in usual.warnings] == ["takeover.old-arrears"]
    told = desk.collect_debits(until="2025-07-15", old_arrears=True, on=LIVE)
    assert [str(debit.due_on) for debit in told.debits] == ["2025-06-15", "2025-07-15"]


def test_a_mandate_lapses_by_its_last_use_in_the_old_system(desk):
    take_over(desk, files(mandate_use="contract,mandate,last_used\nM1,M-1,2022-05-15\n"))
    assert [notice.code for notice in desk.collect_debits(until="2025-07-15", on=LIVE).refused] == ["mandates.lapsed"]


def statement(desk, *transfers):
    file = desk.file("bank.xml", bank.statement([bank.transfer(*each) for each in transfers]))
    return desk.import_files("payments", file, on="2025-07-20")


def test_bookings_up_to_the_cut_off_are_passed_over(desk):
    take_over(desk)
    result = statement(
        desk, ("2025-06-15", "100", "Abschlag M2"), ("2025-06-30", "5", "Spende"), ("2025-07-15", "100", "Abschlag M2")
    )
    assert (result.recorded, result.passed_over, result.unmatched) == (1, 2, ())
    assert desk.statement("M2").advances == Decimal("600.00")


def test_the_cut_off_does_not_hold_for_contracts_that_were_here_before(desk):
    desk.tariff()
    desk.contract("K1")
    take_over(desk)
    result = statement(desk, ("2025-06-15", "100", "Abschlag M2"), ("2025-06-15", "80", "Abschlag K1"))
    assert (result.recorded, result.passed_over) == (1, 1)
    assert desk.statement("K1").advances == Decimal("80.00")


def test_the_books_get_only_what_happens_after_the_cut_off(desk):
    take_over(desk)
    first = desk.books(until="2025-06-30", dry_run=True, on=LIVE)
    assert first.bookings == ()
    assert all(proof.holds for proof in first.proofs)
    statement(desk, ("2025-07-15", "100", "Abschlag M2"), ("2025-07-16", "30.51", "ALT-2025-018"))
    desk.write_off("ALT-2025-018", reason="uncollectible", on="2025-07-21")
    desk.bill(contract="M2", estimate=True, on="2026-01-12")
    run = desk.books(until="2026-01-31", dry_run=True, on="2026-02-01")
    assert all(proof.holds for proof in run.proofs)
    booked = [(each.kind, each.amount, each.vat) for each in run.bookings if each.day.month == 7]
    assert booked == [
        ("advance", Decimal(100), Decimal("15.97")),
        ("payment", Decimal("30.51"), 0),
        ("write_off", Decimal("59.50"), Decimal("-9.50")),
    ]
    assert desk.vat_return(month="2025-03", on="2026-02-01").rates == ()


def test_a_debit_of_the_old_system_that_comes_back_is_booked_here(desk):
    take_over(desk)
    returned = bank.transfer("2025-07-03", "119.00", "Abschlag Mai 2025 Vertrag 700101", returned_with_fee="0.00")
    desk.import_files("payments", desk.file("bank.xml", bank.statement([returned])), on="2025-07-04")
    assert desk.statement("M1").advances == 3 * 119
    run = desk.books(until="2025-07-31", dry_run=True, on="2025-08-01")
    assert [(each.kind, each.amount, each.vat) for each in run.bookings] == [("advance_return", 119, -19)]
    assert all(proof.holds for proof in run.proofs)


def test_a_wrong_cut_off_is_put_right(desk):
    take_over(desk)
    assert set(codes(desk, files(), cut_off="2025-06-20")) == {"recording.conflict-with-record"}
    take_over(desk, cut_off="2025-06-20", replace=True)
    assert statement(desk, ("2025-06-25", "100", "Abschlag M2")).recorded == 1


@pytest.mark.parametrize(
    ("series", "numbers", "text"),
    [
        ({"prefix": "FW-", "width": 3, "first": 999}, ["FW-999", "FW-1000"], "fw 1000"),
        ({"prefix": "", "width": 5, "first": 41}, ["00041", "00042"], "Rechnung Nr. 00042"),
        ({"prefix": "2026-", "width": 4}, ["2026-0001", "2026-0002"], "2026-0002 danke"),
    ],
)
def test_everything_follows_the_series(desk, series, numbers, text):
    take_over(desk)
    assert desk.invoice_numbers(**series).next == numbers[0]
    run = desk.settle(year=2025, estimate=True, on="2026-01-12")
    assert [invoice.number for invoice in run.invoices] == numbers
    assert [invoice.number for invoice in invoice_feed(desk._context, ReadFeed(after=1))] == numbers[1:]
    file = desk.file("bank.xml", bank.statement([bank.transfer("2026-01-20", "50", text)]))
    desk.import_files("payments", file, on="2026-01-21")
    assert desk.statement("M2").entries[-1].amount == Decimal(-50)
    left = {item.number: item.principal for item in desk.open_items("M2").items}
    assert left == {"ALT-2025-018": Decimal("90.01"), numbers[1]: run.invoices[1].gross - 500 - 50}
    assert desk.verify().ok
    with pytest.raises(RefusedError) as refused:
        desk.invoice_numbers(prefix="X")
    assert refused.value.code == "takeover.series-begun"


def test_a_series_keeps_clear_of_the_numbers_taken_over(desk):
    take_over(desk)
    with pytest.raises(RefusedError) as refused:
        desk.invoice_numbers(prefix="ALT-2025-", width=3, first=18)
    assert refused.value.code == "takeover.series-collides"
    assert desk.invoice_numbers(prefix="ALT-2025-", width=3, first=19).next == "ALT-2025-019"
    for wrong in ({"prefix": "../X"}, {"width": 0}, {"first": 0}):
        with pytest.raises(UsageError):
            desk.invoice_numbers(**wrong)
