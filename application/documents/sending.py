"""The use case that records when letters were sent."""

from collections.abc import Iterator, Sequence

from attrs import evolve, field, frozen
from pendulum import Date

from waermekonto.application import arguments
from waermekonto.application.arguments import Day
from waermekonto.application.context import Context
from waermekonto.application.documents.formats import contract_of_letter, monthly_letter_of, plan_file_name
from waermekonto.application.ledgers.loading import Ledgers
from waermekonto.application.results import SentLetter, SentResult
from waermekonto.application.storage.lookups import By
from waermekonto.application.storage.store import Store, batches, until_saved
from waermekonto.application.use_case import use_case
from waermekonto.domain.contracts.contract import Contract
from waermekonto.domain.kernel.errors import NotFoundError, Place, RefusedError, UsageError
from waermekonto.domain.kernel.facts import EVER
from waermekonto.domain.kernel.messages import Message
from waermekonto.domain.kernel.streams import CommandStamp
from waermekonto.domain.receivables.arising import Requests
from waermekonto.domain.receivables.due_days import Way, end_of_notice, working_day_from
from waermekonto.domain.supply.collection import Dispatch

_MOST_DAYS_AHEAD = 30
"""A day of posting may be planned before the letters are printed. One beyond this is a slip of the pen."""


@frozen(kw_only=True)
class RecordSending:
    """The request to record the day on which some letters were sent."""

    numbers: Sequence[str] = field(kw_only=False)
    """Invoice numbers, or the file names of other letters."""
    day: Day
    way: Way = "post"
    on: Day | None = None


@use_case(RecordSending)
def sent(context: Context, request: RecordSending) -> SentResult:
    """Record when invoices, reminders or notices were posted or e-mailed. Either all are recorded, or none."""
    store = context.store
    stamp = context.stamp(request.on)
    day = arguments.day(request.day, "day")
    way = arguments.one_of(request.way, ("post", "email"), "way")
    subjects = list(dict.fromkeys(arguments.names(request.numbers) or ()))
    if not subjects:
        raise UsageError(Message("sending.no-letters"))
    require_near(day, stamp.on)
    by_contract: dict[str, list[str]] = {}
    for subject, name in owners(store, subjects).items():
        by_contract.setdefault(name, []).append(subject)

    def attempt() -> SentResult:
        letters = []
        warnings: list[Message] = []
        writes = []
        for names in batches(list(by_contract)):
            contracts = store.load_all(Contract, names).values()
            ledgers = Ledgers(store, contracts, stamp.on)
            for contract in contracts:
                requests = Requests(contract, ledgers.terms(contract), EVER)
                for subject in by_contract[contract.name]:
                    dispatch = Dispatch(known_on=stamp.on, source=Place("sent"), subject=subject, day=day, way=way)
                    warnings += _note(contract, dispatch, stamp)
                    invoice = contract.invoices.get(subject)
                    due_on = requests.due_on(invoice) if invoice else None
                    warnings += lateness(contract, dispatch, due_on)
                    letters.append(SentLetter(subject=subject, contract=contract.name, day=day, way=way, due_on=due_on))
            writes.append(store.writes_of(contracts))
        if changed := [each for each in writes if each.events]:
            store.recorder.write(changed)
        return SentResult(sent=tuple(letters), warnings=tuple(warnings))

    return until_saved(attempt)


def require_near(day: Date, on: Date) -> None:
    """Refuse a day of sending that lies too far ahead."""
    if day > on.add(days=_MOST_DAYS_AHEAD):
        raise RefusedError(Message("sending.far-ahead", day=day, days=_MOST_DAYS_AHEAD))


def owners(store: Store, subjects: Sequence[str]) -> dict[str, str]:
    """Return the contract that each invoice number or letter's file belongs to."""
    by_number = store.find(By.INVOICE, subjects)
    found = {}
    for subject in subjects:
        name = next(iter(by_number[subject]), None) or contract_of_letter(subject)
        if name is None:
            raise NotFoundError(Message("sending.unknown", subject=subject))
        found[subject] = name
    return found


def _dated(contract: Contract, subject: str, on: Date) -> Date:
    days = {number: invoice.issued_on for number, invoice in contract.invoices.items()}
    days |= {reminder.file: reminder.day for reminder in contract.reminders.known_by()}
    days |= {plan_file_name(contract.name, plan): plan.known_on for plan in contract.plans.known_by()}
    if contract.version and (monthly := monthly_letter_of(subject)):
        days[subject] = monthly[1].stop
    if days.get(subject, EVER) > on:
        raise NotFoundError(Message("sending.unknown", subject=subject))
    return days[subject]


def _note(contract: Contract, dispatch: Dispatch, stamp: CommandStamp) -> list[Message]:
    dated = _dated(contract, dispatch.subject, stamp.on)
    if dispatch.day < dated:
        raise RefusedError(Message("sending.before-its-date", subject=dispatch.subject, dated=dated, day=dispatch.day))
    recorded = contract.dispatches.current().get(dispatch.key)
    if recorded and recorded.way == dispatch.way:
        dispatch = evolve(dispatch, print_run=recorded.print_run)
    if recorded != dispatch:
        contract.note(dispatch, stamp)
        if recorded and not recorded.in_doubt:
            return [Message("sending.replaces", subject=dispatch.subject, before=recorded.day)]
    return []


def lateness(contract: Contract, dispatch: Dispatch, due_on: Date | None) -> Iterator[Message]:
    """Yield a warning if a letter arrives less than two weeks before a day that it names."""
    earliest = end_of_notice(dispatch.day, dispatch.way)
    if due_on and due_on < earliest and contract.invoices[dispatch.subject].kind != "cancellation":
        yield Message("sending.printed-day-stays", subject=dispatch.subject, due_on=due_on)
    for plan in contract.plans.known_by():
        if plan_file_name(contract.name, plan) == dispatch.subject and working_day_from(plan.first_due) < earliest:
            yield Message("sending.late-for-plan", subject=dispatch.subject, first=plan.first_due)
