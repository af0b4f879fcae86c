"""The queue's schema, and connections to it."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import psycopg
from eventsourcing import persistence
from procrastinate.exceptions import ConnectorException
from procrastinate.schema import SchemaManager
from psycopg.conninfo import conninfo_to_dict

from waermekonto.domain.kernel.errors import StoreError

SCHEMA = "waermekonto_queue"
USE_SCHEMA = f"SET search_path = {SCHEMA}"
LONGEST_OUTAGE = 300
"""Seconds for which a command that is meant to end waits for the database to come back."""
Connection = psycopg.Connection[tuple[Any, ...]]

_SETUP_LOCK = 0x5741524E
_OWN_TABLES = """
CREATE TABLE batches (batch TEXT PRIMARY KEY, task TEXT NOT NULL);
CREATE TABLE reports (job BIGINT PRIMARY KEY REFERENCES procrastinate_jobs ON DELETE CASCADE, result BYTEA, error TEXT);
"""
_OUTAGES = (psycopg.OperationalError, psycopg.InterfaceError, persistence.OperationalError, persistence.InterfaceError)


def settings_of(url: str) -> dict[str, Any]:
    return {"connect_timeout": 10, "client_encoding": "utf8", **conninfo_to_dict(url)}


@contextmanager
def connected(url: str) -> Iterator[Connection]:
    """Yield a connection that commits each statement, and word its failures."""
    try:
        with psycopg.connect(**settings_of(url), autocommit=True) as connection:
            connection.execute(USE_SCHEMA)
            yield connection
    except (psycopg.Error, ConnectorException) as error:
        reason = " ".join(str(error.__cause__ or error).split())
        raise StoreError(f"The queue in the schema {SCHEMA} cannot be used: {reason}. Check the server.") from error


def set_up(url: str) -> None:
    """Create the tables, all or none, unless they are there."""
    with connected(url) as connection:
        # Taken before the transaction begins, so that this sees what the lock's last holder has created.
        connection.execute("SELECT pg_advisory_lock(%s)", [_SETUP_LOCK])
        with connection.transaction():
            if connection.execute("SELECT to_regnamespace(%s)", [SCHEMA]).fetchone() == (None,):
                connection.execute(f"CREATE SCHEMA {SCHEMA}")
            if connection.execute("SELECT to_regclass(%s)", [f"{SCHEMA}.batches"]).fetchone() == (None,):
                connection.execute(SchemaManager.get_schema())
                connection.execute(_OWN_TABLES)


def is_outage(error: BaseException | None) -> bool:
    """Say whether the database was away, so that the same may work later."""
    return error is not None and (isinstance(error, _OUTAGES) or is_outage(error.__cause__))
