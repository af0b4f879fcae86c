"""Checking that each contract's invoices, copies, look-ups and bookmark follow from its events."""

from collections.abc import Callable, Iterator, Sequence

from attrs import astuple
from eventsourcing.persistence import StoredEvent

from waermekonto.application.results import Problem
from waermekonto.application.shortcuts.checkpoints import ReplayCheckpoint
from waermekonto.application.shortcuts.reference_data import shared_stream
from waermekonto.application.storage.lookups import lookups_of
from waermekonto.application.storage.store import Store
from waermekonto.domain.contracts.contract import Contract
from waermekonto.domain.kernel.errors import RefusedError
from waermekonto.domain.kernel.facts import Fact
from waermekonto.domain.kernel.streams import Event, Stream


def unreadable(stream: str, error: Exception) -> Problem:
    # Events that were tampered with can fail in any way, and the check must go on to the others.
    return Problem(
        kind="unreadable", message=f"{stream} cannot be replayed ({type(error).__name__}: {error}).", stream=stream
    )


def check_contracts(store: Store, ids: Sequence[str]) -> tuple[list[str], list[Problem]]:
    """Return the invoice numbers that these contracts hold, and what is wrong with them."""
    problems, shared, checked = list[Problem](), dict[str, Stream](), dict[int, Fact]()
    bookmarks = store.recorder.select_bookmarks(ids)
    stored: dict[str, list[StoredEvent]] = {id: [] for id in ids}
    for event in store.recorder.select_streams(ids):
        stored[str(event.originator_id)].append(event)
    numbers, every_event = [], list[Event]()
    for id, rows in stored.items():
        try:
            events = [store.decode(row) for row in rows]
            contract = Contract.replayed(id.partition(":")[2], events)
            numbers += list(contract.invoices)
            every_event += events
            problems += invoice_problems(contract, store.mapper.encode)
            problems += _copy_problems(store, contract, shared, checked)
            problems += _bookmark_problems(store, contract, events, bookmarks.get(id))
        except Exception as error:
            problems.append(unreadable(id, error))
    problems += _lookup_problems(store, every_event)
    return numbers, problems


def invoice_problems(contract: Contract, encode: Callable[[object], object] = id) -> Iterator[Problem]:
    """Recompute each invoice from the contract's own events. What `encode` finds equal needs no closer look."""
    for number, invoice in contract.invoices.items():
        try:
            again = contract.reissued(invoice, contract.recompute(invoice.bill).bill)
            same = encode(again) == encode(invoice) or astuple(again) == astuple(invoice)
            fault = None if same else f"recomputes differently ({again.gross} gross; it states {invoice.gross})"
        except (RefusedError, LookupError) as error:
            fault = f"cannot be recomputed from its inputs ({error})"
        if fault:
            yield Problem(kind="invoice", message=f"Invoice {number} of {contract.id} {fault}.", stream=contract.id)


def _copy_problems(
    store: Store, contract: Contract, shared: dict[str, Stream], checked: dict[int, Fact]
) -> Iterator[Problem]:
    for log, fact in contract.applied.items():
        if id(fact) in checked:
            continue
        if log not in shared or len(shared[log].log(log)) < fact.serial:
            shared[log] = store.load(*shared_stream(log))
        originals = shared[log].log(log)
        if len(originals) < fact.serial or (originals[fact.serial], originals[fact.serial].known_on) != (
            fact,
            fact.known_on,
        ):
            message = f"{contract.id} applied entry {fact.serial} of {log} ({fact.source}), which now reads otherwise."
            yield Problem(kind="invoice", message=message, stream=contract.id)
        else:
            checked[id(fact)] = fact


def _bookmark_problems(store: Store, contract: Contract, events: list[Event], text: str | None) -> Iterator[Problem]:
    if text is None:
        return
    mark = store.mapper.decode(text.encode(), ReplayCheckpoint)
    unbilled = mark.billed.without(billed.invoice.period for billed in contract.billed.values())
    if unbilled or mark.version >= contract.version or not all(map(mark.passes, events[: mark.version])):
        message = f"The bookmark of {contract.id} passes over too much. Empty the table `bookmarks`; nothing is lost."
        yield Problem(kind="bookmark", message=message, stream=contract.id)


def _lookup_problems(store: Store, events: list[Event]) -> Iterator[Problem]:
    owners = {lookup: event.originator_id for event in events for lookup in lookups_of(event)}
    for lookup in sorted(store.recorder.select_absent(list(owners))):
        message = f"The look-up of {lookup.by} {lookup.key} is missing. Empty the table `lookups` to have it rebuilt."
        yield Problem(kind="lookup", message=message, stream=owners[lookup])
