"""An open store, its user and its clock."""

import getpass
import os
from collections.abc import Callable
from datetime import UTC, datetime
from pathlib import Path
from types import TracebackType
from typing import Self

from pendulum import Date

from waermekonto.application import arguments
from waermekonto.application.arguments import Day, FileName
from waermekonto.application.context import Context
from waermekonto.application.storage.store import Store
from waermekonto.application.use_case import guarded
from waermekonto.domain.kernel.streams import CommandStamp
from waermekonto.infrastructure.wiring import open_context


class Session:
    """The part of `Waermekonto` that opens and closes the store."""

    _sets_up_when_opened = True

    @guarded
    def __init__(
        self, db: FileName = "waermekonto.db", *, user: str | None = None, clock: Callable[[], datetime] | None = None
    ) -> None:
        """Open a SQLite file or a `postgresql://` URL, and set it up if it is new.

        `user` is recorded with every event. `clock` returns the current time with its zone.
        """
        # Worker processes open the store again, perhaps after the host has changed its directory.
        self._db = os.fspath(db) if "://" in os.fspath(db) or not os.fspath(db) else str(Path(db).absolute())
        name = arguments.name(user or _login(), "user")
        self._context = open_context(
            self._db, name, clock or (lambda: datetime.now(UTC)), set_up=self._sets_up_when_opened
        )

    @property
    def _store(self) -> Store:
        return self._context.store

    def close(self) -> None:
        """Close the store."""
        self._store.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, kind: type | None, error: BaseException | None, traceback: TracebackType | None) -> None:
        self.close()

    def _day(self, on: Day | None) -> Date:
        return self._context.day(on)

    def _act(self, on: Day | None, reason: str | None = None) -> CommandStamp:
        return self._context.stamp(on, reason)

    def _invoice_act(self, on: Day | None, reason: str | None = None) -> CommandStamp:
        return self._context.invoice_stamp(on, reason)


def context_of(session: Session) -> Context:
    """Return the context that a session's methods call the use cases with."""
    return session._context


def _login() -> str:
    try:
        return getpass.getuser()
    except (KeyError, OSError):
        # A container may run under a user id that has no name.
        return "unknown"
