"""The adapter for the port `Projections`."""

from collections.abc import Callable, Iterator, Sequence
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
from waermekonto.application.storage.store import Store, batches
from waermekonto.domain.kernel.errors import StoreError
from waermekonto.infrastructure.persistence.schema import PROJECTED_TABLES, TASK_TABLES, Table
from waermekonto.infrastructure.persistence.sql import SqlRecorder, marks
from waermekonto.infrastructure.persistence.transactions import Transaction
from waermekonto.infrastructure.persistence.waiting import UNANNOUNCED_SECONDS

T = TypeVar("T")

_TRACKING = "SELECT layout, build, position FROM projection_tracking WHERE id = ?"
_LISTS, _TASKS = 1, 2
"""The rows of `projection_tracking`."""


class SqlProjections:
    """Implements `Projections` in the store's own database.

    Its writers wait for one another on their row of `projection_tracking`. On PostgreSQL they hold up nobody else.
    """

    def __init__(self, store: Store, key: int = _LISTS, tables: Sequence[Table] = PROJECTED_TABLES) -> None:
        assert isinstance(store.recorder, SqlRecorder)
        self._database = store.recorder
        self._store = store
        self._key = key
        self._columns = {table.name: table.column_names for table in tables}
        self._states = tables[0].name

    def of_tasks(self) -> "SqlProjections":
        return SqlProjections(self._store, _TASKS, TASK_TABLES)

    def tracking(self) -> Tracking | None:
        return next((Tracking(*row) for row in self._database.select(_TRACKING, self._key)), None)

    def begin_anew(self, layout: int, instead_of: Tracking | None) -> Tracking:
        with self._writing() as (transaction, present):
            if present.build not in ("", instead_of and instead_of.build):
                return present
            for table in self._columns:
                transaction.change(f"DELETE FROM {table}")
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

    def stale(self, day: str) -> list[str]:
        rows = self._database.select(
            f"SELECT contract FROM {self._states} WHERE stale_on <= ? "
            f"UNION SELECT contract FROM {self._states} WHERE worked_out_on > ?",
            day,
            day,
        )
        return [contract for (contract,) in rows]

    def save(self, tracking: Tracking, position: int, contracts: Sequence[Projected]) -> None:
        with self._writing() as (transaction, present):
            saved = _positions(transaction, self._states, [each.contract for each in contracts])
            newer = [each for each in contracts if saved.get(each.contract, 0) <= position]
            if present.build != tracking.build or not newer:
                return
            names = [each.contract for each in newer]
            for table in self._columns:
                transaction.change(f"DELETE FROM {table} WHERE contract IN ({marks(names)})", *names)
                self._database.insert(transaction, table, [row for each in newer for row in each.rows.get(table, ())])
            states = [(each.contract, position, each.worked_out_on, each.stale_on) for each in newer]
            self._database.insert(transaction, self._states, states)

    def advance(self, tracking: Tracking, position: int) -> None:
        with self._writing() as (transaction, present):
            if present.build == tracking.build and present.position < position:
                transaction.change("UPDATE projection_tracking SET position = ? WHERE id = ?", position, self._key)

    def select(self, query: Query, read: Callable[[Cells], T]) -> Found[T]:
        self._require_columns(query.table, *query.order, *query.sums, *(each.column for each in query.filters))
        source = f"FROM {query.table} WHERE " + " AND ".join(["1 = 1", *map(_condition, query.filters)])
        values = [value for each in query.filters for value in each.values]
        totals = ", ".join(["count(*)", *(f"coalesce(sum({column}), 0)" for column in query.sums)])
        order = ", ".join(f"{column} DESC" if query.descending else column for column in query.order)
        with self._database.unlocked(writing=False) as transaction:
            count, *sums = map(int, transaction.select(f"SELECT {totals} {source}", *values)[0])
            limit = count if query.limit is None else query.limit
            page = f"SELECT * {source} ORDER BY {order} LIMIT ? OFFSET ?"
            return Found(list(map(read, transaction.rows(page, *values, limit, query.offset))), count, sums)

    def count_by(self, table: str, columns: Sequence[str], only: Filter) -> dict[tuple[Cell, ...], int]:
        self._require_columns(table, *columns, only.column)
        named = ", ".join(columns)
        counting = f"SELECT {named}, count(*) FROM {table} WHERE {_condition(only)} GROUP BY {named}"
        return {tuple(row[:-1]): row[-1] for row in self._database.select(counting, *only.values)}

    def _require_columns(self, table: str, *named: str) -> None:
        if not set(named).issubset(self._columns[table]):
            raise ValueError("a query names only its table's columns")

    @contextmanager
    def _writing(self) -> Iterator[tuple[Transaction, Tracking]]:
        # The tables are written for the sake of a reader, who makes no store and does not queue behind a long write.
        if self._database.is_missing():
            raise NotWritableError
        try:
            with self._database.unlocked(writing=True, patience=UNANNOUNCED_SECONDS) as transaction:
                transaction.change(
                    "INSERT INTO projection_tracking VALUES (?, 0, '', 0) "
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


def _condition(wanted: Filter) -> str:
    if wanted.operator == "in":
        return f"{wanted.column} IN ({marks(wanted.values)})" if wanted.values else "1 = 0"
    if wanted.operator == "contains":
        # The two databases name their search functions differently, and LIKE would give `_` a meaning.
        return f"replace({wanted.column}, ?, '') <> {wanted.column}"
    return f"{wanted.column} {wanted.operator} ?"
