"""Deciding which bills a contract gets."""

from collections.abc import Iterable, Iterator

from attrs import Factory, define, evolve, frozen
from pendulum import Date

from waermekonto.domain.billing.due_periods import awaited_reading, cycle_periods, years_ending_in
from waermekonto.domain.billing.holds import doubtful_inputs, reasons_to_hold
from waermekonto.domain.contracts.contract import Contract
from waermekonto.domain.contracts.settling import facts_known_by
from waermekonto.domain.kernel.days import Period, day_before
from waermekonto.domain.kernel.errors import RefusedError
from waermekonto.domain.kernel.messages import Message
from waermekonto.domain.settings import Settings
from waermekonto.domain.settlement.bill import Bill
from waermekonto.domain.settlement.fixed_values import with_ends_fixed
from waermekonto.domain.settlement.invoice import Invoice, Recheck
from waermekonto.domain.settlement.settle import Settlement, settle, weights_of
from waermekonto.domain.supply.facts import ContractFacts
from waermekonto.domain.tariffs.prices import Price, PriceBook


@frozen
class HeldInvoice:
    """An invoice that waits for a clerk's release, and why."""

    invoice: Invoice
    reasons: tuple[Message, ...]


@define
class Drafts:
    """What a run has decided for one contract. The invoices have no numbers yet."""

    invoices: list[Invoice] = Factory(list)
    rechecks: list[Recheck] = Factory(list)
    held: list[HeldInvoice] = Factory(list)
    skipped: list[Message] = Factory(list)
    warnings: list[Message] = Factory(list)
    """Each names its contract."""
    refusal: Message | None = None
    prices: list[Price] = Factory(list)
    """The prices of the bills that were drafted or reviewed."""
    corrects_all: bool = False
    """True if every issued bill was reviewed, and nothing that the review found is held."""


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
    return _draft_unbilled(contract, facts_known_by(contract, run.on), asked, run)


def _draft_unbilled(contract: Contract, facts: ContractFacts, asked: Period, run: Run) -> Drafts:
    period = asked.overlap(facts.supply.period)
    if period is None:
        return Drafts(skipped=[Message("billing.outside-contract", period=asked)])
    drafts = _draft(contract, facts, period.without(contract.billed_periods), run)
    for billed in contract.bills:
        if days := billed.invoice.period.overlap(period):
            drafts.skipped.append(Message("billing.already-billed", period=days, bill=billed.number))
    return drafts


def draft_year(contract: Contract, year: int, run: Run) -> Drafts:
    """Bill what is not billed yet of the billing year that ends in a calendar year."""
    facts = facts_known_by(contract, run.on)
    return _draft_unbilled(contract, facts, years_ending_in(year, facts), run)


def draft_due_bills(contract: Contract, run: Run) -> Drafts:
    """Bill each billing year or quarter of the contract's cycle that is over, and its last days once it has ended.

    Days before the contract's earliest bill are left alone: another system may have billed them.
    """
    facts = facts_known_by(contract, run.on)
    life = facts.supply.period
    start = max(life.start, contract.first_billed_day or life.start)
    if facts.supply.follows and any(former.start == start for former in contract.supply):
        # It was billed from its first day, and has since gained days from the contract that it follows.
        start = life.start
    if start > run.on or start >= life.stop:
        return Drafts()
    facts = evolve(facts, estimate=run.estimate)
    over = cycle_periods(facts, start, run.on)
    billed = contract.billed_periods
    drafts = _draft(contract, facts, [piece for period in over for piece in period.without(billed)], run)
    if turn := awaited_reading(facts, run.on):
        days = Period(day_before(turn.window.start), turn.window.last)
        drafts.skipped.append(Message("billing_years.awaits-reading", days=days))
    if life.start < start:
        drafts.skipped.append(Message("billing.before-first-bill", period=Period(life.start, start)))
    return drafts


def released_as(reasons: Iterable[Message]) -> tuple[str, ...]:
    """Return the reasons for a hold as an invoice stores them: as plain text."""
    return tuple(str(reason)[:] for reason in reasons)


def naming(contract: Contract, message: Message) -> Message:
    """Return a message with the contract's name before it. It keeps its code."""
    return message.within(Message("billing.of-contract", contract=contract.name))


def price_warnings(contract: Contract, settlement: Settlement) -> list[Message]:
    """Return a settlement's warnings about its prices, each naming the contract."""
    return [naming(contract, warning) for warning in settlement.warnings]


def _draft(contract: Contract, facts: ContractFacts, periods: Iterable[Period], run: Run) -> Drafts:
    """Draft the periods in order, and stop at the first that is refused or held."""
    drafts = Drafts()
    if run.estimate:
        facts = evolve(facts, estimate=True)
    for period in periods:
        if drafts.invoices:
            facts = _after(drafts.invoices[-1], facts)
        try:
            contract.require_invoice_day(run.on)
            settlement = settle(facts, run.book, period)
            if run.on < period.last:
                raise RefusedError(Message("billing.period-not-over", period=period, day=run.on))
        except RefusedError as error:
            drafts.refusal = error.message
            break
        bill = settlement.bill
        others = [*(billed.current for billed in contract.bills), *(invoice.bill for invoice in drafts.invoices)]
        weights = weights_of(run.book.clause_on(facts.terms_on(period.last).tariff_id, period.last))
        holds = (
            *reasons_to_hold(bill, facts, others, weights, run.settings),
            *doubtful_inputs(settlement.prices, run.book, run.settings),
        )
        invoice = Invoice(kind="bill", period=period, issued_on=run.on, bill=bill, released=released_as(holds))
        if holds and not run.release:
            drafts.held.append(HeldInvoice(invoice, holds))
            break
        drafts.warnings += price_warnings(contract, settlement)
        drafts.warnings += _unbilled_days_before(contract, facts, bill, drafts.invoices)
        drafts.warnings += _meters_that_do_not_meet(contract, bill)
        drafts.invoices.append(invoice)
        drafts.prices += settlement.prices
    return drafts


def _after(drafted: Invoice, facts: ContractFacts) -> ContractFacts:
    """Return the facts as the next bill sees them."""
    cuts = (*facts.cuts, drafted.period.start, drafted.period.stop)
    return evolve(with_ends_fixed(facts, drafted.bill.ends), cuts=cuts)


def _unbilled_days_before(
    contract: Contract, facts: ContractFacts, bill: Bill, drafted: list[Invoice]
) -> Iterator[Message]:
    billed = [*contract.billed_periods, *(invoice.period for invoice in drafted)]
    gaps = Period(facts.supply.start, bill.period.start).without(billed)
    if gaps and gaps[-1].stop == bill.period.start:
        yield Message("billing.gap-before", about=contract.name, period=gaps[-1])


def _meters_that_do_not_meet(contract: Contract, bill: Bill) -> Iterator[Message]:
    values = {end.key: end.amount for end in bill.ends}
    for billed in contract.bills:
        for end in billed.current.ends:
            if values.get(end.key, end.amount) != end.amount:
                yield Message(
                    "billing.meter-values-differ",
                    about=contract.name,
                    bill=billed.number,
                    billed=end.amount,
                    day=end.day,
                    value=values[end.key],
                )
