"""Which invoices wait for a clerk. 10 kW deliver 87,600 kWh in 365 days."""

from decimal import Decimal

import pytest

from support.drafting import bill, codes, contract_read_at, corrections, read, run, year
from waermekonto.domain.billing.drafts import draft_bills


def reasons(drafts):
    return [reason for held in drafts.held for reason in held.reasons]


def billed_for_2024():
    """Return a contract that took 10,000 kWh in 2024, of which 2025 has the same days."""
    contract = contract_read_at({2023: 0, 2024: 10_000})
    bill(contract, 2024)
    return contract


@pytest.mark.parametrize(
    ("kwh", "options", "expected"),
    [
        (87_600, {}, []),
        (87_601, {}, ["holds.overload"]),
        (43_801, {"load_percent": 50}, ["holds.overload"]),
        (900_000, {"load_percent": 0}, []),
    ],
)
def test_more_heat_than_the_capacity_delivers_is_held(kwh, options, expected):
    assert codes(reasons(draft_bills(contract_read_at({2023: kwh}), year(2023), run(**options)))) == expected


def test_a_contract_without_a_capacity_cannot_be_overloaded():
    drafts = draft_bills(contract_read_at({2023: 900_000}, capacity_kw=None), year(2023), run())
    assert (len(drafts.invoices), drafts.held) == (1, [])


@pytest.mark.parametrize(
    ("kwh", "options", "expected"),
    [
        (20_000, {}, []),
        (20_001, {}, ["holds.rise"]),
        (2_000, {}, []),
        (1_999, {}, ["holds.fall"]),
        (20_001, {"rise_percent": 0}, []),
        (1_999, {"fall_percent": 0}, []),
        (11_999, {"rise_percent": 10}, []),
        (12_000, {"rise_percent": 10}, ["holds.rise"]),
        (90_000, {}, ["holds.overload", "holds.rise"]),
    ],
)
def test_a_jump_from_last_year_is_held(kwh, options, expected):
    contract = billed_for_2024()
    read(contract, 2025, 10_000 + kwh)
    assert codes(reasons(draft_bills(contract, year(2025), run(**options)))) == expected


def test_a_hold_has_its_figures_and_a_released_bill_keeps_their_text():
    contract = billed_for_2024()
    read(contract, 2025, 35_000)
    (reason,) = reasons(draft_bills(contract, year(2025), run()))
    assert reason.values == {"kwh": "25000", "percent": 100, "before": "10000"}
    released = draft_bills(contract, year(2025), run(release=True))
    assert released.held == []
    assert [type(text) for text in released.invoices[0].released] == [str]


@pytest.mark.parametrize(("allowed", "expected"), [(1, ["holds.estimates"]), (2, []), (0, [])])
def test_too_many_estimates_in_a_row_are_held(allowed, expected):
    contract = contract_read_at({2023: 10_000})
    bill(contract, 2023)
    bill(contract, 2024, estimate=True)
    assert codes(reasons(draft_bills(contract, year(2025), run(estimate=True, estimates_in_a_row=allowed)))) == expected


def test_a_correction_of_more_than_two_years_ago_holds_the_bill_that_meets_it_too():
    contract = contract_read_at({2023: 0, 2024: 10_000, 2025: 20_000})
    bill(contract, 2024)
    bill(contract, 2025)
    read(contract, 2024, 11_000)
    drafts = corrections(contract)
    assert [(held.invoice.net, codes(held.reasons)) for held in drafts.held] == [
        (Decimal(100), ["holds.too-old"]),
        (Decimal(-100), ["holds.too-old"]),
    ]
    assert (drafts.invoices, drafts.corrects_all) == ([], False)
    released = corrections(contract, release=True)
    assert (len(released.invoices), released.corrects_all) == (2, True)


def test_a_correction_is_held_if_it_raises_the_heat_beyond_the_capacity():
    contract = contract_read_at({2024: 0, 2025: 100_000})
    bill(contract, 2025)
    read(contract, 2025, 95_000)
    assert reasons(corrections(contract)) == []
    read(contract, 2025, 100_001)
    assert codes(reasons(corrections(contract))) == ["holds.overload"]
