"""The commands that start the server and say who may use it."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, Annotated, Literal

import typer
from typer import Argument, Context, Option

from waermekonto.domain.kernel.messages import Message
from waermekonto.infrastructure.cli.interruption import may_have_saved
from waermekonto.infrastructure.cli.language import wording
from waermekonto.infrastructure.cli.options import Json, On, finish, opened, reported

if TYPE_CHECKING:
    from waermekonto.infrastructure.web.auth.access import Access, Kind
    from waermekonto.infrastructure.web.service import Service

commands = typer.Typer()
users = typer.Typer(no_args_is_help=True, rich_markup_mode=None, help="Say who may log in to the console.")
tokens = typer.Typer(no_args_is_help=True, rich_markup_mode=None, help="Say which systems may call the HTTP API.")
commands.add_typer(users, name="user")
commands.add_typer(tokens, name="token")

LOOPBACK, PORT = "127.0.0.1", 8000
Port = Annotated[int, Option(min=0, max=65535, metavar="N", help="0 takes a free one.")]
Name = Annotated[str, Argument(metavar="NAME", help="It is recorded with each write.")]
Role = Annotated[
    Literal["reader", "clerk", "admin"],
    Option(help="A reader may not write. Only an admin may change settings or erase."),
]


@commands.command()
def serve(
    context: Context,
    host: Annotated[str, Option(metavar="ADDRESS", help="The address to listen on.")] = LOOPBACK,
    port: Port = PORT,
    workers: Annotated[int, Option(min=1, max=64, metavar="N", help="Processes that answer requests.")] = 1,
    on: On = None,
    as_json: Json = False,
) -> None:
    """Serve the HTTP API and the web console."""
    from waermekonto.infrastructure.web import serving

    def announce(url: str, service: "Service") -> None:
        warnings = []
        if host not in (LOOPBACK, "localhost", "::1"):
            warnings.append(Message("cli.unencrypted"))
        if all(user.revoked_at for user in service.access.accounts("user")):
            warnings.append(Message("cli.no-users"))
        finish(as_json, {"url": url}, lambda: _tell(Message("cli.serving", url=url)), warnings=warnings)
        sys.stdout.flush()

    may_have_saved.set(True)
    with reported(as_json):
        serving.serve(context.find_root().params["db"] or "waermekonto.db", host, port, workers, announce)


def serve_demo(db: str, port: int) -> None:
    """Serve the demo's store to a user whose password is made up now."""
    from secrets import token_urlsafe

    from waermekonto.infrastructure.web import serving

    def announce(url: str, service: "Service") -> None:
        password = token_urlsafe(12)
        service.access.add_user("demo", password, "admin")
        print()
        _tell(Message("cli.serving-demo", url=url, password=password))

    serving.serve(db, LOOPBACK, port, 1, announce)


@users.command("add")
def add_user(context: Context, name: Name, role: Role, on: On = None, as_json: Json = False) -> None:
    """Add a user. The password is asked for, or read from standard input."""
    with _access(context, as_json) as access:
        access.add_user(name, _password(), role)
    added = {
        "reader": Message("cli.added-reader", name=name),
        "clerk": Message("cli.added-clerk", name=name),
        "admin": Message("cli.added-admin", name=name),
    }
    finish(
        as_json,
        {"name": name, "role": role},
        lambda: _tell(added[role]),
    )


@users.command("list")
def list_users(context: Context, on: On = None, as_json: Json = False) -> None:
    """List the users."""
    _list(context, "user", as_json)


@users.command()
def password(context: Context, name: Name, on: On = None, as_json: Json = False) -> None:
    """Set a new password, and end the user's sessions."""
    with _access(context, as_json) as access:
        access.set_password(name, _password())
    finish(as_json, {"name": name}, lambda: _tell(Message("cli.password-changed", name=name)))


@users.command("revoke")
def revoke_user(context: Context, name: Name, on: On = None, as_json: Json = False) -> None:
    """Shut a user out at once."""
    _revoke(context, "user", name, as_json)


@tokens.command("add")
def add_token(context: Context, name: Name, role: Role, on: On = None, as_json: Json = False) -> None:
    """Make a token and print it. It cannot be shown again."""
    with _access(context, as_json) as access:
        token = access.add_token(name, role)
    finish(as_json, {"name": name, "role": role, "token": token}, lambda: print(token))


@tokens.command("list")
def list_tokens(context: Context, on: On = None, as_json: Json = False) -> None:
    """List the tokens' names."""
    _list(context, "token", as_json)


@tokens.command("revoke")
def revoke_token(context: Context, name: Name, on: On = None, as_json: Json = False) -> None:
    """Make a token worthless at once."""
    _revoke(context, "token", name, as_json)


@contextmanager
def _access(context: Context, as_json: bool) -> Iterator["Access"]:
    from waermekonto.infrastructure.facade.session import context_of
    from waermekonto.infrastructure.web.auth.access import access_for

    with opened(context, as_json) as konto:
        yield access_for(context_of(konto))


def _tell(message: Message) -> None:
    print(wording()(message), flush=True)


def _password() -> str:
    if sys.stdin.isatty():
        return str(
            typer.prompt(wording()(Message("cli.password")), hide_input=True, confirmation_prompt=True, err=True)
        )
    return sys.stdin.readline().rstrip("\r\n")


def _list(context: Context, kind: "Kind", as_json: bool) -> None:
    from waermekonto.infrastructure.cli.terminal import print_table

    with _access(context, as_json) as access:
        accounts = access.accounts(kind)
    rows = [
        (each.name, each.role, *(f"{at:%Y-%m-%d %H:%M} UTC" if at else "" for at in (each.created_at, each.revoked_at)))
        for each in accounts
    ]
    finish(as_json, {f"{kind}s": accounts}, lambda: print_table(Message("cli.accounts-table"), rows))


def _revoke(context: Context, kind: "Kind", name: str, as_json: bool) -> None:
    with _access(context, as_json) as access:
        access.revoke(kind, name)
    finish(
        as_json,
        {"name": name},
        lambda: _tell(Message("cli.revoked-user" if kind == "user" else "cli.revoked-token", name=name)),
    )
