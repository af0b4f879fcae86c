"""Saving an import beside other writers. Only the contracts that they have changed meanwhile are decided again."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence, Set
from itertools import chain
from typing import Any, cast

from attrs import evolve, frozen
from eventsourcing.persistence import StoredEvent

from waermekonto.application.imports.offered import OfferedRows
from waermekonto.application.imports.parts import holders_by_key
from waermekonto.application.results import NewValue, Transaction
from waermekonto.application.storage.lookups import Lookup
from waermekonto.application.storage.retrying import OvertakenError
from waermekonto.application.storage.store import BATCH, Recorder, Store, batches
from waermekonto.application.storage.writes import EventRow, Writes, checkpoint_key
from waermekonto.domain.kernel.recording import Recording


@frozen(kw_only=True)
class Decision:
    """What some rows come to, encoded and ready to be saved."""

    recording: Recording
    writes: Writes
    encoded_apart: Iterable[Writes]
    """Further writes, whose facts the recording need not hold. Those of a big import are in a spool."""
    contracts: Set[str]
    """Those whose bills the new facts may affect."""
    values: tuple[NewValue, ...]
    unmatched: tuple[Transaction, ...]

    def all_writes(self) -> Iterator[Writes]:
        """Yield all that is to be saved."""
        return chain([self.writes], self.encoded_apart)


DecideRows = Callable[[Store, OfferedRows[Any]], Decision]


def save_import(store: Store, decision: Decision, rows: OfferedRows[Any], decide: DecideRows) -> Decision:
    """Save a decision in one transaction, and return it as it was saved.

    Raises OvertakenError if another writer's changes cannot be kept apart, so that all rows must be decided again.
    """
    try:
        _write(store, decision)
    except OvertakenError as overtaken:
        if rows.unkeyed:
            # A bank's booking does not say which contract it is for.
            raise
        holders = holders_by_key(store, rows)
        seen = _versions_seen(decision)
        # Nobody else can write now, so the few contracts that are decided again cannot change once more.
        with overtaken.reserve():
            mended = _mended(store, decision, seen, rows, holders, decide)
            if mended is None:
                raise
            _write(store, mended)
        return mended
    return decision


def _write(store: Store, decision: Decision) -> None:
    if any(each.events for each in decision.all_writes()):
        store.recorder.write(each for each in decision.all_writes() if each.events or each.lookups)


def _mended(
    store: Store,
    whole: Decision,
    seen: Mapping[str, int],
    rows: OfferedRows[Any],
    holders: Mapping[str, Sequence[str]],
    decide: DecideRows,
) -> Decision | None:
    """Return a decision in which the changed contracts' share is replaced, or None if that share is not clear."""
    changed = {
        stream
        for ids in batches(list(seen))
        for stream, version in store.recorder.select_versions(ids).items()
        if version != seen[stream]
    }
    names = {stream.partition(":")[2] for stream in changed}
    if not 0 < len(names) <= BATCH:
        return None
    own = rows.only(key for key in rows.keys if not names.isdisjoint(holders.get(key, [key])))
    # Deciding their rows as things stood shows what they have added to the events, the counts and the warnings.
    old = decide(Store(cast(Recorder, _AsSeen(store.recorder, seen)), store.mapper), own)
    streams = _versions_seen(old).keys()
    is_a_share = (
        not old.recording.faults
        and changed <= streams
        and _events(old, streams) == _events(whole, streams)
        and Counter(old.recording.warnings) <= Counter(whole.recording.warnings)
    )
    if not is_a_share:
        return None
    new = decide(store, own)
    if new.recording.faults:
        return None
    return evolve(
        whole,
        recording=_exchanged(whole.recording, old.recording, new.recording),
        writes=Writes(),
        encoded_apart=_Mended(whole, streams, {lookup for each in old.all_writes() for lookup in each.lookups}, new),
        contracts=whole.contracts | new.contracts,
    )


def _versions_seen(decision: Decision) -> dict[str, int]:
    """Return the version that each stream had when its new events were decided."""
    seen: dict[str, int] = {}
    for writes in decision.all_writes():
        for event in writes.events:
            seen.setdefault(event.originator_id, event.originator_version - 1)
    return seen


def _events(decision: Decision, streams: Set[str]) -> list[EventRow]:
    return sorted(
        event for writes in decision.all_writes() for event in writes.events if event.originator_id in streams
    )


@frozen
class _Mended:
    """The writes of a decision, with new ones in place of the events of some streams and of their look-ups."""

    whole: Decision
    streams: Set[str]
    lookups: Set[Lookup]
    new: Decision

    def __iter__(self) -> Iterator[Writes]:
        outdated = {checkpoint_key(stream.partition(":")[2]) for stream in self.streams}
        for writes in self.whole.all_writes():
            yield evolve(
                writes,
                events=[event for event in writes.events if event.originator_id not in self.streams],
                lookups=[lookup for lookup in writes.lookups if lookup not in self.lookups],
                bookmarks={key: text for key, text in writes.bookmarks.items() if key not in outdated},
            )
        yield from self.new.all_writes()


def _exchanged(whole: Recording, old: Recording, new: Recording) -> Recording:
    """Return the counts and warnings with one share in place of another."""
    kept = Counter(whole.warnings) - Counter(old.warnings)
    return evolve(
        whole,
        warnings=[*kept.elements(), *new.warnings],
        recorded=[*whole.recorded, *new.recorded],
        new=whole.new - old.new + new.new,
        unchanged=whole.unchanged - old.unchanged + new.unchanged,
        passed_over=whole.passed_over - old.passed_over + new.passed_over,
    )


@frozen(eq=False)
class _AsSeen:
    """Stands in for a recorder, and hides the events that some streams have got after a version."""

    real: Recorder
    versions: Mapping[str, int]

    def __getattr__(self, name: str) -> Any:
        return getattr(self.real, name)

    def select_streams(self, ids: Sequence[str]) -> Sequence[StoredEvent]:
        return [
            event
            for event in self.real.select_streams(ids)
            if event.originator_version <= self.versions.get(str(event.originator_id), event.originator_version)
        ]

    def select_versions(self, ids: Sequence[str]) -> dict[str, int]:
        return {stream: self.versions.get(stream, now) for stream, now in self.real.select_versions(ids).items()}

    def select_bookmarks(self, streams: Sequence[str]) -> dict[str, str]:
        # A checkpoint may rest on the hidden events.
        return {}

    def close(self) -> None:
        """Do nothing: the real recorder stays open."""
