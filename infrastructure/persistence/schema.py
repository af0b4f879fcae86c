"""Every table, and the ordered list of migrations that makes them. A store's format is how many of them it has had."""

import re
from collections.abc import Iterable, Iterator
from functools import cached_property
from typing import Literal

from attrs import evolve, field, frozen

from waermekonto.domain.kernel.errors import StoreError
from waermekonto.domain.kernel.messages import Message

Dialect = Literal["sqlite", "postgres"]

EVENTS = "stored_events"
FORMAT_TABLE = "CREATE TABLE IF NOT EXISTS store_format (version INTEGER PRIMARY KEY)"
"""Holds a row for each migration that the store has had. Every release goes by the highest."""


@frozen
class Table:
    """A table that is declared alike on both databases. Times in it are whole seconds since 1970."""

    name: str
    columns: str
    """Of the types TEXT, INTEGER, BIGINT and BYTEA."""
    in_backup: bool = field(kw_only=True)
    """False for what is disposable or can be rebuilt from the events. A restored store has such a table empty."""
    indexes: tuple[str, ...] = field(default=(), kw_only=True)
    """The columns of each index. ` WHERE ` and a condition may follow them."""

    @cached_property
    def column_names(self) -> list[str]:
        """The names of its columns, in order."""
        return re.findall(r"(\w+) (?:TEXT|INTEGER|BIGINT|BYTEA)", self.columns)

    @cached_property
    def named_indexes(self) -> list[tuple[str, list[str], str]]:
        """Each index's name, columns and condition."""
        parts = (index.partition(" WHERE ") for index in self.indexes)
        return [(f"{self.name}_{n}", columns.split(", "), only) for n, (columns, _, only) in enumerate(parts, start=1)]

    def sorting_by_code_point(self) -> str:
        """Return what makes PostgreSQL sort its texts as SQLite and Python do, whatever the database's locale."""
        texts = re.findall(r"(\w+) TEXT", self.columns)
        return f"ALTER TABLE {self.name} " + ", ".join(f'ALTER {column} TYPE text COLLATE "C"' for column in texts)

    def statements(self) -> Iterator[str]:
        """Yield what makes the table and its indexes, unless they are there."""
        yield f"CREATE TABLE IF NOT EXISTS {self.name} ({self.columns})"
        for name, columns, only in self.named_indexes:
            where = f" WHERE {only}" if only else ""
            yield f"CREATE INDEX IF NOT EXISTS {name} ON {self.name} ({', '.join(columns)}){where}"


@frozen(kw_only=True)
class Migration:
    """The step from one format to the next: new tables, then any other statements for each kind of database."""

    tables: tuple[Table, ...]
    sqlite: tuple[str, ...] = ()
    postgres: tuple[str, ...] = ()

    def statements(self, dialect: Dialect) -> Iterator[str]:
        """Yield the step's statements in order."""
        for table in self.tables:
            yield from table.statements()
        yield from self.sqlite if dialect == "sqlite" else self.postgres


_FORMAT_1 = Migration(
    tables=(
        Table("chain", "position BIGINT PRIMARY KEY, stream TEXT, version BIGINT, digest TEXT", in_backup=True),
        Table("files", "name TEXT PRIMARY KEY, content BYTEA", in_backup=True),
        Table("lookups", "kind TEXT, key TEXT, name TEXT, PRIMARY KEY (kind, key, name)", in_backup=True),
        Table("runs", "run TEXT, part INTEGER, state BYTEA, PRIMARY KEY (run, part)", in_backup=True),
        Table(
            "web_users", "name TEXT PRIMARY KEY, role TEXT, digest TEXT, created BIGINT, revoked BIGINT", in_backup=True
        ),
        Table(
            "web_tokens",
            "name TEXT PRIMARY KEY, role TEXT, digest TEXT UNIQUE, created BIGINT, revoked BIGINT",
            in_backup=True,
        ),
        Table(
            "web_requests",
            "name TEXT, key TEXT, digest TEXT, status INTEGER, answer BYTEA, expires BIGINT, PRIMARY KEY (name, key)",
            in_backup=True,
        ),
        Table("clearances", "stream TEXT PRIMARY KEY, basis TEXT", in_backup=False),
        Table("bookmarks", "stream TEXT PRIMARY KEY, bookmark TEXT", in_backup=False),
    ),
    # The table of events is as the eventsourcing library's recorders expect it.
    sqlite=(
        f"CREATE TABLE IF NOT EXISTS {EVENTS} (originator_id TEXT, originator_version INTEGER, topic TEXT, "
        "state BLOB, PRIMARY KEY (originator_id, originator_version))",
    ),
    postgres=(
        f"CREATE TABLE IF NOT EXISTS {EVENTS} (originator_id text NOT NULL, originator_version bigint NOT NULL, "
        "topic text, state bytea, notification_id bigserial, PRIMARY KEY (originator_id, originator_version)) "
        "WITH (autovacuum_enabled = true, autovacuum_vacuum_threshold = 100000000, "
        "autovacuum_vacuum_scale_factor = 0.5, autovacuum_analyze_threshold = 1000, "
        "autovacuum_analyze_scale_factor = 0.01)",
        f"CREATE UNIQUE INDEX IF NOT EXISTS {EVENTS}_notification_id_idx ON {EVENTS} (notification_id ASC)",
    ),
)


def _for_orders(orders: str, key: str, filtered: str) -> tuple[str, ...]:
    """Return an index for each order of a list. It also holds the columns by which the list is filtered."""
    return tuple(", ".join(dict.fromkeys([order, *key.split(), *filtered.split()])) for order in orders.split())


WORDS = Table(
    "listed_words",
    "contract TEXT, word TEXT, PRIMARY KEY (contract, word)",
    in_backup=False,
    indexes=("word, contract",),
)
PROJECTED_TABLES = (
    Table(
        "projected",
        "contract TEXT PRIMARY KEY, position BIGINT, worked_out_on TEXT, stale_on TEXT",
        in_backup=False,
        indexes=("worked_out_on", "stale_on"),
    ),
    Table(
        "listed_contracts",
        "contract TEXT PRIMARY KEY, name TEXT, street TEXT, city TEXT, tariff TEXT, first_day TEXT, last_day TEXT, "
        "billed_until TEXT, pays_by TEXT, open BIGINT, overdue BIGINT, credit BIGINT, folded_name TEXT, words TEXT",
        in_backup=False,
        indexes=_for_orders(
            "contract folded_name street tariff billed_until pays_by open overdue credit",
            key="contract",
            filtered="open overdue credit last_day pays_by billed_until tariff",
        ),
    ),
    Table(
        "listed_invoices",
        "contract TEXT, number TEXT, counter BIGINT, name TEXT, kind TEXT, issued_on TEXT, first_day TEXT, "
        "last_day TEXT, gross BIGINT, due_on TEXT, open BIGINT, is_overdue INTEGER, is_sent INTEGER, "
        "is_provisional INTEGER, is_cancelled INTEGER, words TEXT, PRIMARY KEY (contract, counter)",
        in_backup=False,
        indexes=_for_orders(
            "counter kind contract name issued_on last_day gross due_on open",
            key="counter",
            filtered="is_overdue is_sent is_provisional is_cancelled open kind issued_on",
        ),
    ),
    Table(
        "listed_items",
        "contract TEXT, place INTEGER, kind TEXT, number TEXT, due_on TEXT, principal BIGINT, costs BIGINT, "
        "interest BIGINT, is_overdue INTEGER, is_ahead INTEGER, PRIMARY KEY (contract, place)",
        in_backup=False,
        indexes=(
            # Most items are advances that lie ahead, and most lists leave those out.
            "contract, place, is_overdue, is_ahead, principal, costs, interest WHERE is_ahead = 0",
            "due_on, contract, place, is_overdue, is_ahead WHERE is_ahead = 0",
            "principal, contract, place, is_overdue, is_ahead WHERE is_ahead = 0",
            "due_on, contract, place",
            "principal, contract, place",
        ),
    ),
    Table(
        "listed_meters",
        "contract TEXT, slot INTEGER, number TEXT, unit TEXT, place TEXT, read_on TEXT, reading TEXT, read_in TEXT, "
        "PRIMARY KEY (contract, slot)",
        in_backup=False,
    ),
    WORDS,
)
"""The tables whose rows are replaced contract by contract. `application/projections/rows.py` says what they hold."""

TASK_TABLES = (
    evolve(PROJECTED_TABLES[0], name="projected_tasks"),
    Table(
        "listed_tasks",
        "contract TEXT, place INTEGER, topic TEXT, subject TEXT, period TEXT, first_day TEXT, last_day TEXT, "
        "gross BIGINT, only_confirms INTEGER, reason TEXT, PRIMARY KEY (contract, place)",
        in_backup=False,
        indexes=tuple(
            f"topic, {index}"
            for index in _for_orders(
                "contract gross first_day subject", key="contract place", filtered="first_day gross"
            )
        ),
    ),
)
"""The like for the tasks, which `task_rows.py` describes. In both, the first table says how far each contract is."""

_FORMAT_2 = Migration(
    postgres=tuple(table.sorting_by_code_point() for table in (*PROJECTED_TABLES, *TASK_TABLES)),
    tables=(
        *PROJECTED_TABLES,
        *TASK_TABLES,
        Table(
            "projection_tracking",
            "id INTEGER PRIMARY KEY, layout INTEGER, build TEXT, position BIGINT, edition TEXT",
            in_backup=False,
        ),
        # A store of format 1 that has been served has these four already.
        Table("web_sessions", "digest TEXT PRIMARY KEY, name TEXT, expires BIGINT", in_backup=False),
        Table("web_logins", "attempt TEXT PRIMARY KEY, name TEXT, address TEXT, expires BIGINT", in_backup=False),
        Table(
            "web_runs",
            "run TEXT PRIMARY KEY, status TEXT, done BIGINT, total BIGINT, error TEXT, result BYTEA, seen BIGINT",
            in_backup=False,
        ),
        Table(
            "web_shelf", "key TEXT PRIMARY KEY, name TEXT, kind TEXT, expires BIGINT, content BYTEA", in_backup=False
        ),
    ),
)

MIGRATIONS = (_FORMAT_1, _FORMAT_2)
"""Only ever append. A step whose format has a frozen store in `tests/frozen` never changes."""

FORMAT = len(MIGRATIONS)
"""The format that this release writes."""

QUEUE_SCHEMA = "waermekonto_queue"
QUEUE_TABLES = (
    Table("migrations", "name TEXT PRIMARY KEY", in_backup=False),
    Table("batches", "batch TEXT PRIMARY KEY, task TEXT NOT NULL", in_backup=False),
    Table(
        "reports",
        "job BIGINT PRIMARY KEY REFERENCES procrastinate_jobs ON DELETE CASCADE, result BYTEA, error TEXT",
        in_backup=False,
    ),
)
"""They lie beside Procrastinate's tables, on PostgreSQL only. The queue makes its schema when it is first used."""


def tables_of(store_format: int) -> list[Table]:
    """Return the tables that a format has besides the events and `store_format`."""
    return [table for migration in MIGRATIONS[:store_format] for table in migration.tables]


def backed_up(store_format: int) -> list[str]:
    """Return the names of the tables whose rows a backup of this format holds."""
    return [EVENTS, *(table.name for table in tables_of(store_format) if table.in_backup)]


def upgrade_statements(dialect: Dialect, found: int, wanted: int) -> Iterator[str]:
    """Yield what takes a store from one format to a later one. An empty database has format 0."""
    for number, migration in enumerate(MIGRATIONS[found:wanted], start=found + 1):
        yield from migration.statements(dialect)
        yield f"INSERT INTO store_format VALUES ({number})"


def known_format(versions: Iterable[object], where: Message | str) -> int:
    """Return the format that the rows of `store_format` name. Raises StoreError unless this release knows it."""
    found = list(versions)
    numbers = [version for version in found if isinstance(version, int) and version > 0]
    if not found or numbers != found:
        raise StoreError(Message("database.no-format", store=where))
    newest = max(numbers)
    if newest > FORMAT:
        raise StoreError(Message("database.newer-format", store=where, found=newest, known=FORMAT))
    return newest
