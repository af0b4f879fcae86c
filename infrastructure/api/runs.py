"""The API for settling and correcting."""

from collections.abc import Sequence

from waermekonto.application.results import RunResult, RunSummary
from waermekonto.application.runs.running import begin, run_all
from waermekonto.application.runs.summaries import run_summaries, run_summary
from waermekonto.domain.errors import UsageError
from waermekonto.infrastructure import arguments
from waermekonto.infrastructure.api.session import Session
from waermekonto.infrastructure.arguments import Day, guarded
from waermekonto.infrastructure.parallel import Progress


class Runs(Session):
    @guarded
    def settle(
        self,
        contracts: Sequence[str] | None = None,
        *,
        first_day: Day | None = None,
        last_day: Day | None = None,
        year: int | None = None,
        quarter: str | None = None,
        due: bool = False,
        estimate: bool = False,
        release: bool = False,
        on: Day | None = None,
        dry_run: bool = False,
        workers: int | None = None,
        progress: Progress | None = None,
    ) -> RunResult:
        """Bill the named contracts, or all, for one of: two days, a year, a quarter, or what is due.

        `estimate` makes up for missing readings, and `release` also issues the bills that would be held.
        """
        period = arguments.period(first_day, last_day, year, quarter, due=due)
        order = self._order("settle", contracts, on, period, estimate=estimate, release=release, dry_run=dry_run)
        spread = self._spread(workers, progress)
        return run_all(self._store, begin(self._store, order, arguments.names(contracts)), spread)

    @guarded
    def correct(
        self,
        contracts: Sequence[str] | None = None,
        *,
        on: Day | None = None,
        dry_run: bool = False,
        release: bool = False,
        thorough: bool = False,
        workers: int | None = None,
        progress: Progress | None = None,
    ) -> RunResult:
        """Issue the corrections that the named contracts, or all, are owed; with `release`, the held ones too.

        `thorough` also recomputes the contracts for which nothing has changed since they were last found right.
        """
        order = self._order("correct", contracts, on, release=release, dry_run=dry_run)
        spread = self._spread(workers, progress)
        return run_all(self._store, begin(self._store, order, arguments.names(contracts), thorough=thorough), spread)

    @guarded
    def runs(self, *, most: int = 20) -> list[RunSummary]:
        """Return the summaries of the latest runs, newest first."""
        if type(most) is not int or not 0 < most < 2**31:
            raise UsageError("most: this must be a whole number from 1.")
        return run_summaries(self._store, most)

    @guarded
    def run(self, run: str) -> RunSummary:
        return run_summary(self._store, arguments.name(run, "run"))
