"""Connecting to a PostgreSQL server, and finding out how it is set up."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

import psycopg
from eventsourcing.postgres import PostgresDatastore
from psycopg.conninfo import conninfo_to_dict

from waermekonto.infrastructure.persistence.waiting import waiting

Connection = psycopg.Connection[Any]


def settings_of(url: str) -> dict[str, Any]:
    """Return the driver's connection settings for a URL."""
    return {"connect_timeout": 10, "client_encoding": "utf8", **conninfo_to_dict(url)}


def connect(settings: dict[str, Any]) -> Connection:
    """Return a connection that commits each statement, and prepares none that a pooler could pass on to others."""
    return psycopg.connect(**settings, autocommit=True, prepare_threshold=None)


def value_of(connection: Connection, query: str, *parameters: object) -> Any:
    """Return the one value that a query gives."""
    return connection.execute(query, parameters).fetchall()[0][0]


def is_pooled(connection: Connection) -> bool:
    """Return whether a pooler such as PgBouncer stands before the server. It greets with a made-up process id."""
    return bool(value_of(connection, "SELECT pg_backend_pid()") != connection.info.backend_pid)


def tables_in(connection: Connection, schema: str) -> set[str]:
    """Return the names of a schema's tables and views, also of those that were committed a moment ago."""
    # `to_regclass` answers from a cache, which is not renewed after a wait for an advisory lock.
    rows = connection.execute(
        "SELECT relname FROM pg_class JOIN pg_namespace ON pg_namespace.oid = relnamespace "
        "WHERE nspname = %s AND relkind IN ('r', 'p', 'v', 'm', 'f')",
        [schema],
    )
    return {name for (name,) in rows}


def administrators_patience(connection: Connection) -> float:
    """Return the seconds of the server's `lock_timeout`, which are 0 if none is set."""
    return float(value_of(connection, "SELECT extract(epoch FROM current_setting('lock_timeout')::interval)"))


def lock_timeout(seconds: float) -> str:
    """Return a time as a value of `lock_timeout`. It is never 0, which would mean for ever."""
    return f"{max(1, round(seconds * 1000))}ms"


@contextmanager
def changing_schema(connection: Connection, schema: str, lock: int, patience: float) -> Iterator[None]:
    """Begin a transaction in a schema, which is made if need be. Others with the same `lock` wait until it ends."""
    with connection.transaction():
        connection.execute("SET TRANSACTION ISOLATION LEVEL READ COMMITTED")
        connection.execute(f"SET LOCAL lock_timeout = '{lock_timeout(patience)}'")
        # A lock of the session would stay behind in a pooler's connection.
        with waiting(patience):
            connection.execute("SELECT pg_advisory_xact_lock(%s)", [lock])
        # IF NOT EXISTS would need the right to create a schema even where an administrator has made it.
        if not value_of(connection, "SELECT count(*) FROM pg_namespace WHERE nspname = %s", schema):
            connection.execute(f"CREATE SCHEMA {schema}")
        connection.execute(f"SET LOCAL search_path = {schema}")
        yield


def _commit_each_statement(connection: Connection) -> None:
    connection.autocommit = True


class Datastore(PostgresDatastore):
    """The library's pool of connections, which leaves the administrator's settings of a session alone."""

    def after_connect_func(self) -> Callable[[Connection], None]:
        return _commit_each_statement
