"""Saving an import beside other writers. Only the contracts that they have changed meanwhile are decided again."""

from collections import Counter
from collections.abc import Callable, Mapping, Sequence, Set
from typing import Any, cast

from attrs import evolve, frozen
from eventsourcing.persistence import StoredEvent

from waermekonto.application.results import NewValue, Transaction
from waermekonto.application.shortcuts.reading_parts import holders_of
from waermekonto.application.shortcuts.reading_rows import ReadingRow
from waermekonto.application.storage.retrying import OvertakenError
from waermekonto.application.storage.store import BATCH, Recorder, Store, batches
from waermekonto.application.storage.writes import EventRow, Writes
from waermekonto.domain.kernel.recording import Recording
from waermekonto.domain.supply.meters import meter_key


@frozen(kw_only=True)
class Decision:
    """What some rows come to, encoded and ready to be saved."""

    recording: Recording
    writes: Sequence[Writes]
    encoded_apart: Sequence[Writes]
    """Those of the writes whose facts the recording does not hold."""
    contracts: Set[str]
    """Those whose bills the new facts may affect."""
    values: tuple[NewValue, ...]
    unmatched: tuple[Transaction, ...]


DecideRows = Callable[[Store, Sequence[Any]], Decision]


def save_import(store: Store, decision: Decision, rows: Sequence[Any], decide: DecideRows) -> Decision:
    """Save a decision in one transaction, and return it as it was saved.

    Raises OvertakenError if another writer's changes cannot be kept apart, so that all rows must be decided again.
    """
    try:
        _write(store, decision)
    except OvertakenError as overtaken:
        owners = _owners(store, rows)
        if owners is None:
            raise
        # Nobody else can write now, so the few contracts that are decided again cannot change once more.
        with overtaken.reserve():
            mended = _mended(store, decision, rows, owners, decide)
            if mended is None:
                raise
            _write(store, mended)
        return mended
    return decision


def _write(store: Store, decision: Decision) -> None:
    if any(each.events for each in decision.writes):
        store.recorder.write([each for each in decision.writes if each.events or each.lookups])


def _owners(store: Store, rows: Sequence[Any]) -> list[Sequence[str]] | None:
    """Return the contracts that each row may be for, or None if a row does not say, as a bank's booking does not."""
    holders = holders_of(store, [row for row in rows if isinstance(row, ReadingRow)])
    # One tuple for each contract, since there may be a million rows.
    named: dict[str, tuple[str]] = {}
    owners: list[Sequence[str]] = []
    for row in rows:
        name = getattr(row, "contract", None)
        if name:
            owners.append(named.setdefault(name, (name,)))
        elif isinstance(row, ReadingRow):
            owners.append(holders.get(meter_key(row.meter or ""), ()))
        else:
            return None
    return owners


def _mended(
    store: Store, whole: Decision, rows: Sequence[Any], owners: Sequence[Sequence[str]], decide: DecideRows
) -> Decision | None:
    """Return a decision in which the changed contracts' share is replaced, or None if that share is not clear."""
    seen = _versions_seen(whole)
    changed = {
        stream
        for ids in batches(list(seen))
        for stream, version in store.recorder.select_versions(ids).items()
        if version != seen[stream]
    }
    names = {stream.partition(":")[2] for stream in changed}
    if not 0 < len(names) <= BATCH:
        return None
    own = [row for row, candidates in zip(rows, owners, strict=True) if not names.isdisjoint(candidates)]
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
        writes=[*_without(whole.writes, old, streams), *new.writes],
        encoded_apart=[*whole.encoded_apart, *new.encoded_apart],
        contracts=whole.contracts | new.contracts,
    )


def _versions_seen(decision: Decision) -> dict[str, int]:
    """Return the version that each stream had when its new events were decided."""
    seen: dict[str, int] = {}
    for writes in decision.writes:
        for event in writes.events:
            seen.setdefault(event.originator_id, event.originator_version - 1)
    return seen


def _events(decision: Decision, streams: Set[str]) -> list[EventRow]:
    return sorted(event for writes in decision.writes for event in writes.events if event.originator_id in streams)


def _without(all_writes: Sequence[Writes], share: Decision, streams: Set[str]) -> list[Writes]:
    lookups = {lookup for writes in share.writes for lookup in writes.lookups}
    return [
        evolve(
            writes,
            events=[event for event in writes.events if event.originator_id not in streams],
            lookups=[lookup for lookup in writes.lookups if lookup not in lookups],
        )
        for writes in all_writes
    ]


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

    def close(self) -> None:
        """Do nothing: the real recorder stays open."""
