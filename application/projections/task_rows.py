"""The rows of the tasks: what settling and correcting would do today, and what else a contract waits for."""

from collections.abc import Iterator, Sequence
from decimal import Decimal
from functools import cache
from typing import Any, Literal

from attrs import evolve, frozen
from pendulum import Date

from waermekonto.application.billing.orders import Order, outcome_of
from waermekonto.application.documents.delivery.due import DueLetters
from waermekonto.application.ledgers.loading import Ledgers
from waermekonto.application.ports.projections import Projected
from waermekonto.application.projections.listing import Listing
from waermekonto.application.projections.staleness import next_change
from waermekonto.application.shortcuts.reference_data import ReferenceData
from waermekonto.application.shortcuts.reviewed_marks import standing
from waermekonto.application.storage.store import Store
from waermekonto.domain.billing.drafts import Drafts
from waermekonto.domain.contracts.contract import Contract
from waermekonto.domain.kernel.amounts import ZERO_EUROS
from waermekonto.domain.kernel.days import Period, day_after
from waermekonto.domain.kernel.facts import ALWAYS, EVER, FactLog
from waermekonto.domain.kernel.messages import Message, several, worded
from waermekonto.domain.kernel.streams import CommandStamp
from waermekonto.domain.receivables.batches import Batch
from waermekonto.domain.receivables.withdrawing import DAYS_TO_BOOKING, all_orders, is_missed
from waermekonto.domain.settlement.invoice import Invoice

TASK_LAYOUT = 4
"""Raise it when the same events give other tasks than before."""

Topic = Literal[
    "due",
    "readings",
    "held",
    "refused",
    "provisional",
    "corrections",
    "awaited",
    "unplanned",
    "unbooked",
    "returned",
    "letters",
    "doubts",
]
_BY_THE_DAY = ("held", "corrections")
"""Whether a correction may still be claimed depends on the day."""


@frozen
class TaskRow:
    """One thing to do about one contract."""

    contract: str
    place: int
    topic: Topic
    subject: str | None = None
    """The bill, the claim, the letter, the batch's number, or the series whose value a bill awaits."""
    period: str | None = None
    """That of an awaited value."""
    first_day: Date | None = None
    last_day: Date | None = None
    gross: Decimal = ZERO_EUROS
    only_confirms: bool = False
    """True for a correction that changes no amount."""
    reason: str | None = None
    """Why the contract is refused or its invoice is held, as an encoded message."""


TASKS = Listing("listed_tasks", TaskRow, key=["contract", "place"], sums=["gross"])


def project_tasks(store: Store, names: Sequence[str], stamp: CommandStamp) -> list[Projected]:
    """Return the tasks of some contracts, which takes about as long as a dry run of each kind."""
    on = stamp.on
    contracts = store.load_all(Contract, names).values()
    reference_data = ReferenceData.for_contracts(store, contracts)
    reviewed = standing(store, names, reference_data, on)
    ledgers = Ledgers(store, contracts, on)
    shared_changes_on = _next_shared_change(reference_data, on)
    settle = Order(command="settle", act=stamp, dry_run=True)
    orders = [settle, evolve(settle, command="correct")]
    projected = []
    for contract in contracts:
        tasks: list[TaskRow] = []
        stale_on = min(shared_changes_on, next_change(contract.logs, on))
        if contract.is_known_by(on) and not contract.erased_on:
            for order in [settle] if contract.name in reviewed else orders:
                tasks += _drafted(store, contract.name, outcome_of(order, contract, reference_data))
            tasks += _waiting(contract, on)
            tasks += _returned(contract, ledgers)
            tasks += _letters(contract, ledgers)
            stale_on = min([stale_on, *(day for day in _turning_days(contract, tasks, on) if day > on)])
        rows = [TASKS.cells(evolve(task, place=place)) for place, task in enumerate(tasks)]
        projected.append(
            Projected(
                contract=contract.name,
                worked_out_on=on.isoformat(),
                stale_on=stale_on.isoformat(),
                rows={TASKS.table: rows},
            )
        )
    return projected


def _drafted(store: Store, name: str, drafts: Drafts) -> Iterator[TaskRow]:
    def about(topic: Topic, invoice: Invoice) -> TaskRow:
        return _about_days(name, topic, invoice.corrects, invoice.period, invoice.gross)

    def encoded(reason: Message) -> str:
        return store.mapper.encode(worded(reason)).decode()

    for invoice in drafts.invoices:
        yield about("due" if invoice.kind == "bill" else "corrections", invoice)
    for recheck in drafts.rechecks:
        yield evolve(_about_days(name, "corrections", recheck.number, recheck.bill.period), only_confirms=True)
    for held in drafts.held:
        yield evolve(about("held", held.invoice), reason=encoded(several(held.reasons)))
    if drafts.refusal:
        yield TaskRow(
            name, 0, "readings" if _lacks_a_reading(drafts.refusal) else "refused", reason=encoded(drafts.refusal)
        )


def _about_days(name: str, topic: Topic, bill: str | None, days: Period, gross: Decimal = ZERO_EUROS) -> TaskRow:
    return TaskRow(name, 0, topic, bill, first_day=days.start, last_day=days.last, gross=gross)


def _lacks_a_reading(refusal: Message) -> bool:
    """Return whether a reading is missing. A correction's refusal holds its cause as a value."""
    causes = (value for value in refusal.values.values() if isinstance(value, Message))
    return refusal.code == "metering.reading-missing" or any(map(_lacks_a_reading, causes))


def _waiting(contract: Contract, on: Date) -> Iterator[TaskRow]:
    name = contract.name
    for billed in contract.all_bills:
        if billed.current.provisional:
            yield _about_days(name, "provisional", billed.number, billed.invoice.period, billed.current.gross)
            awaited = sorted({(late.series, late.period) for late in billed.current.awaited})
            yield from (TaskRow(name, 0, "awaited", series, period) for series, period in awaited)
    for billed in contract.bills[-1:]:
        days = billed.invoice.period
        goes_on = days.stop in contract.metering_known_by(on).supply.period
        if goes_on and all(plan.first_due < days.stop for plan in contract.plans.current(on).values()):
            yield _about_days(name, "unplanned", billed.number, days)
    for order in all_orders(contract):
        if is_missed(order, on):
            batch = str(Batch.named(order.fact.source.file).number)
            yield TaskRow(name, 0, "unbooked", batch, first_day=order.fact.bank_day, gross=order.fact.amount)


def _returned(contract: Contract, ledgers: Ledgers) -> Iterator[TaskRow]:
    """Yield the claims whose debit came back, and that nobody has paid or collected again since."""
    if any(payment.origin == "returned" for payment in contract.payments):
        for claim in ledgers.of(contract).claims:
            if claim.came_back:
                yield TaskRow(contract.name, 0, "returned", claim.key, first_day=claim.due_on, gross=claim.came_back)


def _letters(contract: Contract, ledgers: Ledgers) -> Iterator[TaskRow]:
    """Yield the letters in doubt, and the unsent ones of any date. Unsent invoices have a list of their own."""
    name = contract.name
    due = DueLetters(contract, ledgers, ALWAYS)
    for letter in due:
        # The reading that ends a year ends December too, but a meter that is read once a year gets no letter for it.
        is_passed_over = isinstance(letter.about, Period) and not due.is_read_at_start(letter.about)
        if not (letter.is_invoice or is_passed_over):
            yield TaskRow(name, 0, "letters", letter.title, first_day=letter.dated)
    for dispatch in contract.dispatches.current().values():
        if dispatch.in_doubt:
            yield TaskRow(name, 0, "doubts", dispatch.subject, first_day=dispatch.day)


def _next_shared_change(reference_data: ReferenceData, on: Date) -> Date:
    """Return the first later day on which a shared fact becomes known."""
    logs: list[FactLog[Any]] = [reference_data.vat.changes]
    logs += (tariff.clauses for tariff in reference_data.tariffs.values())
    logs += (series.publications for series in reference_data.series.values())
    return day_after(on) if any(log.last_change > on for log in logs) else EVER


def _turning_days(contract: Contract, tasks: Sequence[TaskRow], on: Date) -> Iterator[Date]:
    """Yield the days on which the tasks may change by the calendar alone. One too many only costs a little work."""
    # A rule that goes by the day and is missing here is then wrong for a month at most.
    yield _next_month(on)
    if any(task.topic in _BY_THE_DAY for task in tasks):
        yield day_after(on)
    for turn in contract.metering_known_by(on).years.turns(on.year - 1, on.year + 1):
        yield from (turn.first_day, turn.window.last, turn.window.stop)
        yield from _quarters_from(turn.anniversary)
    yield from (invoice.issued_on for invoice in contract.invoices.values())
    for order in all_orders(contract):
        if order.state == "sent":
            yield order.fact.bank_day.add(days=DAYS_TO_BOOKING + 1)


@cache
def _next_month(day: Date) -> Date:
    return day.add(months=1).start_of("month")


@cache
def _quarters_from(day: Date) -> list[Date]:
    return [day.add(months=months) for months in (0, 3, 6, 9)]
