"""Which bills, corrections and cancellations a contract gets."""

from decimal import Decimal

import pytest

from support.drafting import TODAY, bill, codes, contract_read_at, corrections, issue, read, run, year
from waermekonto.domain.billing.corrections import draft_cancellation
from waermekonto.domain.billing.drafts import draft_bills, draft_due_bills
from waermekonto.domain.kernel.days import Period
from waermekonto.domain.kernel.errors import RefusedError

STEADY = {2023: 10_000, 2024: 21_000, 2025: 33_000}


def periods(drafts):
    return [invoice.period for invoice in drafts.invoices]


def test_each_year_that_is_over_is_due():
    drafts = draft_due_bills(contract_read_at(STEADY), run())
    assert periods(drafts) == [year(2023), year(2024), year(2025)]
    assert [invoice.net for invoice in drafts.invoices] == [1000, 1100, 1200]
    assert (drafts.refusal, drafts.skipped, drafts.warnings) == (None, [], [])


def test_a_quarterly_contract_is_due_each_quarter():
    drafts = draft_due_bills(contract_read_at(STEADY, cycle="quarterly"), run())
    assert periods(drafts) == [Period.of_months(12 * 2023 + 3 * quarter, 3) for quarter in range(12)]


def test_days_before_the_first_bill_are_not_due():
    contract = contract_read_at(STEADY)
    bill(contract, 2024)
    drafts = draft_due_bills(contract, run())
    assert (periods(drafts), codes(drafts.skipped)) == ([year(2025)], ["billing.before-first-bill"])


def test_billed_days_are_skipped_and_the_others_billed():
    contract = contract_read_at(STEADY)
    bill(contract, 2024)
    drafts = draft_bills(contract, Period.of_months(12 * 2023, 36), run())
    assert periods(drafts) == [year(2023), year(2025)]
    assert [(skip.code, skip.values["bill"]) for skip in drafts.skipped] == [("billing.already-billed", "WK-000001")]


def test_a_period_outside_the_contract_is_skipped():
    drafts = draft_bills(contract_read_at(STEADY), year(2022), run())
    assert (drafts.invoices, codes(drafts.skipped)) == ([], ["billing.outside-contract"])


def test_a_period_that_is_not_over_is_refused():
    drafts = draft_bills(contract_read_at(STEADY), year(2026), run(estimate=True))
    assert (drafts.invoices, drafts.refusal.code) == ([], "billing.period-not-over")


def test_drafting_stops_at_the_first_held_bill():
    drafts = draft_due_bills(contract_read_at({2023: 10_000, 2024: 50_000, 2025: 90_000}), run())
    assert (periods(drafts), [held.invoice.period for held in drafts.held]) == ([year(2023)], [year(2024)])


def test_a_gap_before_a_bill_is_a_warning_about_its_contract():
    (warning,) = draft_bills(contract_read_at(STEADY), year(2024), run()).warnings
    assert (warning.code, warning.values["about"]) == ("billing.gap-before", "C")


def test_a_bill_that_opens_elsewhere_than_the_last_one_closed_is_a_warning():
    contract = contract_read_at(STEADY)
    bill(contract, 2023)
    read(contract, 2023, 10_500)
    (warning,) = draft_bills(contract, year(2024), run()).warnings
    assert warning.code == "billing.meter-values-differ"
    assert (warning.values["billed"], warning.values["value"]) == ("10000", "10500")


def test_a_correction_is_the_difference_and_is_owed_once():
    contract = contract_read_at(STEADY)
    bill(contract, 2025)
    read(contract, 2025, 33_500)
    (correction,) = corrections(contract).invoices
    assert (correction.corrects, correction.net, correction.gross) == ("WK-000001", 50, Decimal("59.50"))
    issue(contract, correction)
    assert corrections(contract).invoices == []


def test_a_bill_that_cannot_be_recomputed_is_named():
    contract = contract_read_at(STEADY)
    bill(contract, 2025)
    read(contract, 2025, 5)
    with pytest.raises(RefusedError) as refused:
        corrections(contract)
    assert (refused.value.code, refused.value.values["bill"]) == ("billing.cannot-recompute", "WK-000001")


def test_only_a_standing_bill_is_cancelled_and_its_days_are_then_due_again():
    contract = contract_read_at(STEADY)
    first = bill(contract, 2025)
    read(contract, 2025, 33_500)
    correction = issue(contract, corrections(contract).invoices[0])
    with pytest.raises(RefusedError) as refused:
        draft_cancellation(contract, correction, TODAY, "Irrtum")
    assert refused.value.code == "billing.cancel-the-bill"

    assert issue(contract, draft_cancellation(contract, first, TODAY, "Irrtum")).net == -1250
    with pytest.raises(RefusedError) as refused:
        draft_cancellation(contract, first, TODAY, "Irrtum")
    assert refused.value.code == "billing.already-cancelled"
    assert periods(draft_due_bills(contract, run())) == [year(2025)]
