"""The operations that settle, correct and simulate."""

from datetime import date
from typing import Annotated, Any

from msgspec import Meta, field
from msgspec.structs import asdict

from waermekonto.application.results import RunSummary, Simulation
from waermekonto.infrastructure.web.background import RunState
from waermekonto.infrastructure.web.http_api.operations import Call, Name, OnDay, Routes
from waermekonto.infrastructure.web.http_api.paging import Page, Paged, key_in, next_of
from waermekonto.infrastructure.web.uploads import as_files

routes = Routes()


class Order(OnDay, kw_only=True, tag_field="command"):
    contracts: Annotated[list[Name], Meta(description="By default all; an empty list means none.")] | None = None
    dry_run: bool = False
    release: bool = False


class Settle(Order, kw_only=True, tag="settle"):
    """Name the period in one way: `from` and `to`, `year`, `quarter` or `due`."""

    first_day: date | None = field(default=None, name="from")
    last_day: date | None = field(default=None, name="to")
    year: int | None = None
    quarter: Name | None = None
    due: bool = False
    estimate: bool = False


class Correct(Order, kw_only=True, tag="correct"):
    """Issue the corrections that are owed."""

    thorough: bool = False


class Supposition(OnDay, kw_only=True):
    """Name a contract or a tariff, and at least one thing to suppose."""

    contract: Name | None = None
    tariff: Name | None = None
    first_day: date | None = field(default=None, name="from")
    last_day: date | None = field(default=None, name="to")
    clauses: Annotated[list[str], Meta(max_length=20, description="The texts of tariff files.")] = field(
        default_factory=list
    )
    index_values: Annotated[dict[str, str], Meta(description="By SERIES:PERIOD.")] = field(default_factory=dict)
    readings: Annotated[dict[str, str], Meta(description="By day.")] = field(default_factory=dict)
    freeze: Annotated[dict[str, date], Meta(description="By price, or * for all.")] = field(default_factory=dict)


@routes.post("/runs", status=202)
def start_run(call: Call, body: Settle | Correct) -> RunState:
    """Start to settle or correct. The run goes on after the answer."""
    run = call.service.start_run(call.principal, "settle" if isinstance(body, Settle) else "correct", **asdict(body))
    return call.service.run_state(run)


@routes.get("/runs", listed="runs")
def list_runs(call: Call, query: Paged) -> Page[RunSummary]:
    """List the summaries of runs, newest first. Dry runs are left out."""
    rows = call.service.tables.select(
        "SELECT run FROM runs WHERE part = 0 AND run < ? ORDER BY run DESC LIMIT ?",
        key_in("runs", query.cursor) or "9",
        query.limit + 1,
    )
    runs = [run for (run,) in rows]
    return Page([call.konto.run(run) for run in runs[: query.limit]], next_of("runs", runs, query.limit))


@routes.get("/runs/{run}")
def get_run(call: Call, run: str) -> RunState:
    """Show a run's progress, and at its end its result."""
    return call.service.run_state(run)


@routes.post("/simulations", writes=False)
def simulate(call: Call, body: Supposition) -> Simulation:
    """Settle under other facts, and record nothing."""
    texts = [(f"clause-{position}.toml", text.encode()) for position, text in enumerate(body.clauses, start=1)]
    with as_files("tariff", texts) as paths:
        options: dict[str, Any] = {**asdict(body), "clauses": paths}
        return call.konto.simulate(**options)
