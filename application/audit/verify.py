"""Checking that the store is what was recorded, and that every invoice follows from it."""

from collections import Counter
from collections.abc import Iterator
from itertools import islice

from waermekonto.application.audit.verify_contracts import check_contracts, unreadable
from waermekonto.application.results import Problem, Verification
from waermekonto.application.storage.chain import next_digest
from waermekonto.application.storage.store import BATCH, Store, batches
from waermekonto.domain.archive import ArchivedFile
from waermekonto.domain.billing.numbers import NumberRange, counter_of, invoice_number
from waermekonto.domain.contracts.contract import Contract
from waermekonto.domain.kernel.errors import RefusedError

_MOST_NUMBERS_LISTED = 20


def verify(store: Store, seal: str | None) -> Verification:
    problems: list[Problem] = []
    events, head = _check_chain(store, seal, problems)
    taken = _last_number(store, problems)
    numbers: list[str] = []
    prefix = Contract.id_for("")
    ids = sorted(store.recorder.select_stream_ids())
    for batch in batches([id for id in ids if id.startswith(ArchivedFile.id_for(""))], 50):
        problems += _file_problems(store, [id.partition(":")[2] for id in batch])
    for held, found in store.spread(store, check_contracts, list(batches([id for id in ids if id.startswith(prefix)]))):
        numbers += held
        problems += found
    problems += _number_problems(numbers, taken, _last_number(store, []))
    return Verification(ok=not problems, events=events, invoices=len(numbers), seal=head, problems=tuple(problems))


def seal(store: Store) -> str:
    problems: list[Problem] = []
    head = _check_chain(store, None, problems)[1]
    if problems:
        raise RefusedError(f"The store is not sealed, because its chain is broken. {problems[0].message} Run `verify`.")
    return head


def _problem(kind: str, stream: str, version: int, what: str) -> Problem:
    return Problem(kind=kind, message=f"Event {version} of {stream} {what}.", stream=stream, version=version)


def _check_chain(store: Store, seal: str | None, problems: list[Problem]) -> tuple[int, str]:
    """Each link is checked against the stored one before it, so one edit names one event."""
    position, digest, events, sealed = 0, "", 0, False
    versions: Counter[str] = Counter()
    while links := store.recorder.select_links(position, 4 * BATCH):
        for link in links:
            if link.position != position + 1:
                lost = f"follows a gap: {link.position - position - 1} event(s) before it were removed from the chain"
                problems.append(_problem("removed", link.stream, link.version, lost))
            elif link.event and next_digest(digest, link.event) != link.digest:
                problems.append(_problem("edited", link.stream, link.version, f"({link.event.topic}) was edited"))
            gone = [*range(versions[link.stream] + 1, link.version), *([] if link.event else [link.version])]
            problems += (_problem("removed", link.stream, version, "was removed") for version in gone[:BATCH])
            position, digest, versions[link.stream] = link.position, link.digest, link.version
            events += link.event is not None
            sealed |= f"{position}:{digest}" == seal
    for stream, version in store.recorder.select_unlinked():
        problems.append(_problem("inserted", stream, version, "is not in the chain: it was inserted"))
    if seal is not None and not sealed:
        length = int(seal.partition(":")[0])
        how = f"ends after {position}: its end was cut off" if position < length else "differs: it was rewritten"
        problems.append(Problem(kind="seal", message=f"The seal covers {length} events, and this store's chain {how}."))
    return events, f"{position}:{digest}"


def _last_number(store: Store, problems: list[Problem]) -> int | None:
    try:
        return store.load(NumberRange, NumberRange.NAME).last
    except Exception as error:
        problems.append(unreadable(NumberRange.id_for(NumberRange.NAME), error))
        return None


def _file_problems(store: Store, names: list[str]) -> Iterator[Problem]:
    contents = store.files(names)
    for name in names:
        try:
            if not store.load(ArchivedFile, name).is_of(contents.get(name)):
                yield Problem(
                    kind="file",
                    message=f"The archived file {name} was changed or removed.",
                    stream=ArchivedFile.id_for(name),
                )
        except Exception as error:
            yield unreadable(ArchivedFile.id_for(name), error)


def _number_problems(numbers: list[str], taken_before: int | None, taken_after: int | None) -> Iterator[Problem]:
    """A run may issue invoices meanwhile, so numbers between the two readings of the range prove nothing."""
    counts = Counter(numbers)
    regular = {number for number in counts if number.removeprefix("WK-").isdecimal()}
    highest = max(map(counter_of, regular), default=0)
    expected = map(invoice_number, range(1, (len(counts) if taken_before is None else taken_before) + 1))
    findings = {
        "are missing": list(islice((number for number in expected if number not in counts), _MOST_NUMBERS_LISTED)),
        "stand more than once": [number for number, count in counts.items() if count > 1],
        "were never taken": [
            n for n in counts if n not in regular or counter_of(n) > (highest if taken_after is None else taken_after)
        ],
    }
    for what, found in findings.items():
        if found:
            yield Problem(kind="numbers", message=f"Invoice numbers {what}: {', '.join(found[:_MOST_NUMBERS_LISTED])}.")
