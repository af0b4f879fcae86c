"""An open store, its user and its clock."""

import getpass
import os
from collections.abc import Callable, Sequence
from datetime import UTC, datetime
from pathlib import Path
from types import TracebackType
from typing import Literal, Self

from pendulum import Date

from waermekonto.application.runs.orders import Order
from waermekonto.application.store import Spread
from waermekonto.domain.days import BERLIN, Period, as_day
from waermekonto.domain.errors import RefusedError, UsageError
from waermekonto.domain.indices.series import IndexSeries
from waermekonto.domain.streams import Act
from waermekonto.domain.tariffs.tariff import Tariff
from waermekonto.infrastructure import arguments
from waermekonto.infrastructure.arguments import Day, FileName, guarded
from waermekonto.infrastructure.parallel import Processes, Progress, cores
from waermekonto.infrastructure.stores.opening import open_store


class Session:
    @guarded
    def __init__(
        self, db: FileName = "waermekonto.db", *, user: str | None = None, clock: Callable[[], datetime] | None = None
    ) -> None:
        """Open a SQLite file or a `postgresql://` URL, and set it up if it is new.

        `user` is recorded with every event. `clock` returns the current time with its zone.
        """
        self._clock = clock or (lambda: datetime.now(UTC))
        self._user = arguments.name(user or _login(), "user")
        # Worker processes open the store again, perhaps after the host has changed its directory.
        self._db = os.fspath(db) if "://" in os.fspath(db) or not os.fspath(db) else str(Path(db).absolute())
        self._store = open_store(self._db, self._act(None))
        self._store.spread = self._spread()

    def close(self) -> None:
        self._store.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, kind: type | None, error: BaseException | None, traceback: TracebackType | None) -> None:
        self.close()

    def _is_empty(self) -> bool:
        return not any(self._store.names(kind) for kind in (Tariff, IndexSeries))

    def _spread(self, workers: int | None = None, progress: Progress | None = None) -> Spread:
        if workers is not None and (type(workers) is not int or workers < 1):
            raise UsageError("workers: this must be a whole number from 1.")
        return Processes(self._db, workers or cores(), progress)

    def _now(self) -> datetime:
        now = self._clock()
        if now.tzinfo is None:
            raise UsageError("The clock must return a time with its zone.")
        return datetime.fromtimestamp(now.timestamp(), UTC)

    def _today(self) -> Date:
        return as_day(self._now().astimezone(BERLIN).date())

    def _day(self, on: Day | None) -> Date:
        return self._today() if on is None else arguments.day(on, "on")

    def _act(self, on: Day | None, reason: str | None = None) -> Act:
        return Act(self._day(on), self._user, self._now(), reason)

    def _invoice_act(self, on: Day | None, reason: str | None = None) -> Act:
        act = self._act(on, reason)
        if act.on > self._today():
            raise RefusedError(f"No invoice can be dated {act.on}, which is in the future. Act on today or earlier.")
        return act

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
