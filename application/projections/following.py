"""Bringing the tables up to the last event, before a list is read. No command that records anything waits for this.

Any number of processes may do it at once. Each reads the changes first and the contracts after, so rows hold at least
the events up to the position that they are saved with, and rows of a later position are never replaced.
"""

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from itertools import islice
from typing import Literal

from attrs import frozen
from pendulum import Date

from waermekonto.application.context import Context
from waermekonto.application.ports.formats import has_tables_of
from waermekonto.application.ports.projections import NotWritableError, Projected, Projections, Tracking
from waermekonto.application.projections.projecting import project
from waermekonto.application.projections.rows import LAYOUT
from waermekonto.application.storage.lookups import By
from waermekonto.application.storage.store import BATCH, Store, batches
from waermekonto.domain.archive import DOCUMENT_ENDINGS, ArchivedFile
from waermekonto.domain.contracts.contract import Contract
from waermekonto.domain.contracts.customer import Customer
from waermekonto.domain.disclosures.supplier import SupplierBook
from waermekonto.domain.indices.series import IndexSeries
from waermekonto.domain.receivables.interest import BASE_RATE
from waermekonto.domain.settings import SettingsBook

_FIRST_FORMAT = 2
"""The store format that brought the tables."""
_MOST_ROUNDS = 3
_PARTS_SAVED_AT_ONCE = 4
"""Each save rewrites much of every index, however few rows it has."""
_MOST_AT_ONCE = 100
"""So many events, and so many contracts whose day has come, are caught up while a clerk waits."""
_SHARED = (
    SettingsBook.id_for(SettingsBook.NAME),
    SupplierBook.id_for(SupplierBook.NAME),
    IndexSeries.id_for(BASE_RATE),
)
"""The streams on which every ledger depends."""


Standing = Literal["current", "behind", "unusable"]


@frozen(kw_only=True)
class Projection:
    """Some tables that follow the events together."""

    tables: Projections
    layout: int
    project: Callable[[Store, Sequence[str]], list[Projected]]
    changed_by: Callable[[Mapping[str, int], Store], dict[str, int]]
    """Returns the contracts that some streams bear on, each with the position of the last such change."""


def catch_up(context: Context, on: Date) -> bool:
    """Catch up the lists of contracts, invoices and open items. Return False if they cannot be used."""
    lists = Projection(
        tables=context.projections, layout=LAYOUT, project=partial(project, on=on), changed_by=_contracts_changed_by
    )
    return follow(context, lists, on)


def catch_up_briefly(context: Context, on: Date) -> Standing:
    """Catch the lists up, unless that would keep a clerk waiting. A server's follower then sees to it."""
    store = context.store
    if not has_tables_of(store, _FIRST_FORMAT):
        return "unusable"
    if context.projections.is_current(LAYOUT, on.isoformat()):
        return "current"
    if len(store.recorder.select_names_after(By.KIND, Contract.KIND, "", BATCH + 1)) <= BATCH:
        return "current" if catch_up(context, on) else "unusable"
    return "behind" if _is_far_behind(context, on) or not catch_up(context, on) else "current"


def _is_far_behind(context: Context, on: Date) -> bool:
    tables = context.projections
    tracking = tables.tracking()
    return (
        tracking is None
        or tracking.layout != LAYOUT
        or context.store.recorder.select_position() - tracking.position > _MOST_AT_ONCE
        or len(tables.stale(on.isoformat(), _MOST_AT_ONCE + 1)) > _MOST_AT_ONCE
        or not tables.changes(tracking.position).keys().isdisjoint(_SHARED)
    )


def follow(context: Context, projection: Projection, on: Date) -> bool:
    """Make the tables hold all that is recorded by now, as of a day. Return False if they cannot be used."""
    if not has_tables_of(context.store, _FIRST_FORMAT):
        return False
    if projection.tables.is_current(projection.layout, on.isoformat()):
        return True
    try:
        return any(_follow(context, projection, on) for _ in range(_MOST_ROUNDS))
    except NotWritableError:
        return False


def _follow(context: Context, projection: Projection, on: Date) -> bool:
    """Follow the changes once. Return False if another process has emptied the tables or changed their day."""
    tables = projection.tables
    tracking = tables.tracking()
    if tracking is None or tracking.layout != projection.layout:
        tracking = tables.begin_anew(projection.layout, tracking)
    changes = tables.changes(tracking.position)
    position = max(changes.values(), default=tracking.position)
    changed_at = projection.changed_by(changes, context.store)
    # Another process, or one that was interrupted, may have done some of them.
    done = tables.positions(list(changed_at))
    names = {name for name, at in changed_at.items() if done.get(name, 0) < at}.union(tables.stale(on.isoformat()))
    if not (names or changes):
        return _is_in_use(projection, tracking)
    parts = context.executor()(context.store, projection.project, list(batches(sorted(names))))
    while projected := [contract for part in islice(parts, _PARTS_SAVED_AT_ONCE) for contract in part]:
        tables.save(tracking, position, projected)
    tables.advance(tracking, position)
    return not tables.stale(on.isoformat(), 1) and _is_in_use(projection, tracking)


def _is_in_use(projection: Projection, tracking: Tracking) -> bool:
    now = projection.tables.tracking()
    return now is not None and (now.layout, now.build) == (projection.layout, tracking.build)


def _contracts_changed_by(changes: Mapping[str, int], store: Store) -> dict[str, int]:
    shared = max(changes.get(stream, 0) for stream in _SHARED)
    changed_at = dict.fromkeys(store.names(Contract), shared) if shared else {}
    documents: dict[str, int] = {}
    for stream, position in changes.items():
        kind, _, name = stream.partition(":")
        if kind in (Contract.KIND, Customer.KIND):
            changed_at[name] = max(position, changed_at.get(name, 0))
        elif kind == ArchivedFile.KIND and position > shared:
            for number in (name.removesuffix(end) for end in DOCUMENT_ENDINGS.values() if name.endswith(end)):
                documents[number] = max(position, documents.get(number, 0))
    for number, names in store.find(By.INVOICE, documents).items():
        changed_at[names[0]] = max(documents[number], changed_at.get(names[0], 0))
    return changed_at
