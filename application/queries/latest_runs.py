"""The latest runs in figures, without the contracts that they have held or refused."""

from functools import partial

from attrs import evolve, frozen

from waermekonto.application.billing.summaries import ListRuns, run_summary
from waermekonto.application.context import Context
from waermekonto.application.results import RunSummary
from waermekonto.application.shortcuts.remembered import remembered
from waermekonto.application.storage.store import Store
from waermekonto.application.use_case import use_case


@frozen
class RunFigures:
    """A run's summary, whose lists of contracts are counted and left empty."""

    summary: RunSummary
    held: int
    refused: int


@use_case(ListRuns)
def latest_runs(context: Context, request: ListRuns) -> list[RunFigures]:
    """Return the latest runs, newest first."""
    store = context.store
    found = (_remembered_figures(store, run) for run in store.recorder.select_runs(request.most))
    return sorted(found, key=lambda figures: figures.summary.started_at, reverse=True)


def _remembered_figures(store: Store, run: str) -> RunFigures:
    """A city's run has hundreds of parts. They are added up again only if it has saved another."""
    finished: dict[str, RunFigures] = remembered(store, "finished runs", None, dict)
    if run in finished:
        return finished[run]
    figures = remembered(store, ("run", run), len(store.recorder.select_run(run)), partial(_figures, store, run))
    if figures.summary.finished:
        finished[run] = figures
    return figures


def _figures(store: Store, run: str) -> RunFigures:
    summary = run_summary(store, run)
    return RunFigures(evolve(summary, held=(), refused=()), len(summary.held), len(summary.refused))
