"""What the routes of one server process share."""

from collections.abc import Callable, Sequence
from copy import copy
from datetime import datetime
from functools import partial
from typing import Any, Literal, cast

from attrs import evolve

from waermekonto.application import arguments
from waermekonto.application.arguments import Day, FileName
from waermekonto.application.billing.running import begin
from waermekonto.application.use_case import guarded
from waermekonto.infrastructure.facade.konto import Waermekonto
from waermekonto.infrastructure.web.auth.access import Access, Principal
from waermekonto.infrastructure.web.background import Background, RunState
from waermekonto.infrastructure.web.tables import Tables

_WAIT_SECONDS = 120


class Service:
    """Its methods block, so a route calls them in a thread."""

    @guarded
    def __init__(self, db: FileName, *, clock: Callable[[], datetime] | None = None) -> None:
        self._konto = Waermekonto(db, user="server", clock=clock)
        self.store, self.now = self._konto._store, self._konto._now
        if hasattr(pool := cast(Any, self.store.recorder).datastore.pool, "pool_timeout"):
            # SQLite's writers queue in this pool, which gives up after 5 seconds. A big import takes longer.
            pool.pool_timeout = _WAIT_SECONDS
        self.tables = Tables(self.store)
        self.access = Access(self.tables, self.now)
        self._background = Background(self.store, self.tables, self.now)

    def konto_for(self, principal: Principal) -> Waermekonto:
        """Return the open store, acting in this name. Do not close it."""
        konto = copy(self._konto)
        konto._context = evolve(konto._context, user=principal.name)
        return konto

    @guarded
    def start_run(
        self,
        principal: Principal,
        command: Literal["settle", "correct"],
        *,
        contracts: Sequence[str] | None = None,
        first_day: Day | None = None,
        last_day: Day | None = None,
        year: int | None = None,
        quarter: str | None = None,
        due: bool = False,
        estimate: bool = False,
        release: bool = False,
        thorough: bool = False,
        dry_run: bool = False,
        on: Day | None = None,
    ) -> str:
        """Check the options, which are those of `Waermekonto.settle` and `correct`, and return the run's id."""
        konto = self.konto_for(principal)
        command = arguments.one_of(command, ("settle", "correct"), "command")
        period = arguments.period(first_day, last_day, year, quarter, due=due) if command == "settle" else None
        order = konto._order(command, contracts, on, period, estimate=estimate, release=release, dry_run=dry_run)
        begun = begin(self.store, order, arguments.names(contracts), thorough=thorough)
        return self._background.start(begun, partial(konto._spread, None))

    @guarded
    def run_state(self, run: str) -> RunState:
        """Return the state of any run, one of the command line too."""
        return self._background.state(arguments.name(run, "run"))

    def close(self) -> None:
        self._background.close()
        self._konto.close()
