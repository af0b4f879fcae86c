"""The routes that settle, correct and simulate."""

from typing import TYPE_CHECKING, Annotated

from litestar import Response
from litestar.params import JSONBody, PathParameter
from msgspec import Meta
from msgspec.structs import asdict

from waermekonto.application.billing.running import correct, settle
from waermekonto.application.disputes.use_cases import simulate
from waermekonto.application.ports.readers import Upload
from waermekonto.application.queries import lists
from waermekonto.application.results import Simulation
from waermekonto.infrastructure.web.http_api import pages
from waermekonto.infrastructure.web.http_api.calls import Call, Injected, get, post
from waermekonto.infrastructure.web.http_api.idempotency import Once
from waermekonto.infrastructure.web.http_api.paging import Paging, cursor_of
from waermekonto.infrastructure.web.http_api.parameters import (
    Exposed,
    body_of,
)
from waermekonto.infrastructure.web.http_api.strictness import Body
from waermekonto.infrastructure.web.shared.background import RunState

_MOST_CLAUSES = 20

# These classes are made at run time, so mypy is shown their base.
if TYPE_CHECKING:
    SettleBody = Body
    CorrectBody = Body
    Supposition = Body
else:
    SettleBody = body_of(settle, "Settle", command="settle")
    CorrectBody = body_of(correct, "Correct", command="correct")
    Supposition = body_of(
        simulate,
        "Supposition",
        {
            "clauses": Exposed(
                type=Annotated[list[str], Meta(max_length=_MOST_CLAUSES)],
                description=f"The texts of up to {_MOST_CLAUSES} tariff files.",
            ),
            "index_values": Exposed(description="By SERIES:PERIOD."),
            "readings": Exposed(description="By day."),
            "freeze": Exposed(description="By price, or * for all."),
            "ceiling": Exposed(description="Like freeze, but a lower price that was billed stands."),
        },
    )


@post("/runs", status_code=202)
def start_run(
    call: Injected[Call], once: Injected[Once], data: JSONBody[SettleBody | CorrectBody]
) -> Response[RunState]:
    """Start to settle or correct. The run goes on after the answer.

    To settle, name the period in one way: `from` and `to`, `year`, `quarter` or `due`.
    """
    use_case = settle if isinstance(data, SettleBody) else correct
    asked = use_case.request(**asdict(data))
    runs = call.resources.runs
    return once.answer(lambda: runs.state(runs.start(call.context, asked)))


@get("/runs")
def list_runs(call: Injected[Call], paging: Injected[Paging]) -> Response[pages.RunPage]:
    """List the summaries of runs, newest first. Dry runs are left out."""
    found = lists.list_runs(call.context, lists.ListSlice(after=paging.after("runs"), limit=paging.limit))
    return call.answer(pages.RunPage(found.items, cursor_of("runs", found.last_key)))


@get("/runs/{run:str}")
def get_run(
    call: Injected[Call], run: Annotated[str, PathParameter(description="The run's id.")]
) -> Response[RunState]:
    """Show a run's progress, and at its end its result."""
    return call.answer(call.resources.runs.state(run))


@post("/simulations", opt={"reads": True}, operation_id="simulate")
def simulate_bills(call: Injected[Call], data: JSONBody[Supposition]) -> Response[Simulation]:
    """Settle under other facts, and record nothing. Name a contract or a tariff, and at least one thing to suppose."""
    fields = asdict(data)
    texts = enumerate(fields["clauses"], start=1)
    fields["clauses"] = [Upload(f"clause-{position}.toml", text.encode()) for position, text in texts]
    return call.answer(simulate(call.context, simulate.request(**fields)))


HANDLERS = [start_run, list_runs, get_run, simulate_bills]
