"""Deciding which bills a contract gets."""

from collections.abc import Iterable

from attrs import Factory, define, evolve
from pendulum import Date

from waermekonto.domain.billing.bill import Bill
from waermekonto.domain.billing.invoice import Invoice, Recheck
from waermekonto.domain.billing.settlement import settle
from waermekonto.domain.contracts.contract import Contract
from waermekonto.domain.contracts.facts import ContractFacts
from waermekonto.domain.days import Period, day_before
from waermekonto.domain.errors import RefusedError
from waermekonto.domain.tariffs.prices import PriceBook


@define
class Drafts:
    """What a run has decided for one contract. The invoices have no numbers yet."""

    invoices: list[Invoice] = Factory(list)
    rechecks: list[Recheck] = Factory(list)
    held: list[Invoice] = Factory(list)
    """Invoices that wait for a clerk; each names why in `released`."""
    skipped: list[str] = Factory(list)
    warnings: list[str] = Factory(list)
    refusal: str | None = None


def draft_bills(contract: Contract, book: PriceBook, asked: Period, on: Date) -> Drafts:
    """Bill the days of a period that are not billed yet."""
    facts = contract.facts_known_by(on)
    period = asked.overlap(facts.supply.period)
    if period is None:
        return Drafts(skipped=[f"The contract has no day from {asked}."])
    drafts = _draft(contract, facts, book, period.without(b.invoice.period for b in contract.bills), on)
    for billed in contract.bills:
        if days := billed.invoice.period.overlap(period):
            drafts.skipped.append(f"{days} is already billed with {billed.number}.")
    return drafts


def draft_due_bills(contract: Contract, book: PriceBook, on: Date) -> Drafts:
    """Bill each calendar year or quarter of the contract's cycle that is over and not billed yet.

    Days before the contract's earliest bill are left alone: another system may have billed them.
    """
    facts = contract.facts_known_by(on)
    life = facts.supply.period
    start = max(life.start, min((b.invoice.period.start for b in contract.billed.values()), default=life.start))
    if start >= min(on, life.stop):
        return Drafts()
    horizon = Period(start, min(life.stop, Date(on.year + 1, 1, 1)))
    cycle_ends = (
        quarter.stop
        for quarter in horizon.by_months(3)
        if quarter.stop.month == 1 or facts.terms_on(quarter.last).cycle == "quarterly"
    )
    over = (period for period in horizon.split(cycle_ends) if period.stop <= on)
    billed = [entry.invoice.period for entry in contract.bills]
    return _draft(contract, facts, book, [piece for period in over for piece in period.without(billed)], on)


def with_fixed_ends(facts: ContractFacts, bill: Bill) -> ContractFacts:
    """Fix a bill's interpolated ends for the bills that meet it."""
    new = [end for end in bill.ends if end.between and all(end.day != value.day for value in facts.fixed)]
    return evolve(facts, fixed=[*facts.fixed, *new]) if new else facts


def _draft(contract: Contract, facts: ContractFacts, book: PriceBook, periods: Iterable[Period], on: Date) -> Drafts:
    drafts = Drafts()
    for period in periods:
        try:
            contract.require_invoice_day(on)
            settlement = settle(facts, book, period)
            if on < period.last:
                raise RefusedError(f"The period {period} is not over on {on}. Bill it later, or end it earlier.")
        except RefusedError as error:
            drafts.refusal = str(error)
            break
        drafts.warnings += [*settlement.warnings, *_doubts(contract, facts, settlement.bill, drafts.invoices)]
        drafts.invoices.append(Invoice(kind="bill", period=period, issued_on=on, bill=settlement.bill))
        facts = with_fixed_ends(facts, settlement.bill)
    return drafts


def _doubts(contract: Contract, facts: ContractFacts, bill: Bill, drafted: list[Invoice]) -> list[str]:
    doubts = []
    taken = [invoice.period for invoice in (*(billed.invoice for billed in contract.bills), *drafted)]
    gaps = Period(facts.supply.start, bill.period.start).without(taken)
    if gaps and gaps[-1].last == day_before(bill.period.start):
        doubts.append(f"The days from {gaps[-1]} before this bill are not billed.")
    values = {end.day: end.kwh for end in bill.ends}
    for billed in contract.bills:
        for end in billed.current.ends:
            if values.get(end.day, end.kwh) != end.kwh:
                doubts.append(
                    f"Bill {billed.number} has the meter at {end.kwh:,f} kWh on {end.day}, and this one at "
                    f"{values[end.day]:,f}. Run `correct` to make them meet."
                )
    return doubts
