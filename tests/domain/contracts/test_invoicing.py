from decimal import Decimal

import pytest

from support.sample_contract import NOTHING_SHARED, ORIGIN, STAMP, day, invoice, issued, opened, topics
from waermekonto.domain.kernel.errors import RefusedError
from waermekonto.domain.settlement.invoice import Recheck
from waermekonto.domain.tariffs.shared import SharedFacts
from waermekonto.domain.vat import VAT_LOG, VatChange


@pytest.fixture
def contract():
    """A contract whose bill R1 for the first quarter is cancelled, and whose bill R3 for the second stands."""
    contract = opened()
    issued(
        contract,
        invoice("R1", last="2025-03-31"),
        invoice("R2", last="2025-03-31", kind="cancellation", corrects="R1"),
        invoice("R3", "2025-04-01", "2025-06-30"),
    )
    return contract


def test_cancelled_days_and_the_days_next_to_a_bill_can_be_billed(contract):
    assert issued(contract, invoice("R4", last="2025-03-31"), invoice("R5", "2025-07-01")) == ("bill-issued",) * 2


def test_a_standing_bill_can_be_corrected_rechecked_and_cancelled(contract):
    assert issued(contract, invoice("R4", kind="correction", corrects="R3")) == ("correction-issued",)
    contract.recheck(Recheck("R3", invoice("R3").bill), NOTHING_SHARED, STAMP)
    assert issued(contract, invoice("R5", kind="cancellation", corrects="R3")) == ("bill-rechecked", "bill-cancelled")


@pytest.mark.parametrize(
    ("wrong", "code"),
    [
        (invoice("R4", "2025-07-01", issued_on=day("2026-01-31")), "contracts.invoiced-later"),
        (invoice("R4", "2025-06-30"), "contracts.billed-twice"),
        (invoice("R4", last="2025-04-01"), "contracts.billed-twice"),
        (invoice("R4", kind="correction", corrects="R1"), "contracts.bill-cancelled"),
        (invoice("R4", kind="cancellation", corrects="R1"), "contracts.bill-cancelled"),
        (invoice("R4", kind="correction", corrects="R2"), "contracts.no-such-bill"),
    ],
)
def test_an_invoice_that_breaks_a_rule_is_refused(contract, wrong, code):
    with pytest.raises(RefusedError) as raised:
        contract.issue(wrong, NOTHING_SHARED, STAMP)
    assert (raised.value.code, topics(contract)) == (code, ())


def test_a_cancelled_bill_is_not_rechecked(contract):
    with pytest.raises(RefusedError) as raised:
        contract.recheck(Recheck("R1", invoice("R1").bill), NOTHING_SHARED, STAMP)
    assert (raised.value.code, topics(contract)) == ("contracts.bill-cancelled", ())


@pytest.mark.parametrize("number", [None, "R3"])
def test_an_invoice_needs_a_number_of_its_own(contract, number):
    with pytest.raises(ValueError, match="number"):
        issued(contract, invoice(number, "2025-07-01"))


def test_a_shared_fact_is_copied_with_the_first_invoice_that_rests_on_it():
    contract = opened()
    vat = VatChange(**ORIGIN, serial=1, valid_from=day("2020-01-01"), rate=Decimal(19))
    inputs = {VAT_LOG: (1,)}
    for each in (invoice("R1", last="2025-06-30", inputs=inputs), invoice("R2", "2025-07-01", inputs=inputs)):
        contract.issue(each, SharedFacts({}, {}, [vat]), STAMP)
    assert topics(contract) == ("vat-changes-applied", "bill-issued", "bill-issued")
