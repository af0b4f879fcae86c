"""The queue's schema, and connections to it."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import psycopg
from eventsourcing import persistence
from procrastinate.exceptions import ConnectorException
from procrastinate.schema import SchemaManager

from waermekonto.domain.kernel.errors import StoreError
from waermekonto.domain.kernel.messages import Message
from waermekonto.infrastructure.persistence.postgres import settings_of
from waermekonto.infrastructure.persistence.schema import QUEUE_SCHEMA, QUEUE_TABLES

USE_SCHEMA = f"SET search_path = {QUEUE_SCHEMA}"
LONGEST_OUTAGE = 300
"""Seconds for which a command that is meant to end waits for the database to come back."""
Connection = psycopg.Connection[tuple[Any, ...]]

_SETUP_LOCK = 0x5741524E
_OUTAGES = (psycopg.OperationalError, psycopg.InterfaceError, persistence.OperationalError, persistence.InterfaceError)


@contextmanager
def connected(url: str) -> Iterator[Connection]:
    """Yield a connection that commits each statement, and word its failures."""
    try:
        with psycopg.connect(**settings_of(url), autocommit=True) as connection:
            connection.execute(USE_SCHEMA)
            yield connection
    except (psycopg.Error, ConnectorException) as error:
        reason = " ".join(str(error.__cause__ or error).split())
        raise StoreError(Message("queue.unusable", schema=QUEUE_SCHEMA, cause=reason)) from error


def set_up(url: str) -> None:
    """Create the tables, all or none, unless they are there."""
    with connected(url) as connection:
        # Taken before the transaction begins, so that this sees what the lock's last holder has created.
        connection.execute("SELECT pg_advisory_lock(%s)", [_SETUP_LOCK])
        with connection.transaction():
            if connection.execute("SELECT to_regnamespace(%s)", [QUEUE_SCHEMA]).fetchone() == (None,):
                connection.execute(f"CREATE SCHEMA {QUEUE_SCHEMA}")
            if connection.execute("SELECT to_regclass(%s)", [f"{QUEUE_SCHEMA}.batches"]).fetchone() == (None,):
                connection.execute(SchemaManager.get_schema())
                for table in QUEUE_TABLES:
                    for statement in table.statements():
                        connection.execute(statement)


def is_outage(error: BaseException | None) -> bool:
    """Return whether the database was away, so that the same may work later."""
    return error is not None and (isinstance(error, _OUTAGES) or is_outage(error.__cause__))
