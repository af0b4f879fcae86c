"""The commands and options for work on many machines."""

from collections.abc import Callable
from typing import TYPE_CHECKING, Annotated

import typer
from typer import Argument, Context, Option

from waermekonto.domain.kernel.messages import Message
from waermekonto.infrastructure.cli.options import Json, On, finish, finish_documents, opened, wrong_call

if TYPE_CHECKING:
    from waermekonto import RunSummary, Waermekonto

commands = typer.Typer()

Queue = Annotated[bool, Option("--queue", help="Leave the work to `worker` processes. Needs PostgreSQL.")]
Wait = Annotated[bool, Option("--wait", help="With --queue, wait for the result.")]


def is_queued(queue: bool, wait: bool, **local_options: object) -> bool:
    """Refuse the options that do not go together."""
    if wait and not queue:
        raise wrong_call(Message("cli.wait-needs-queue"))
    if queue and (given := [name for name, value in local_options.items() if value]):
        raise wrong_call(Message("cli.not-with-queue", option=given[0].replace("_", "-")))
    return queue


def put_in_queue(context: Context, put: Callable[["Waermekonto"], str], *, wait: bool, as_json: bool) -> None:
    """Hand work to the queue, and print its id or wait for its result."""
    from waermekonto.infrastructure.cli.terminal import print_aside, print_line

    with opened(context, as_json) as konto:
        queued = put(konto)
        if wait:
            print_aside(Message("cli.queued-waiting", id=queued))
            _wait_for(konto, queued, as_json)
        else:
            told = Message("cli.queued", id=queued)
            finish(as_json, {"queued": queued}, lambda: print_line(told))


def _wait_for(konto: "Waermekonto", queued: str, as_json: bool) -> None:
    from waermekonto import DocumentRun
    from waermekonto.infrastructure.cli.terminal import progress_bar

    with progress_bar(Message("cli.done")) as progress:
        result = konto.wait(queued, progress=progress)
    if isinstance(result, DocumentRun):
        finish_documents(as_json, result)
    else:
        _finish_run(as_json, result)


def _finish_run(as_json: bool, summary: "RunSummary") -> None:
    from waermekonto.infrastructure.cli.run_reports import print_summary

    finish(
        as_json,
        {"summary": summary},
        lambda: print_summary(summary),
        warnings=summary.warnings,
        failed=bool(summary.refused),
    )


@commands.command()
def wait(
    context: Context,
    queued: Annotated[str, Argument(metavar="ID", help="What --queue has printed.")],
    on: On = None,
    as_json: Json = False,
) -> None:
    """Wait for queued work, and show its result."""
    with opened(context, as_json) as konto:
        _wait_for(konto, queued, as_json)


@commands.command()
def worker(
    context: Context,
    until_empty: Annotated[bool, Option("--until-empty", help="End when all jobs have ended.")] = False,
    stalled_after: Annotated[
        int, Option(min=3, max=86_400, metavar="SECONDS", help="Take over from a worker that is silent for so long.")
    ] = 30,
    on: On = None,
    as_json: Json = False,
) -> None:
    """Do queued jobs."""
    import logging
    import signal
    from threading import Event

    stop = Event()
    for number in (signal.SIGTERM, signal.SIGINT):
        signal.signal(number, lambda *_: stop.set())
    # The libraries would log each job's arguments and each attempt to connect.
    handler = logging.StreamHandler()
    handler.addFilter(logging.Filter("waermekonto"))
    logging.basicConfig(format="%(asctime)s %(levelname)s %(message)s", handlers=[handler])
    logging.getLogger("waermekonto").setLevel(logging.INFO)
    with opened(context, as_json) as konto:
        konto.work(until_empty=until_empty, stalled_after=stalled_after, stop=stop)
    finish(as_json, {}, lambda: None)
