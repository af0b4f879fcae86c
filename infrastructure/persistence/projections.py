"""The adapter for the port `Projections`."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import TypeVar
from uuid import uuid4

from eventsourcing.persistence import PersistenceError

from waermekonto.application.ports.projections import (
    Cell,
    Cells,
    Filter,
    Found,
    NotWritableError,
    Projected,
    Query,
    Tracking,
)
from waermekonto.application.shortcuts.remembered import remembered
from waermekonto.application.storage.store import Store, batches
from waermekonto.domain.kernel.errors import StoreError
from waermekonto.infrastructure.persistence.listing import Selection, condition
from waermekonto.infrastructure.persistence.schema import PROJECTED_TABLES, TASK_TABLES, Table
from waermekonto.infrastructure.persistence.sql import SqlRecorder, marks
from waermekonto.infrastructure.persistence.transactions import Transaction
from waermekonto.infrastructure.persistence.waiting import UNANNOUNCED_SECONDS

T = TypeVar("T")

_TRACKING = "SELECT layout, build, position FROM projection_tracking WHERE id = ?"
_CACHE_KIBIBYTES = 48 * 1024
_LISTS, _TASKS = 1, 2
"""The rows of `projection_tracking`."""


class SqlProjections:
    """Implements `Projections` in the store's own database.

    Its writers wait for one another on their row of `projection_tracking`. On PostgreSQL they hold up nobody else.
    That row's `edition` is new whenever a table changes, so a process can keep a list's count and sums until then.
    """

    def __init__(self, store: Store, key: int = _LISTS, tables: Sequence[Table] = PROJECTED_TABLES) -> None:
        assert isinstance(store.recorder, SqlRecorder)
        self._database = store.recorder
        self._store = store
        self._key = key
        self._tables = {table.name: table for table in tables}
        self._states = tables[0].name

    def of_tasks(self) -> "SqlProjections":
        return SqlProjections(self._store, _TASKS, TASK_TABLES)

    def tracking(self) -> Tracking | None:
        return next((Tracking(*row) for row in self._database.select(_TRACKING, self._key)), None)

    def is_current(self, layout: int, day: str) -> bool:
        rows = self._database.select(
            "SELECT (SELECT max(position) FROM chain) > position, "
            f"(SELECT min(stale_on) FROM {self._states}) <= ?, (SELECT max(worked_out_on) FROM {self._states}) > ? "
            "FROM projection_tracking WHERE id = ? AND layout = ?",
            day,
            day,
            self._key,
            layout,
        )
        return bool(rows) and not any(rows[0])

    def begin_anew(self, layout: int, instead_of: Tracking | None) -> Tracking:
        with self._writing() as (transaction, present):
            if present.build not in ("", instead_of and instead_of.build):
                return present
            for table in self._tables:
                transaction.change(f"DELETE FROM {table}")
            self._new_edition(transaction)
            build = uuid4().hex
            transaction.change(
                "UPDATE projection_tracking SET layout = ?, build = ?, position = 0 WHERE id = ?",
                layout,
                build,
                self._key,
            )
            return Tracking(layout, build, 0)

    def changes(self, after: int) -> dict[str, int]:
        rows = self._database.select(
            "SELECT stream, max(position) FROM chain WHERE position > ? GROUP BY stream", after
        )
        return {row[0]: row[1] for row in rows}

    def positions(self, contracts: Sequence[str]) -> dict[str, int]:
        with self._database.unlocked(writing=False) as transaction:
            return _positions(transaction, self._states, contracts)

    def stale(self, day: str, most: int | None = None) -> list[str]:
        rows = self._database.select(
            f"SELECT contract FROM {self._states} WHERE stale_on <= ? "
            f"UNION ALL SELECT contract FROM {self._states} WHERE worked_out_on > ?"
            + ("" if most is None else f" LIMIT {most:d}"),
            day,
            day,
        )
        return [contract for (contract,) in rows]

    def save(self, tracking: Tracking, position: int, contracts: Sequence[Projected]) -> None:
        with self._writing() as (transaction, present), self._large_cache(transaction):
            saved = _positions(transaction, self._states, [each.contract for each in contracts])
            newer = [each for each in contracts if saved.get(each.contract, 0) <= position]
            if present.build != tracking.build or not newer:
                return
            states = {each.contract: [(each.contract, position, each.worked_out_on, each.stale_on)] for each in newer}
            for table in self._tables:
                rows = {each.contract: each.rows.get(table, ()) for each in newer}
                self._replace(transaction, table, states if table == self._states else rows, has_rows=bool(saved))
            self._new_edition(transaction)

    def _replace(
        self, transaction: Transaction, table: str, rows: Mapping[str, Sequence[Cells]], *, has_rows: bool
    ) -> None:
        """Give some contracts these rows. Writing costs more than reading, so any that has them is left alone."""
        old: defaultdict[str, set[Cells]] = defaultdict(set)
        if has_rows:
            for row in transaction.rows(f"SELECT * FROM {table} WHERE contract IN ({marks(list(rows))})", *rows):
                old[row[0]].add(tuple(row))
        changed = [name for name, own in rows.items() if name not in old or old[name] != set(map(tuple, own))]
        if outdated := [name for name in changed if name in old]:
            transaction.change(f"DELETE FROM {table} WHERE contract IN ({marks(outdated)})", *outdated)
        self._database.insert(transaction, table, [row for name in changed for row in rows[name]])

    @contextmanager
    def _large_cache(self, transaction: Transaction) -> Iterator[None]:
        """Keep SQLite from writing a page of an index anew for each row that goes into it."""
        if self._database.dialect != "sqlite":
            yield
            return
        ((usual,),) = transaction.select("PRAGMA cache_size")
        transaction.change(f"PRAGMA cache_size = -{_CACHE_KIBIBYTES}")
        try:
            yield
        finally:
            transaction.change(f"PRAGMA cache_size = {usual:d}")

    def _new_edition(self, transaction: Transaction) -> None:
        transaction.change("UPDATE projection_tracking SET edition = ? WHERE id = ?", uuid4().hex, self._key)

    def advance(self, tracking: Tracking, position: int) -> None:
        with self._writing() as (transaction, present):
            if present.build == tracking.build and present.position < position:
                transaction.change("UPDATE projection_tracking SET position = ? WHERE id = ?", position, self._key)

    def select(self, query: Query, read: Callable[[Cells], T]) -> Found[T]:
        named = [*query.order, *query.key, *query.sums, *(each.column for each in query.filters)]
        self._require_columns(query.table, *named)
        with self._database.unlocked(writing=False) as transaction:
            selection = Selection(transaction, self._database.dialect, self._tables[query.table], query)
            if selection.is_narrow:
                return selection.found(selection.totals(), read)
            edition = transaction.select("SELECT edition FROM projection_tracking WHERE id = ?", self._key)
            question = (query.table, frozenset(query.filters), tuple(query.sums))
            return selection.found(remembered(self._store, question, edition, selection.totals), read)

    def rows_of(self, table: str, contracts: Sequence[str]) -> Sequence[Cells]:
        self._require_columns(table, "contract")
        return self._database.select(f"SELECT * FROM {table} WHERE contract IN ({marks(contracts)})", *contracts)

    def count_by(self, table: str, columns: Sequence[str], only: Filter) -> dict[tuple[Cell, ...], int]:
        self._require_columns(table, *columns, only.column)
        named = ", ".join(columns)
        wanted, values = condition(only)
        counting = f"SELECT {named}, count(*) FROM {table} WHERE {wanted} GROUP BY {named}"
        return {tuple(row[:-1]): row[-1] for row in self._database.select(counting, *values)}

    def _require_columns(self, table: str, *named: str) -> None:
        if not set(named).issubset(self._tables[table].column_names):
            raise ValueError("a query names only its table's columns")

    @contextmanager
    def _writing(self) -> Iterator[tuple[Transaction, Tracking]]:
        # The tables are written for the sake of a reader, who makes no store and does not queue behind a long write.
        if self._database.is_missing():
            raise NotWritableError
        try:
            with self._database.unlocked(writing=True, patience=UNANNOUNCED_SECONDS) as transaction:
                transaction.change(
                    "INSERT INTO projection_tracking VALUES (?, 0, '', 0, '') "
                    "ON CONFLICT (id) DO UPDATE SET id = excluded.id",
                    self._key,
                )
                yield transaction, Tracking(*transaction.select(_TRACKING, self._key)[0])
        except (PersistenceError, StoreError) as error:
            raise NotWritableError from error


def _positions(transaction: Transaction, states: str, contracts: Sequence[str]) -> dict[str, int]:
    saved = f"SELECT contract, position FROM {states} WHERE contract IN"
    return {
        row[0]: row[1] for part in batches(contracts) for row in transaction.select(f"{saved} ({marks(part)})", *part)
    }
