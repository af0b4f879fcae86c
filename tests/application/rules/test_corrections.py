from datetime import date

import pytest

from support.office import HEAT, INDEXED, amounts, vat_of


def test_a_provisional_bill_names_what_it_awaits(billed):
    assert billed.provisional
    assert [(late.series, late.period) for late in billed.awaited] == [("S", "2025-01")]


def test_a_correction_reverses_each_changed_line_and_names_its_cause(office, billed):
    assert office.publish({"2025-01": 110, "2025-02": 120}, on="2026-02-01").affected_bills == (billed.number,)
    (correction,) = office.correct(on="2026-02-01").invoices
    assert [(line.price, line.quantity, line.net) for line in correction.lines] == [
        ("AP", -1000, -100),
        ("AP", 1000, 110),
    ]
    assert (correction.corrects, correction.provisional) == (billed.number, False)
    assert [correction.gross, correction.paid, correction.due] == amounts("11.90", "0", "11.90")
    (cause,) = correction.causes
    assert (cause.subject, cause.applies_to, cause.value, cause.source) == ("S", "2025-01", 110, "rows line 1")
    assert office.invoice(billed.number, on="2026-01-31") == billed
    assert office.invoice(billed.number).corrected_by == (correction.number,)


def test_earlier_corrections_are_taken_into_account(office, billed):
    differences = []
    for day, value in (("2026-02-01", 110), ("2026-03-01", 105), ("2026-04-01", 105)):
        office.publish({"2025-01": value}, on=day)
        differences.append([invoice.net for invoice in office.correct(on=day).invoices])
    assert differences == [[10], [-5], []]


def test_final_values_that_change_nothing_confirm_the_bill(office, billed):
    assert office.publish({"2025-01": 100}, on="2026-02-01").affected_bills == (billed.number,)
    result = office.correct(on="2026-02-01")
    assert (result.invoices, result.confirmed) == ((), (billed.number,))
    assert office.correct().confirmed == ()
    (stored,) = office.invoices()
    assert (stored.provisional, stored.confirmed_on) == (True, date(2026, 2, 1))


def test_a_value_that_no_bill_reads_affects_none(office, billed):
    assert office.publish({"2024-11": 90}).affected_bills == ()
    assert office.publish({"2025-01": 90}, "OTHER").affected_bills == ()


def test_a_dry_run_records_neither_correction_nor_confirmation(office, billed):
    for value in (100, 110):
        office.publish({"2025-01": value})
        events = office.event_count()
        result = office.correct(dry_run=True)
        assert (len(result.invoices) + len(result.confirmed), office.event_count()) == (1, events)


def test_a_correction_is_not_dated_before_the_latest_invoice(office, billed):
    assert office.correct(on="2026-01-09").refused == ()
    office.publish({"2025-01": 110}, on="2026-01-05")
    result = office.correct(on="2026-01-09")
    assert result.invoices == ()
    assert "last invoiced on 2026-01-10" in result.refused[0].reason


def test_an_earlier_day_does_not_undo_a_correction(office, billed):
    office.publish({"2025-01": 110}, on="2026-02-01")
    office.correct(on="2026-02-01")
    assert office.correct(on="2026-01-20").invoices == ()


def test_a_hole_in_the_series_refuses_the_correction(office, billed):
    (warning,) = office.publish({"2025-02": 110}).warnings
    for message in (warning, office.correct().refused[0].reason):
        assert f"Bill {billed.number} cannot be recomputed" in message


def test_a_replaced_reading_is_named_as_the_cause(office, billed):
    office.read({"2025-12-31": 900}, replace=True)
    (correction,) = office.correct().invoices
    assert (correction.net, correction.provisional) == (-10, True)
    assert [(cause.kind, cause.applies_to, cause.value) for cause in correction.causes] == [
        ("reading", "2025-12-31", 900)
    ]


def test_a_replaced_clause_is_named_as_the_cause(office, billed):
    assert office.tariff(HEAT.replace("0.10", "0.12"), replace=True).affected_bills == (billed.number,)
    (correction,) = office.correct().invoices
    assert (correction.net, [cause.kind for cause in correction.causes]) == (20, ["clause"])


@pytest.mark.parametrize(("cells", "refund"), [({"end": "2025-03-31"}, -55), ({"start": "2026-01-01"}, -100)])
def test_days_that_turn_out_to_lie_outside_the_contract_are_refunded(office, billed, cells, refund):
    office.contract(replace=True, **cells)
    (correction,) = office.correct().invoices
    assert (correction.net, [cause.kind for cause in correction.causes]) == (refund, ["contract"])


def test_a_difference_carries_the_rate_of_its_days_and_every_rate_is_listed(office):
    office.tariff(INDEXED.replace('["01-01"]', '["01-01", "04-01"]'))
    office.publish({"2024-01": 100, "2024-04": 100})
    office.contract(start="2024-01-01")
    office.read({"2024-12-31": 10000})
    office.bill("2024-01-01", "2024-12-31", on="2025-01-10")
    office.publish({"2024-01": 110}, on="2025-06-01")
    (correction,) = office.correct(on="2025-06-01").invoices
    assert vat_of(correction) == {"7": ("45.00", "3.15"), "19": ("0.00", "0.00")}
