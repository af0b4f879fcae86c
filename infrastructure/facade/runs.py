"""The API for settling and correcting."""

from collections.abc import Mapping, Sequence

from waermekonto.application import arguments
from waermekonto.application.arguments import Day, name
from waermekonto.application.billing.invoices import list_invoices, show_invoice
from waermekonto.application.billing.running import begin, cancel, run_all
from waermekonto.application.billing.settings import change_settings
from waermekonto.application.billing.summaries import run_summaries, run_summary
from waermekonto.application.context import Progress
from waermekonto.application.results import (
    Invoice,
    RunResult,
    RunSummary,
)
from waermekonto.application.use_case import guarded
from waermekonto.domain.kernel.errors import UsageError
from waermekonto.infrastructure.facade.session import Session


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

    @guarded
    def invoices(self, contract: str | None = None, *, on: Day | None = None) -> list[Invoice]:
        """Return the invoices of one contract, or of all, in the order of their numbers."""
        return list_invoices(self._store, arguments.optional_name(contract, "contract"), self._day(on))

    @guarded
    def invoice(self, number: str, *, on: Day | None = None) -> Invoice:
        return show_invoice(self._store, arguments.name(number, "number"), self._day(on))

    @guarded
    def cancel(self, number: str, *, reason: str, on: Day | None = None) -> Invoice:
        """Cancel a bill with its corrections. Its days and advances can then be billed again."""
        return cancel(self._store, name(number, "number"), self._invoice_act(on, name(reason, "reason")))

    @guarded
    def settings(self, changes: Mapping[str, int] | None = None) -> dict[str, int]:
        """Change some settings, and return all."""
        return change_settings(self._store, dict(changes or {}), self._act(None))
