"""The root of the command line, with its global options."""

import gc
import io
import os
import sys
from typing import Annotated, Literal

import typer
from typer import Context, Option

from waermekonto.domain.kernel.messages import Message
from waermekonto.infrastructure.cli import (
    accounts,
    advances,
    amending,
    arrears,
    billing,
    books,
    customers,
    debits,
    delivery,
    disputes,
    documents,
    entries,
    life,
    operations,
    personal_data,
    queue,
    runs,
    server,
)
from waermekonto.infrastructure.cli.interruption import may_have_saved
from waermekonto.infrastructure.cli.language import Commands, choose_language, wording
from waermekonto.infrastructure.cli.options import Json, On, finish, reported, wrong_call

app = typer.Typer(
    cls=Commands, add_completion=False, no_args_is_help=True, pretty_exceptions_enable=False, rich_markup_mode=None
)


def _print_version(asked: bool) -> None:
    if asked:
        from importlib.metadata import version

        print(f"waermekonto {version('waermekonto')}")
        raise typer.Exit


@app.callback()
def settings(
    db: Annotated[
        str | None,
        Option(
            envvar="WAERMEKONTO_DB",
            metavar="PATH_OR_URL",
            help="A SQLite file or a postgresql:// URL. [default: waermekonto.db]",
        ),
    ] = None,
    user: Annotated[
        str | None, Option(envvar="WAERMEKONTO_USER", metavar="NAME", help="Who acts. [default: the login name]")
    ] = None,
    lang: Annotated[
        Literal["en", "de"],
        Option(envvar="WAERMEKONTO_LANG", is_eager=True, callback=choose_language, help="The language of messages."),
    ] = "en",
    version: Annotated[
        bool, Option("--version", callback=_print_version, is_eager=True, help="Print the version.")
    ] = False,
) -> None:
    """Bill district heating whose prices follow official indices."""


@app.command()
def demo(
    context: Context,
    serve: Annotated[bool, Option("--serve", help="Then serve the console on that store.")] = False,
    port: server.Port = server.PORT,
    on: On = None,
    as_json: Json = False,
) -> None:
    """Bill and correct the example tariffs in a scratch store."""
    from waermekonto.infrastructure.cli.demo import print_demo, run_demo

    if serve and as_json:
        raise wrong_call(Message("cli.not-with-json"), "--serve")
    # The demo never writes to the store that the environment names: that one is real.
    source = context.find_root().get_parameter_source("db")
    db = context.find_root().params["db"] if source and source.name == "COMMANDLINE" else None
    may_have_saved.set(True)
    with reported(as_json):
        story = run_demo(db)
    finish(as_json, story, lambda: print_demo(story))
    if serve:
        with reported(as_json):
            server.serve_demo(db or story.db, port)


for group in (
    billing,
    runs,
    life,
    entries,
    customers,
    advances,
    accounts,
    debits,
    arrears,
    documents,
    delivery,
    books,
    disputes,
    amending,
    personal_data,
    operations,
    queue,
    server,
):
    app.add_typer(group.commands)


def main() -> None:
    """Run the command line, and end an unexpected failure with one sentence."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")
    try:
        app(prog_name="waermekonto")
    except Exception as error:
        if os.environ.get("WAERMEKONTO_DEBUG"):
            raise
        print(wording()(Message("cli.unexpected", kind=type(error).__name__, cause=error)), file=sys.stderr)
        sys.exit(1)
    finally:
        # The process ends here, so searching its objects for cycles would only keep the user waiting.
        gc.freeze()
