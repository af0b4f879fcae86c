"""Checking that each contract's invoices, copies, look-ups and bookmark follow from its events."""

from collections.abc import Callable, Iterator, Sequence

from attrs import Factory, astuple, frozen
from eventsourcing.persistence import StoredEvent
from pendulum import Date

from waermekonto.application.audit.verify_days import FutureDays
from waermekonto.application.audit.verify_handovers import check_handovers
from waermekonto.application.ledgers.checkpointing import wrong_checkpoints
from waermekonto.application.results import Problem
from waermekonto.application.shortcuts.checkpoints import ReplayCheckpoint
from waermekonto.application.shortcuts.reference_data import shared_stream
from waermekonto.application.storage.late_lookups import is_complete
from waermekonto.application.storage.lookups import By, Lookup, lookups_of, mandate_lookups
from waermekonto.application.storage.store import Store
from waermekonto.domain.billing.recomputing import reissued
from waermekonto.domain.contracts.contract import Contract
from waermekonto.domain.contracts.customer import Customer
from waermekonto.domain.contracts.settling import recompute
from waermekonto.domain.kernel.errors import RefusedError
from waermekonto.domain.kernel.facts import Fact
from waermekonto.domain.kernel.messages import Message, Worded, say, several, worded
from waermekonto.domain.kernel.streams import Event, Stream, holds_facts
from waermekonto.domain.settlement.invoice import Invoice
from waermekonto.domain.settlement.rules import UnknownRulesError


def unreadable(stream: str, error: Exception) -> Problem:
    """Return the problem of a stream that cannot be replayed. Events that were tampered with can fail in any way."""
    message = Message("audit.unreadable", stream=stream, error=type(error).__name__, cause=error)
    return Problem(kind="unreadable", message=message, stream=stream)


def refuse_newer_rules(problems: Sequence[Problem]) -> list[Problem]:
    """Raise RefusedError if bills of unknown rules are all that stands against some events, which is no damage.

    Otherwise return the problems, with the damage first: an edit may have changed the version too.
    """
    unknown = [problem for problem in problems if problem.kind == "rules"]
    others = [problem for problem in problems if problem.kind != "rules"]
    if unknown and all(problem.kind == "seal" for problem in others):
        raise RefusedError(several(problem.message for problem in (unknown[0], *others)))
    return [*others, *unknown]


@frozen
class Findings:
    """What the check of a batch of streams has found."""

    future: FutureDays
    numbers: list[str] = Factory(list)
    """Those of its invoices."""
    problems: list[Problem] = Factory(list)
    warnings: list[Worded] = Factory(list)


def check_other_streams(store: Store, ids: Sequence[str], *, today: Date) -> Findings:
    """Return what is dated in the future in streams that are no contracts, and the mandates without a look-up."""
    try:
        streams = store.load_by_id(list(filter(holds_facts, ids)))
        future = FutureDays.of(streams, today)
    except Exception:
        # Only an edit makes a stream unreadable, and the hash chain names that.
        return Findings(FutureDays())
    return Findings(future, problems=list(_mandate_problems(store, streams)))


def _mandate_problems(store: Store, streams: Sequence[Stream]) -> Iterator[Problem]:
    """Until these look-ups are marked as complete, none is missed: the first import that needs them adds them."""
    customers = [stream for stream in streams if isinstance(stream, Customer)]
    owners = {lookup: customer.id for customer in customers for lookup in mandate_lookups(customer)}
    if owners and is_complete(store, By.MANDATE):
        yield from _absent(store, owners)


def check_contracts(store: Store, ids: Sequence[str], *, today: Date) -> Findings:
    """Return the invoice numbers that these contracts hold, and what is wrong with them."""
    contracts: dict[str, Contract] = {}
    problems: list[Problem] = []
    shared: dict[str, Stream] = {}
    checked: dict[int, Fact] = {}
    bookmarks = store.recorder.select_bookmarks(ids)
    stored: dict[str, list[StoredEvent]] = {id: [] for id in ids}
    for event in store.recorder.select_streams(ids):
        stored[str(event.originator_id)].append(event)
    numbers: list[str] = []
    every_event: list[Event] = []
    for id, rows in stored.items():
        try:
            events = [store.decode(row) for row in rows]
            contract = Contract.replayed(id.partition(":")[2], events)
            numbers += list(contract.invoices)
            every_event += events
            problems += invoice_problems(contract, store.mapper.encode)
            problems += _copy_problems(store, contract, shared, checked)
            problems += _bookmark_problems(store, contract, events, bookmarks.get(id))
            contracts[contract.name] = contract
        except Exception as error:
            problems.append(unreadable(id, error))
    problems += _lookup_problems(store, every_event)
    problems += _checkpoint_problems(store, contracts, every_event)
    findings = Findings(FutureDays.of(contracts.values(), today), numbers, problems)
    try:
        for found in check_handovers(store, contracts):
            if isinstance(found, Problem):
                problems.append(found)
            else:
                findings.warnings.append(worded(found))
    except Exception as error:
        findings.warnings.append(say("mistakes.handovers-unchecked", cause=error))
    return findings


def invoice_problems(contract: Contract, encode: Callable[[object], bytes] | None = None) -> Iterator[Problem]:
    """Recompute each invoice from the contract's own events and under its own rules. Labels are not compared."""
    for number, invoice in contract.invoices.items():
        try:
            again = reissued(contract, invoice, recompute(contract, invoice.bill).bill)
        except UnknownRulesError as error:
            yield Problem(kind="rules", message=error.message, stream=contract.id)
        except (RefusedError, LookupError) as error:
            message = Message("audit.invoice-not-recomputable", number=number, stream=contract.id, cause=error)
            yield Problem(kind="invoice", message=message, stream=contract.id)
        else:
            if not _same(again, invoice, encode):
                message = Message(
                    "audit.invoice-differs", number=number, stream=contract.id, gross=again.gross, stated=invoice.gross
                )
                yield Problem(kind="invoice", message=message, stream=contract.id)


def _same(again: Invoice, stored: Invoice, encode: Callable[[object], bytes] | None) -> bool:
    """Whether every field is equal, also those that `==` leaves out. Comparing the encoded bytes is faster."""
    return (encode is not None and encode(again) == encode(stored)) or astuple(again) == astuple(stored)


def _copy_problems(
    store: Store, contract: Contract, shared: dict[str, Stream], checked: dict[int, Fact]
) -> Iterator[Problem]:
    for log, fact in contract.applied.items():
        if id(fact) in checked:
            continue
        if log not in shared or len(shared[log].log(log)) < fact.serial:
            shared[log] = store.load(*shared_stream(log))
        originals = shared[log].log(log)
        original = originals[fact.serial] if fact.serial <= len(originals) else None
        if original is None or original != fact or fact.known_on not in (original.known_on, *originals.redated_days):
            message = Message("audit.copy-differs", stream=contract.id, serial=fact.serial, log=log, source=fact.source)
            yield Problem(kind="invoice", message=message, stream=contract.id)
        else:
            checked[id(fact)] = fact


def _bookmark_problems(store: Store, contract: Contract, events: list[Event], text: str | None) -> Iterator[Problem]:
    if text is None:
        return
    mark = store.mapper.decode(text.encode(), ReplayCheckpoint)
    unbilled = mark.billed.without(billed.invoice.period for billed in contract.heat_bills)
    if unbilled or mark.version >= contract.version or not all(map(mark.passes, events[: mark.version])):
        message = Message("audit.bookmark-wrong", stream=contract.id)
        yield Problem(kind="bookmark", message=message, stream=contract.id)


def _checkpoint_problems(store: Store, contracts: dict[str, Contract], events: list[Event]) -> Iterator[Problem]:
    try:
        for name in wrong_checkpoints(store, contracts, events):
            stream = Contract.id_for(name)
            yield Problem(kind="bookmark", message=Message("audit.bookmark-wrong", stream=stream), stream=stream)
    except Exception as error:
        # An edit of a checkpoint, or of a stream that its terms come from, must not hide the other problems.
        yield unreadable("bookmarks", error)


def _lookup_problems(store: Store, events: list[Event]) -> Iterator[Problem]:
    owners = {lookup: event.originator_id for event in events for lookup in lookups_of(event)}
    return _absent(store, owners)


def _absent(store: Store, owners: dict[Lookup, str]) -> Iterator[Problem]:
    for lookup in sorted(store.recorder.select_absent(list(owners))):
        message = Message("audit.lookup-missing", by=str(lookup.by), key=lookup.key)
        yield Problem(kind="lookup", message=message, stream=owners[lookup])
