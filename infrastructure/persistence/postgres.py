"""The store in a PostgreSQL database, in a schema of its own."""

import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import psycopg
from eventsourcing.persistence import PersistenceError
from eventsourcing.postgres import PostgresApplicationRecorder, PostgresDatastore
from psycopg.conninfo import conninfo_to_dict
from psycopg.rows import dict_row, tuple_row

from waermekonto.domain.kernel.errors import StoreError
from waermekonto.domain.kernel.messages import Message
from waermekonto.infrastructure.persistence.schema import EVENTS, FORMAT, known_format, tables_of
from waermekonto.infrastructure.persistence.sql import SqlRecorder
from waermekonto.infrastructure.persistence.transactions import Row, Transaction

SCHEMA = "waermekonto"
_SETUP_LOCK = 0x5741524D
"""An advisory lock, so that two processes do not create the tables at once."""
# Every query has its index. Right after a big import the statistics are stale, and the planner would scan instead.
_SETTINGS = {
    "search_path": SCHEMA,
    "enable_seqscan": "off",
    "enable_hashjoin": "off",
    "enable_mergejoin": "off",
    "jit": "off",
}
_HAS_LZ4 = "SELECT 1 FROM pg_settings WHERE name = 'default_toast_compression' AND 'lz4' = ANY (enumvals)"
_COPY_TYPES = {"TEXT": "text", "INTEGER": "int4", "BIGINT": "int8", "BYTEA": "bytea"}
_COLUMN_TYPES = {EVENTS: ["text", "int8", "text", "bytea"]} | {
    table.name: [_COPY_TYPES[word] for word in re.findall(r"\w+", table.columns) if word in _COPY_TYPES]
    for table in tables_of(FORMAT)
}
"""What a binary COPY must be told about each table."""


def settings_of(url: str) -> dict[str, Any]:
    """Return the driver's connection settings for a URL."""
    return {"connect_timeout": 10, "client_encoding": "utf8", **conninfo_to_dict(url)}


def _require_unused_schema(connection: psycopg.Connection[Any]) -> None:
    """Refuse a schema that holds another program's tables.

    An administrator may have made the schema, and a set-up of format 1 that was cut short leaves an empty event table.
    """
    tables = connection.execute(
        "SELECT relname FROM pg_class WHERE relnamespace = %s::regnamespace AND relkind IN ('r', 'p', 'v', 'm', 'f')",
        [SCHEMA],
    )
    for (table,) in tables.fetchall():
        if table != "stored_events" or connection.execute(f"SELECT 1 FROM {SCHEMA}.stored_events LIMIT 1").fetchall():
            raise StoreError(Message("database.foreign-schema", schema=SCHEMA, table=table))


class PostgresRecorder(SqlRecorder, PostgresApplicationRecorder):
    """The recorder of a store that a URL names. It sets the store up if the database has none."""

    dialect = "postgres"
    _name = Message("database.the-database")

    def __init__(self, url: str) -> None:
        try:
            settings = settings_of(url)
        except psycopg.Error:
            # The driver's message would repeat the URL, password and all.
            raise StoreError(Message("database.unreadable-url")) from None
        try:
            # A direct connection says at once why it fails; the pool would only time out.
            with psycopg.connect(**settings, autocommit=True) as connection:
                self._open(connection, settings)
        except psycopg.Error as error:
            raise StoreError(Message("database.postgres-unusable", cause=str(error).strip())) from None

    def _open(self, connection: psycopg.Connection[Any], settings: dict[str, Any]) -> None:
        connection.execute("SELECT pg_advisory_lock(%s)", [_SETUP_LOCK])
        is_new = connection.execute("SELECT to_regclass(%s)", [f"{SCHEMA}.store_format"]).fetchone() == (None,)
        if is_new:
            self._set_up(connection)
        versions = connection.execute(f"SELECT version FROM {SCHEMA}.store_format")
        self._seen_format = known_format((version for (version,) in versions), self._name)
        # Events are compressed under the write lock, and the default method is several times slower.
        wanted = _SETTINGS | ({"default_toast_compression": "lz4"} if connection.execute(_HAS_LZ4).fetchall() else {})
        self._configure = "SELECT " + ", ".join(f"set_config('{name}', '{to}', true)" for name, to in wanted.items())
        datastore = PostgresDatastore(
            "",
            "",
            "",
            "",
            "",
            schema=SCHEMA,
            originator_id_type="text",
            max_overflow=9,
            connect_timeout=30,
            pre_ping=True,
        )
        # The library takes five settings; a URL may hold any of libpq's, such as sslmode.
        datastore.pool.kwargs = {**settings, "row_factory": dict_row}
        super().__init__(datastore)
        if is_new:
            # This finds its table made. It adds the type and function that the library's own recorder writes with.
            self.create_table()

    def _set_up(self, connection: psycopg.Connection[Any]) -> None:
        with connection.transaction():
            if connection.execute("SELECT to_regnamespace(%s)", [SCHEMA]).fetchone() == (None,):
                connection.execute(f"CREATE SCHEMA {SCHEMA}")
            else:
                _require_unused_schema(connection)
            connection.execute(f"SET LOCAL search_path = {SCHEMA}")
            self._create(Transaction(connection.cursor(), "%s"))

    @contextmanager
    def _transaction(self, *, commit: bool) -> Iterator[Transaction]:
        # Rolling a read back would also drop the connection's prepared statements.
        with self.datastore.transaction(commit=True) as by_name:
            cursor = by_name.connection.cursor(row_factory=tuple_row, binary=True)
            self._begin(cursor, writing=commit)
            yield Transaction(cursor, "%s")

    def _begin(self, cursor: Any, *, writing: bool) -> None:
        cursor.execute(self._configure)

    def _lock(self, transaction: Transaction) -> None:
        self._lock_table(transaction.cursor)

    def _lock_format(self, transaction: Transaction, *, to_change: bool) -> None:
        # Neither mode holds up a reader.
        transaction.change(f"LOCK TABLE store_format IN {'EXCLUSIVE' if to_change else 'ROW SHARE'} MODE")

    def _insert(self, transaction: Transaction, target: str, rows: Sequence[Row]) -> None:
        if rows:
            with transaction.cursor.copy(f"COPY {target} FROM STDIN (FORMAT BINARY)") as copy:
                copy.set_types(_COLUMN_TYPES[target.partition(" ")[0]])
                for row in rows:
                    copy.write_row(row)

    def _insert_missing(self, transaction: Transaction, table: str, rows: Sequence[Row]) -> None:
        if rows:
            columns = [list(map(str, column)) for column in zip(*rows, strict=True)]
            arrays = ", ".join(["%b::text[]"] * len(columns))
            transaction.change(f"INSERT INTO {table} SELECT * FROM unnest({arrays}) ON CONFLICT DO NOTHING", *columns)

    def clear_free_space(self) -> bool:
        # Without FULL, nobody has to wait. The planner's statistics hold samples of the rows, so they are made anew.
        tables = [EVENTS, *(table.name for table in tables_of(FORMAT))]
        try:
            with self.datastore.get_connection() as connection:
                connection.execute("VACUUM (ANALYZE) " + ", ".join(f"{SCHEMA}.{table}" for table in tables))
        except PersistenceError:
            return False
        return True

    def close(self) -> None:
        self.datastore.close()
