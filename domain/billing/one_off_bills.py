"""Deciding which one-off charges get an invoice of their own."""

from attrs import evolve

from waermekonto.domain.billing.drafts import Drafts, HeldInvoice, Run, price_warnings, released_as
from waermekonto.domain.billing.holds import doubtful_inputs
from waermekonto.domain.contracts.contract import Contract
from waermekonto.domain.contracts.settling import facts_known_by
from waermekonto.domain.kernel.days import Period
from waermekonto.domain.kernel.errors import RefusedError
from waermekonto.domain.kernel.messages import Message
from waermekonto.domain.settlement.invoice import Invoice
from waermekonto.domain.settlement.settle import settle


def with_one_off_bills(drafts: Drafts, contract: Contract, run: Run) -> Drafts:
    """Add a bill for each day that has come, and whose charges ask for an invoice of their own and have none."""
    charges = contract.charges.current(run.on).values()
    invoiced = {billed.invoice.period.start for billed in contract.all_bills if billed.is_one_off}
    for day in sorted({charge.day for charge in charges if charge.own_invoice} - invoiced):
        if day > run.on:
            drafts.skipped.append(Message("one_off.not-yet", day=day))
            continue
        try:
            _draft(drafts, contract, Period.inclusive(day, day), run)
        except RefusedError as error:
            drafts.refusal = drafts.refusal or error.message
    return drafts


def _draft(drafts: Drafts, contract: Contract, period: Period, run: Run) -> None:
    contract.require_invoice_day(run.on)
    settlement = settle(evolve(facts_known_by(contract, run.on), one_off=True), run.book, period)
    holds = tuple(doubtful_inputs(settlement.prices, run.book, run.settings))
    invoice = Invoice(kind="bill", period=period, issued_on=run.on, bill=settlement.bill, released=released_as(holds))
    if holds and not run.release:
        drafts.held.append(HeldInvoice(invoice, holds))
        return
    drafts.invoices.append(invoice)
    drafts.prices += settlement.prices
    drafts.warnings += price_warnings(contract, settlement)
