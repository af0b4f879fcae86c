"""Reading a page of a projected table, at a cost that hardly depends on the table's length."""

from collections.abc import Callable, Sequence
from operator import itemgetter
from typing import TypeVar

from waermekonto.application.ports.projections import Cell, Cells, Filter, Found, Query
from waermekonto.infrastructure.persistence.schema import WORDS, Dialect, Table
from waermekonto.infrastructure.persistence.sql import marks
from waermekonto.infrastructure.persistence.transactions import Row, Transaction

T = TypeVar("T")

_FEW = 1000
"""A word that so many contracts have at most narrows a search down to those."""
_ALL = 2**31 - 1
_WITH_WORD = f"SELECT contract FROM {WORDS.name} WHERE word >= ? AND word < ?"


class Selection:
    """The rows that pass a query's filters.

    If the filters name a few contracts, their rows are sorted. Or else the index of the order is walked from its nearer
    end. It holds the columns of the filters too, so the rows that are passed over are never fetched.
    """

    def __init__(self, transaction: Transaction, dialect: Dialect, table: Table, query: Query) -> None:
        self._transaction = transaction
        self._dialect = dialect
        self._table = table
        self._query = query
        self._conditions = [condition(each) for each in query.filters]
        self._few = self._few_contracts()

    @property
    def is_narrow(self) -> bool:
        """Whether only a few contracts' rows have to be looked at."""
        return self._few is not None

    def totals(self) -> list[int]:
        """Return the count of the rows, and the query's sums."""
        if self._dialect == "postgres" and not self.is_narrow:
            self._transaction.select("SELECT set_config('enable_seqscan', 'on', true)")
        totals = ", ".join(["count(*)", *(f"coalesce(sum({column}), 0)" for column in self._query.sums)])
        # A list's first partial index holds the amounts too, which SQLite does not weigh.
        partial = (name for name, _, only in self._table.named_indexes if (only, []) in self._conditions)
        source, values = self._source(next(partial, None))
        return list(map(int, self._transaction.select(f"SELECT {totals} FROM {source}", *values)[0]))

    def found(self, totals: Sequence[int], read: Callable[[Cells], T]) -> Found[T]:
        """Return the query's page."""
        query = self._query
        count, *sums = totals
        length = min(count - query.offset, count if query.limit is None else query.limit)
        if length <= 0:
            return Found([], count, sums)
        if self.is_narrow or query.limit is None:
            source, values = self._source()
            page = f"SELECT * FROM {source} ORDER BY {self._order(query.descending)} LIMIT ? OFFSET ?"
            return Found(list(map(read, self._transaction.rows(page, *values, length, query.offset))), count, sums)
        return Found(list(map(read, self._walk(length, count - query.offset - length))), count, sums)

    def _walk(self, length: int, rows_after: int) -> list[Row]:
        query = self._query
        if self._dialect == "postgres":
            self._transaction.select(
                "SELECT set_config('enable_sort', 'off', true), set_config('enable_incremental_sort', 'off', true), "
                "set_config('enable_seqscan', 'off', true)"
            )
        from_the_end = rows_after < query.offset
        source, values = self._source(self._index())
        key = ", ".join(query.key)
        keys = f"SELECT {key} FROM {source} ORDER BY {self._order(query.descending != from_the_end)} LIMIT ? OFFSET ?"
        rows = self._transaction.select(
            f"SELECT * FROM {query.table} WHERE ({key}) IN ({keys})", *values, length, min(rows_after, query.offset)
        )
        places = map(self._table.column_names.index, query.order)
        return sorted(rows, key=itemgetter(*places), reverse=query.descending)

    def _order(self, descending: bool) -> str:
        return ", ".join(f"{column} DESC" if descending else column for column in self._query.order)

    def _source(self, index: str | None = None) -> tuple[str, list[Cell]]:
        """Return what follows FROM, and its parameters."""
        table = self._query.table
        values: list[Cell] = []
        if self._few is not None:
            # The limit keeps a planner from merging the two queries, and walking some other index.
            wanted, values = condition(Filter("contract", "in", self._few))
            table = f"(SELECT * FROM {table} WHERE {wanted} LIMIT {_ALL}) AS few"
        elif index and self._dialect == "sqlite":
            table += f" INDEXED BY {index}"
        where = " AND ".join(["1 = 1", *(text for text, _ in self._conditions)])
        return f"{table} WHERE {where}", values + [value for _, own in self._conditions for value in own]

    def _index(self) -> str | None:
        """Return the name of the first index that has the rows in the query's order."""
        fixed = {each.column for each in self._query.filters if each.operator == "="}
        order = [column for column in self._query.order if column not in fixed]
        for name, columns, only in self._table.named_indexes:
            is_usable = not only or (only, []) in self._conditions
            if is_usable and [column for column in columns if column not in fixed][: len(order)] == order:
                return name
        return None

    def _few_contracts(self) -> tuple[Cell, ...] | None:
        """Return a few contracts among which all rows are, if the filters tell of any."""
        filters = self._query.filters
        for each in filters:
            if (each.column, each.operator) == ("contract", "in"):
                return each.values
        words = [str(each.values[0]) for each in filters if each.operator == "begins"]
        ranges = [(word, word[:-1] + chr(ord(word[-1]) + 1)) for word in words]
        if not ranges:
            return None
        counting = ", ".join(
            [f"(SELECT count(*) FROM ({_WITH_WORD} ORDER BY word LIMIT {_FEW + 1}) AS some_)"] * len(ranges)
        )
        counts = self._transaction.select(f"SELECT {counting}", *(bound for each in ranges for bound in each))[0]
        count, rarest = min(zip(counts, ranges, strict=True))
        if count > _FEW:
            return None
        return tuple({contract for (contract,) in self._transaction.select(_WITH_WORD, *rarest)})


def condition(wanted: Filter) -> tuple[str, list[Cell]]:
    """Return a filter as SQL, and its parameters."""
    column = wanted.column
    match wanted.operator, wanted.values:
        case "in", values:
            return f"{column} IN ({marks(values)})" if values else "1 = 0", list(values)
        case "begins", (word,):
            return f"' ' || {column} LIKE ?", [f"% {word}%"]
        case operator, (int(number),):
            # A planner takes a partial index only if it sees the number.
            return f"{column} {operator} {number:d}", []
    return f"{column} {wanted.operator} ?", list(wanted.values)
