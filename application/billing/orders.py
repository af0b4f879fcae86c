"""What a run is to do with each contract."""

from typing import Literal

from attrs import frozen

from waermekonto.application.shortcuts.reference_data import ReferenceData
from waermekonto.domain.billing.corrections import draft_corrections
from waermekonto.domain.billing.drafts import Drafts, Run, draft_bills, draft_due_bills, draft_year
from waermekonto.domain.billing.one_off_bills import with_one_off_bills
from waermekonto.domain.contracts.contract import Contract
from waermekonto.domain.contracts.erased import erased
from waermekonto.domain.contracts.withdrawn import withdrawn
from waermekonto.domain.kernel.days import Period
from waermekonto.domain.kernel.errors import RefusedError
from waermekonto.domain.kernel.streams import CommandStamp


@frozen(kw_only=True)
class Order:
    """A run's instructions. It is plain data, which is stored and travels to other processes and machines."""

    command: Literal["settle", "correct"]
    act: CommandStamp
    period: Period | None = None
    """The days to settle. With none, each contract's own cycle says what is due."""
    year: int | None = None
    """The calendar year that `period` is, if it stands for each contract's billing year that ends in it."""
    one_off: bool = False
    """Whether only the charges that have an invoice of their own are settled."""
    number: None = None
    """Part of the stored form, and always empty."""
    estimate: bool = False
    release: bool = False
    dry_run: bool = False
    named: bool = True
    """If the user has named no contracts, one that is not known yet is no error."""


def outcome_of(order: Order, contract: Contract, reference_data: ReferenceData) -> Drafts:
    """Return what an order comes to for one contract. A refusal is not raised, but is part of the drafts."""
    if contract.erased_on:
        return Drafts(refusal=erased(contract)) if order.named else Drafts()
    if contract.is_withdrawn:
        return Drafts(refusal=withdrawn(contract.name)) if order.named else Drafts()
    try:
        if order.command == "settle":
            return _bills(order, contract, reference_data)
        return _corrections(order, contract, reference_data)
    except RefusedError as error:
        if order.named or contract.is_known_by(order.act.on):
            return Drafts(refusal=error.message)
        return Drafts(skipped=[error.message])


def _bills(order: Order, contract: Contract, reference_data: ReferenceData) -> Drafts:
    on = order.act.on
    run = Run(reference_data.on(on), reference_data.settings, on, order.estimate, order.release)
    if order.year:
        return draft_year(contract, order.year, run)
    if order.period:
        return draft_bills(contract, order.period, run)
    return with_one_off_bills(Drafts() if order.one_off else draft_due_bills(contract, run), contract, run)


def _corrections(order: Order, contract: Contract, reference_data: ReferenceData) -> Drafts:
    on = order.act.on
    # Judged by an earlier day's knowledge, a later invoice would look wrong though it is not.
    day = max(on, contract.last_billed_on or on)
    drafts = draft_corrections(
        contract, reference_data.on(day), reference_data.settings, day, release=order.release, requested=order.named
    )
    if drafts.invoices or drafts.rechecks:
        contract.require_invoice_day(on)
    return drafts
