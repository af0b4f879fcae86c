"""The queue's schema, and connections to it."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import psycopg
from eventsourcing import persistence
from procrastinate.exceptions import ConnectorException

from waermekonto.domain.kernel.errors import StoreError
from waermekonto.domain.kernel.messages import Message
from waermekonto.infrastructure.persistence import postgres_server as server
from waermekonto.infrastructure.persistence.schema import QUEUE_SCHEMA

USE_SCHEMA = f"SET search_path = {QUEUE_SCHEMA}"
LONGEST_OUTAGE = 300
"""Seconds for which a command that is meant to end waits for the database to come back."""
Connection = psycopg.Connection[tuple[Any, ...]]

_OUTAGES = (psycopg.OperationalError, psycopg.InterfaceError, persistence.OperationalError, persistence.InterfaceError)


@contextmanager
def connected(url: str) -> Iterator[Connection]:
    """Yield a connection whose session uses the queue's schema."""
    with plainly_connected(url) as connection:
        connection.execute(USE_SCHEMA)
        yield connection


@contextmanager
def plainly_connected(url: str) -> Iterator[Connection]:
    """Yield a connection that commits each statement, and word its failures."""
    try:
        with server.connect(server.settings_of(url)) as connection:
            yield connection
    except (psycopg.Error, ConnectorException) as error:
        reason = " ".join(str(error.__cause__ or error).split())
        raise StoreError(Message("queue.unusable", schema=QUEUE_SCHEMA, cause=reason)) from error


def is_outage(error: BaseException | None) -> bool:
    """Return whether the database was away, so that the same may work later."""
    return error is not None and (isinstance(error, _OUTAGES) or is_outage(error.__cause__))
