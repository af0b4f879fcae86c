"""The store in a PostgreSQL database, in a schema of its own."""

import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import psycopg
from eventsourcing.persistence import PersistenceError
from eventsourcing.postgres import PostgresApplicationRecorder
from psycopg.rows import dict_row, tuple_row

from waermekonto.domain.kernel.errors import StoreError
from waermekonto.domain.kernel.messages import Message
from waermekonto.infrastructure.persistence import postgres_server as server
from waermekonto.infrastructure.persistence.schema import EVENTS, FORMAT, known_format, tables_of
from waermekonto.infrastructure.persistence.sql import SqlRecorder
from waermekonto.infrastructure.persistence.transactions import Row, Transaction
from waermekonto.infrastructure.persistence.waiting import Wait, gave_up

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


def _require_unused_schema(connection: server.Connection, tables: set[str]) -> None:
    """Refuse a schema that holds another program's tables.

    An administrator may have made the schema, and a set-up of format 1 that was cut short leaves an empty event table.
    """
    for table in sorted(tables):
        if table != EVENTS or connection.execute(f"SELECT 1 FROM {SCHEMA}.{EVENTS} LIMIT 1").fetchall():
            raise StoreError(Message("database.foreign-schema", schema=SCHEMA, table=table))


class PostgresRecorder(SqlRecorder, PostgresApplicationRecorder):
    """The recorder of a store that a URL names. It leaves nothing in a session, so a pooler may share those out."""

    dialect = "postgres"
    _name = Message("database.the-database")

    def __init__(self, url: str) -> None:
        try:
            self._settings = server.settings_of(url)
        except psycopg.Error:
            # The driver's message would repeat the URL, password and all.
            raise StoreError(Message("database.unreadable-url")) from None
        with self._direct_connection() as connection:
            self._prepare_waiting(server.administrators_patience(connection))
            self._seen_format = self._format_on(connection)
            self._encoding: str = server.value_of(connection, "SHOW server_encoding")
            wanted = _SETTINGS | {"lock_timeout": server.lock_timeout(self._patience)}
            if connection.execute(_HAS_LZ4).fetchall():
                # Events are compressed under the write lock, and the default method is several times slower.
                wanted["default_toast_compression"] = "lz4"
            unprepared = {"prepare_threshold": None} if server.is_pooled(connection) else {}
        if self._encoding != "UTF8" and not self._seen_format:
            raise StoreError(Message("database.not-utf-8", encoding=self._encoding))
        self._configure = "SELECT " + ", ".join(f"set_config('{name}', '{to}', true)" for name, to in wanted.items())
        datastore = server.Datastore(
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
        datastore.pool.kwargs = {**self._settings, **unprepared, "row_factory": dict_row}
        super().__init__(datastore)

    def doubt(self) -> Message | None:
        return None if self._encoding == "UTF8" else Message("database.store-not-utf-8", encoding=self._encoding)

    @contextmanager
    def _direct_connection(self) -> Iterator[server.Connection]:
        """Connect past the pool, which would only time out where this says at once why it fails."""
        try:
            with server.connect(self._settings) as connection:
                yield connection
        except psycopg.Error as error:
            raise StoreError(Message("database.postgres-unusable", cause=str(error).strip())) from None

    def _stored_format(self) -> int:
        with self._direct_connection() as connection:
            return self._format_on(connection)

    def _format_on(self, connection: server.Connection) -> int:
        tables = server.tables_in(connection, SCHEMA)
        if "store_format" not in tables:
            _require_unused_schema(connection, tables)
            return 0
        versions = connection.execute(f"SELECT version FROM {SCHEMA}.store_format")
        return known_format((version for (version,) in versions), self._name)

    def _make(self) -> None:
        with (
            self._direct_connection() as connection,
            server.changing_schema(connection, SCHEMA, _SETUP_LOCK, self._patience),
        ):
            is_made = not self._format_on(connection) and self._create(Transaction(connection.cursor(), "%s"))
        if is_made:
            # This finds its table made. It adds the type and function that the library's own recorder writes with.
            self.create_table()

    @contextmanager
    def _transaction(self, *, commit: bool) -> Iterator[Transaction]:
        # Rolling a read back would also drop the connection's prepared statements.
        with self.datastore.transaction(commit=True) as by_name:
            cursor = by_name.connection.cursor(row_factory=tuple_row, binary=True)
            self._begin(cursor, writing=commit)
            try:
                yield Transaction(cursor, "%s")
            except psycopg.errors.LockNotAvailable as error:
                raise gave_up(self._patience) from error

    def _begin(self, cursor: Any, *, writing: bool) -> None:
        cursor.execute(self._configure)

    def _lock(self, transaction: Transaction, wait: Wait) -> None:
        transaction.select("SELECT set_config('lock_timeout', ?, true)", server.lock_timeout(wait.remaining()))
        # This mode holds up no reader, and has the events numbered in the order in which they are committed.
        transaction.change(f"LOCK TABLE {EVENTS} IN EXCLUSIVE MODE")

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
