"""Checking that the store is what was recorded, and that every invoice follows from it."""

from collections import Counter
from collections.abc import Iterator
from functools import partial
from itertools import chain, islice

from pendulum import Date

from waermekonto.application.audit.verify_contracts import (
    check_contracts,
    check_other_streams,
    refuse_newer_rules,
    unreadable,
)
from waermekonto.application.audit.verify_days import FutureDays
from waermekonto.application.audit.verify_erasures import Unproved, check_erasures, is_recorded
from waermekonto.application.results import Problem, Verification
from waermekonto.application.results.audit import ProblemKind
from waermekonto.application.storage.chain import Link
from waermekonto.application.storage.redactions import Proof, checked_links
from waermekonto.application.storage.store import BATCH, Executor, Store, batches, in_turn
from waermekonto.domain.archive import ArchivedFile
from waermekonto.domain.billing.numbers import NumberRange, Series
from waermekonto.domain.contracts.contract import Contract
from waermekonto.domain.erasure.record import Erasure
from waermekonto.domain.kernel.errors import RefusedError
from waermekonto.domain.kernel.facts import EVER
from waermekonto.domain.kernel.messages import Message, Worded

_MOST_NUMBERS_LISTED = 20


def verify(
    store: Store, seal: str | None, executor: Executor = in_turn, today: Date = EVER, *, erased_by: Date = EVER
) -> Verification:
    """Return what is wrong with a store. Raises RefusedError if it is intact but holds a bill of newer rules.

    A later entry than `today` gets a warning. An erasure after that day, or after `erased_by`, is a problem.
    """
    unproved = Unproved(seal)
    problems: list[Problem] = []
    events, head = _check_chain(store, seal, problems, unproved)
    taken = _number_range(store, problems)
    ids = sorted(store.recorder.select_stream_ids())
    for batch in batches([id for id in ids if id.startswith(ArchivedFile.id_for(""))], 50):
        problems += _file_problems(store, [id.partition(":")[2] for id in batch])
    contracts = [id for id in ids if id.startswith(Contract.id_for(""))]
    numbers: list[str] = []
    others = [id for id in ids if not id.startswith((Contract.id_for(""), ArchivedFile.id_for("")))]
    warnings: list[Worded] = []
    future = FutureDays()
    for findings in chain(
        executor(store, partial(check_contracts, today=today), list(batches(contracts))),
        executor(store, partial(check_other_streams, today=today), list(batches(others))),
    ):
        numbers += findings.numbers
        problems += findings.problems
        warnings += findings.warnings
        future.add(findings.future)
    erasures = list(batches([id for id in ids if id.startswith(Erasure.id_for(""))]))
    for found in executor(store, partial(check_erasures, today=min(today, erased_by)), erasures):
        problems += found
    problems += _number_problems(numbers, taken, _number_range(store, []))
    problems = refuse_newer_rules(problems)
    return Verification(
        ok=not problems,
        events=events,
        invoices=len(numbers),
        seal=head,
        problems=tuple(problems),
        warnings=(*future.warnings(), *warnings, *unproved.warnings()),
    )


def seal(store: Store) -> str:
    """Return the length and the last digest of the hash chain. Raises RefusedError if the chain is broken."""
    problems: list[Problem] = []
    head = _check_chain(store, None, problems, Unproved(None))[1]
    if problems:
        raise RefusedError(Message("audit.not-sealed", problem=problems[0].message))
    return head


def chain_problems(store: Store) -> list[Problem]:
    """Return each event that was edited, removed or inserted."""
    problems: list[Problem] = []
    _check_chain(store, None, problems, Unproved(None))
    return problems


def _event_problem(kind: ProblemKind, stream: str, version: int, message: Message) -> Problem:
    return Problem(kind=kind, message=message, stream=stream, version=version)


def _check_chain(store: Store, seal: str | None, problems: list[Problem], unproved: Unproved) -> tuple[int, str]:
    """Add the chain's problems, and return the number of events and the chain's head.

    Each link is checked against the stored one before it, so one edit names one event.
    """
    position = 0
    digest = ""
    events = 0
    sealed = False
    versions: Counter[str] = Counter()
    for checked in checked_links(store):
        link = checked.link
        problems += _link_problems(link, position, checked.proof, versions[link.stream])
        unproved.add(checked)
        position = link.position
        digest = link.digest
        versions[link.stream] = link.version
        if link.event is not None:
            events += 1
        if f"{position}:{digest}" == seal:
            sealed = True
    for stream, version in store.recorder.select_unlinked():
        message = Message("audit.event-inserted", stream=stream, version=version)
        problems.append(_event_problem("inserted", stream, version, message))
    if seal is not None and not sealed:
        length = int(seal.partition(":")[0])
        if position < length:
            message = Message("audit.chain-cut-off", sealed=length, length=position)
        else:
            message = Message("audit.chain-rewritten", sealed=length)
        problems.append(Problem(kind="seal", message=message))
    return events, f"{position}:{digest}"


def _link_problems(link: Link, position: int, proof: Proof, stream_version: int) -> Iterator[Problem]:
    """Yield what is wrong with a link, given the chain's link before it and its stream's version until then."""
    if link.position != position + 1:
        count = link.position - position - 1
        message = Message("audit.event-after-gap", stream=link.stream, version=link.version, count=count)
        yield _event_problem("removed", link.stream, link.version, message)
    elif link.event and proof is Proof.NONE:
        message = Message("audit.event-edited", stream=link.stream, version=link.version, topic=link.event.topic)
        yield _event_problem("edited", link.stream, link.version, message)
    gone = list(range(stream_version + 1, link.version)[:BATCH])
    if link.event is None:
        gone.append(link.version)
    for version in gone[:BATCH]:
        message = Message("audit.event-removed", stream=link.stream, version=version)
        yield _event_problem("removed", link.stream, version, message)


def _number_range(store: Store, problems: list[Problem]) -> NumberRange | None:
    try:
        return store.load(NumberRange, NumberRange.NAME)
    except Exception as error:
        problems.append(unreadable(NumberRange.id_for(NumberRange.NAME), error))
        return None


def _file_problems(store: Store, names: list[str]) -> Iterator[Problem]:
    contents = store.files(names)
    for name in names:
        try:
            file = store.load(ArchivedFile, name)
            if not (file.is_of(contents.get(name)) and is_recorded(store, file)):
                yield Problem(
                    kind="file",
                    message=Message("audit.file-changed", name=name),
                    stream=ArchivedFile.id_for(name),
                )
        except Exception as error:
            yield unreadable(ArchivedFile.id_for(name), error)


def _number_problems(numbers: list[str], before: NumberRange | None, after: NumberRange | None) -> Iterator[Problem]:
    """Yield the numbers that are missing, repeated or never taken.

    A run may issue invoices meanwhile, so numbers between the two readings of the range prove nothing.
    """
    counts = Counter(numbers)
    series = after.series if after else Series()
    places = {
        number: place for number in counts if (place := series.place_of(number)) and series.number(place) == number
    }
    expected = map(series.number, range(1, (before.last if before else len(counts)) + 1))
    last_taken = after.last if after else max(places.values(), default=0)
    missing = list(islice((number for number in expected if number not in counts), _MOST_NUMBERS_LISTED))
    repeated = [number for number, count in counts.items() if count > 1][:_MOST_NUMBERS_LISTED]
    untaken = [n for n in counts if n not in places or places[n] > last_taken][:_MOST_NUMBERS_LISTED]
    if missing:
        yield Problem(kind="numbers", message=Message("audit.numbers-missing", numbers=missing))
    if repeated:
        yield Problem(kind="numbers", message=Message("audit.numbers-repeated", numbers=repeated))
    if untaken:
        yield Problem(kind="numbers", message=Message("audit.numbers-never-taken", numbers=untaken))
