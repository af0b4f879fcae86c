"""Deciding which bills a contract gets."""

from collections.abc import Iterable

from attrs import Factory, define, evolve, frozen
from pendulum import Date

from waermekonto.domain.billing.holds import reasons_to_hold
from waermekonto.domain.contracts.contract import Contract
from waermekonto.domain.kernel.days import Period
from waermekonto.domain.kernel.errors import RefusedError
from waermekonto.domain.settings import Settings
from waermekonto.domain.settlement.bill import Bill
from waermekonto.domain.settlement.fixed_values import with_ends_fixed
from waermekonto.domain.settlement.horizon import IndexHorizon, widest
from waermekonto.domain.settlement.invoice import Invoice, Recheck
from waermekonto.domain.settlement.settle import settle, weights_of
from waermekonto.domain.supply.facts import ContractFacts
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
    reach: IndexHorizon | None = None
    """Of the bills that were settled here, if these drafts leave nothing to correct in them or beside them."""


@frozen
class Run:
    """What holds for every contract of a run."""

    book: PriceBook
    settings: Settings
    on: Date
    estimate: bool = False
    release: bool = False


def draft_bills(contract: Contract, asked: Period, run: Run) -> Drafts:
    """Bill the days of a period that are not billed yet."""
    facts = contract.facts_known_by(run.on)
    period = asked.overlap(facts.supply.period)
    if period is None:
        return Drafts(skipped=[f"The contract has no day from {asked}."])
    drafts = _draft(contract, facts, period.without(billed.invoice.period for billed in contract.bills), run)
    for billed in contract.bills:
        if days := billed.invoice.period.overlap(period):
            drafts.skipped.append(f"{days} is already billed with {billed.number}.")
    return drafts


def draft_due_bills(contract: Contract, run: Run) -> Drafts:
    """Bill each calendar year or quarter of the contract's cycle that is over, and its last days once it has ended.

    Days before the contract's earliest bill are left alone: another system may have billed them.
    """
    facts = contract.facts_known_by(run.on)
    life = facts.supply.period
    start = max(life.start, contract.first_billed_day or life.start)
    if start > run.on or start >= life.stop:
        return Drafts()
    horizon = Period(start, min(life.stop, Date(run.on.year + 1, 1, 1)))
    cycle_ends = (
        quarter.stop
        for quarter in horizon.by_months(3)
        if quarter.stop.month == 1 or facts.terms_on(quarter.last).cycle == "quarterly"
    )
    over = (
        period for period in horizon.split(cycle_ends) if period.stop <= run.on or period.last == life.last == run.on
    )
    billed = contract.billed_periods
    drafts = _draft(contract, facts, [piece for period in over for piece in period.without(billed)], run)
    if life.start < start:
        drafts.skipped.append(f"{Period(life.start, start)} lies before its first bill. Name those days to bill them.")
    return drafts


def _draft(contract: Contract, facts: ContractFacts, periods: Iterable[Period], run: Run) -> Drafts:
    """Draft the periods in order, and stop at the first that is refused or held."""
    drafts, facts, reaches = Drafts(), evolve(facts, estimate=run.estimate), []
    for period in periods:
        try:
            contract.require_invoice_day(run.on)
            settlement = settle(facts, run.book, period)
            if run.on < period.last:
                raise RefusedError(f"The period {period} is not over on {run.on}. Bill it later, or end it earlier.")
        except RefusedError as error:
            drafts.refusal = str(error)
            break
        bill = settlement.bill
        others = [*(billed.current for billed in contract.bills), *(invoice.bill for invoice in drafts.invoices)]
        weights = weights_of(run.book.clause_on(facts.terms_on(period.last).tariff_id, period.last))
        holds = reasons_to_hold(bill, facts, others, weights, run.settings)
        invoice = Invoice(kind="bill", period=period, issued_on=run.on, bill=bill, released=holds)
        if holds and not run.release:
            drafts.held.append(invoice)
            break
        drafts.warnings += [*settlement.warnings, *_doubts(contract, facts, bill, drafts.invoices)]
        drafts.invoices.append(invoice)
        reaches.append(settlement.reach)
        facts = with_ends_fixed(facts, bill.ends)
    if drafts.invoices and all(b.invoice.period.stop <= drafts.invoices[0].period.start for b in contract.bills):
        drafts.reach = None if drafts.warnings and contract.bills else widest(reaches)
    return drafts


def _doubts(contract: Contract, facts: ContractFacts, bill: Bill, drafted: list[Invoice]) -> list[str]:
    doubts = []
    taken = [*contract.billed_periods, *(invoice.period for invoice in drafted)]
    gaps = Period(facts.supply.start, bill.period.start).without(taken)
    if gaps and gaps[-1].stop == bill.period.start:
        doubts.append(f"The days from {gaps[-1]} before this bill are not billed.")
    values = {end.key: end.amount for end in bill.ends}
    for billed in contract.bills:
        for end in billed.current.ends:
            if values.get(end.key, end.amount) != end.amount:
                doubts.append(
                    f"Bill {billed.number} has the meter at {end.amount:,f} on {end.day}, and this one at "
                    f"{values[end.key]:,f}. Run `correct` to make them meet."
                )
    return doubts
