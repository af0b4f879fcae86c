"""The store in a PostgreSQL database, in a schema of its own."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import psycopg
from eventsourcing.postgres import PostgresApplicationRecorder, PostgresDatastore
from psycopg.conninfo import conninfo_to_dict
from psycopg.rows import dict_row, tuple_row

from waermekonto.domain.kernel.errors import StoreError
from waermekonto.infrastructure.persistence.schema import OWN_TABLES, require_our_format
from waermekonto.infrastructure.persistence.sql import Row, SqlRecorder

SCHEMA = "waermekonto"
_SETUP_LOCK = 0x5741524D
"""An advisory lock, so that two processes do not create the tables at once."""
# Every query has its index. Right after a big import the statistics are stale, and the planner would scan instead.
_SETTINGS = {"search_path": SCHEMA} | dict.fromkeys(
    ("enable_seqscan", "enable_hashjoin", "enable_mergejoin", "jit"), "off"
)
_HAS_LZ4 = "SELECT 1 FROM pg_settings WHERE name = 'default_toast_compression' AND 'lz4' = ANY (enumvals)"
_TYPES = {
    "stored_events": ["text", "int8", "text", "bytea"],
    "chain": ["int8", "text", "int8", "text"],
    "files": ["text", "bytea"],
    "runs": ["text", "int4", "bytea"],
    "clearances": ["text", "text"],
    "bookmarks": ["text", "text"],
}


def _require_unused_schema(connection: psycopg.Connection[Any]) -> None:
    """An administrator may have made the schema, and a set-up that was cut short leaves an empty event table."""
    tables = connection.execute(
        "SELECT relname FROM pg_class WHERE relnamespace = %s::regnamespace AND relkind IN ('r', 'p', 'v', 'm', 'f')",
        [SCHEMA],
    )
    for (table,) in tables.fetchall():
        if table != "stored_events" or connection.execute(f"SELECT 1 FROM {SCHEMA}.stored_events LIMIT 1").fetchall():
            raise StoreError(
                f"The database's schema {SCHEMA} holds the table {table}, but is not a Wärmekonto store. "
                "Name another database with --db."
            )


class PostgresRecorder(SqlRecorder, PostgresApplicationRecorder):
    def __init__(self, url: str) -> None:
        try:
            settings: dict[str, Any] = {"connect_timeout": 10, "client_encoding": "utf8", **conninfo_to_dict(url)}
        except psycopg.Error:
            # The driver's message would repeat the URL, password and all.
            raise StoreError("The database URL cannot be read. Write postgresql://USER@HOST:PORT/NAME.") from None
        try:
            # A direct connection says at once why it fails; the pool would only time out.
            with psycopg.connect(**settings, autocommit=True) as connection:
                self._open(connection, settings)
        except psycopg.Error as error:
            raise StoreError(
                f"PostgreSQL cannot be used: {str(error).strip()}\nCheck the URL and the server."
            ) from None

    def _open(self, connection: psycopg.Connection[Any], settings: dict[str, Any]) -> None:
        connection.execute("SELECT pg_advisory_lock(%s)", [_SETUP_LOCK])
        found = connection.execute("SELECT to_regclass(%s)", [f"{SCHEMA}.store_format"]).fetchone()
        is_new = found == (None,)
        if not is_new:
            versions = connection.execute(f"SELECT version FROM {SCHEMA}.store_format")
            require_our_format((version for (version,) in versions), "The database")
        elif connection.execute("SELECT to_regnamespace(%s)", [SCHEMA]).fetchone() == (None,):
            connection.execute(f"CREATE SCHEMA {SCHEMA}")
        else:
            _require_unused_schema(connection)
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
            self.create_table()
            with self._transaction(commit=True) as cursor:
                for statement in OWN_TABLES:
                    cursor.execute(statement)

    @contextmanager
    def _transaction(self, *, commit: bool) -> Iterator[Any]:
        # Rolling a read back would also drop the connection's prepared statements.
        with self.datastore.transaction(commit=True) as by_name:
            cursor = by_name.connection.cursor(row_factory=tuple_row, binary=True)
            self._begin(cursor, writing=commit)
            yield cursor

    def _begin(self, cursor: Any, *, writing: bool) -> None:
        cursor.execute(self._configure)

    def _lock(self, cursor: Any) -> None:
        self._lock_table(cursor)

    def _insert(self, cursor: Any, target: str, rows: Sequence[Row]) -> None:
        if rows:
            with cursor.copy(f"COPY {target} FROM STDIN (FORMAT BINARY)") as copy:
                copy.set_types(_TYPES[target.partition(" ")[0]])
                for row in rows:
                    copy.write_row(row)

    def _insert_missing(self, cursor: Any, table: str, rows: Sequence[Row]) -> None:
        if rows:
            columns = [list(map(str, column)) for column in zip(*rows, strict=True)]
            arrays = ", ".join(["%b::text[]"] * len(columns))
            cursor.execute(f"INSERT INTO {table} SELECT * FROM unnest({arrays}) ON CONFLICT DO NOTHING", columns)

    def _sql(self, statement: str) -> str:
        return statement.replace("?", "%s")

    def close(self) -> None:
        self.datastore.close()
