"""An open store, its user and its clock."""

import getpass
import os
from collections.abc import Callable, Sequence
from datetime import UTC, datetime
from pathlib import Path
from types import TracebackType
from typing import Literal, Self

from pendulum import Date

from waermekonto.application import arguments
from waermekonto.application.arguments import Day, FileName
from waermekonto.application.billing.orders import Order
from waermekonto.application.context import Progress
from waermekonto.application.storage.store import Executor, Store
from waermekonto.application.use_case import guarded
from waermekonto.domain.indices.series import IndexSeries
from waermekonto.domain.kernel.days import Period
from waermekonto.domain.kernel.streams import CommandStamp
from waermekonto.domain.tariffs.tariff import Tariff
from waermekonto.infrastructure.wiring import open_context


class Session:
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
        self._context = open_context(self._db, name, clock or (lambda: datetime.now(UTC)))

    @property
    def _store(self) -> Store:
        return self._context.store

    def close(self) -> None:
        self._store.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, kind: type | None, error: BaseException | None, traceback: TracebackType | None) -> None:
        self.close()

    def _is_empty(self) -> bool:
        return not any(self._store.names(kind) for kind in (Tariff, IndexSeries))

    def _spread(self, workers: int | None = None, progress: Progress | None = None) -> Executor:
        return self._context.executor(workers, progress)

    def _now(self) -> datetime:
        return self._context.now()

    def _today(self) -> Date:
        return self._context.today()

    def _day(self, on: Day | None) -> Date:
        return self._context.day(on)

    def _act(self, on: Day | None, reason: str | None = None) -> CommandStamp:
        return self._context.stamp(on, reason)

    def _invoice_act(self, on: Day | None, reason: str | None = None) -> CommandStamp:
        return self._context.invoice_stamp(on, reason)

    def _order(
        self,
        command: Literal["settle", "correct"],
        contracts: Sequence[str] | None,
        on: Day | None,
        period: Period | None = None,
        *,
        release: bool,
        estimate: bool = False,
        dry_run: bool = False,
    ) -> Order:
        return Order(
            command=command,
            period=period,
            act=self._invoice_act(on),
            estimate=bool(estimate),
            release=bool(release),
            dry_run=bool(dry_run),
            named=contracts is not None,
        )


def _login() -> str:
    try:
        return getpass.getuser()
    except (KeyError, OSError):
        # A container may run under a user id that has no name.
        return "unknown"
