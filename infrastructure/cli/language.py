"""The language of one command: of its messages, its help and its usage errors."""

import re
from contextvars import ContextVar
from functools import cache
from typing import TYPE_CHECKING, Any, Literal

import typer
from typer.core import TyperGroup

from waermekonto.domain.kernel.messages import Message
from waermekonto.infrastructure.cli.interruption import INTERRUPTED, let_through, may_have_saved

if TYPE_CHECKING:
    from waermekonto.application.wording.wording import Wording

_language: ContextVar[Literal["en", "de"]] = ContextVar("language", default="en")

_TYPERS_WORDS = {
    r"^Usage:": "Aufruf:",
    r"^Options:": "Optionen:",
    r"^Arguments:": "Argumente:",
    r"^Commands:": "Befehle:",
    r"\[OPTIONS\]": "[OPTIONEN]",
    r"COMMAND \[ARGS\]": "BEFEHL [ARGUMENTE]",
    r"required\]": "nötig]",
    r"\[default:": "[Vorgabe:",
    r"env\s+var:": "Umgebungsvariable:",
    r"Show\s+this\s+message\s+and\s+exit\.": "Zeigt diese Hilfe.",
    r"^Missing (?:option|argument|parameter)": "Es fehlt",
    r"^Missing command\.": "Es fehlt ein Befehl.",
    r"Choose from:": "Zur Wahl stehen:",
    r"^Invalid value for": "Ungültiger Wert für",
    r"^Invalid value:": "Ungültiger Wert:",
    r"^No such option:?": "Unbekannte Option:",
    r"^No such command": "Unbekannter Befehl",
    r"Did you mean": "Meinten Sie",
    r"Possible options:": "Möglich sind:",
    r"^Got unexpected extra argument(?:\(s\)|s)?": "Überzählige Angabe",
    r"^Option (\S+) requires an argument": r"Die Option \1 braucht einen Wert",
    r"^Option (\S+) does not take a value": r"Die Option \1 nimmt keinen Wert",
    r"Value error, ": "",
    r"is not one of": "ist keines von",
    r"is not a valid int[\w ]*": "ist keine ganze Zahl",
    r"Input should be a valid integer.*": "Das ist keine ganze Zahl.",
    r"Input should be greater than or equal to": "Der kleinste Wert ist",
    r"Input should be less than or equal to": "Der größte Wert ist",
    r"Input should be": "Zur Wahl stehen",
    r"' or '": "' oder '",
    r"is not in the range": "liegt nicht im Bereich",
}
"""Typer words its frames and errors in English only."""


def wording() -> "Wording":
    """Return the wording of the running command."""
    from waermekonto.application.wording.wording import Wording

    return Wording(_language.get(), "cli")


def choose_language(context: typer.Context, language: Literal["en", "de"]) -> str:
    """Set the language from `--lang`, before any other option or help is looked at."""
    _language.set(language)
    if language == "de":
        _translate_help(context.command)
    return language


@cache
def german_help() -> dict[str, str]:
    """Return the German for each English help text."""
    from importlib.resources import files

    from babel.messages.pofile import read_po

    german: dict[str, str] = {}
    for file in (files(__package__) / "help_de").iterdir():
        entries = read_po(file.read_text("utf-8").splitlines(), abort_invalid=True)
        german |= {str(entry.id): str(entry.string) for entry in entries if entry.id}
    return german


def _translate_help(command: Any) -> None:
    for part in (command, *command.params):
        if part.help:
            part.help = german_help().get(part.help, part.help)
    english = command.get_help
    command.get_help = lambda context: _in_german(english(context))
    for below in getattr(command, "commands", {}).values():
        _translate_help(below)


def _in_german(text: str) -> str:
    for pattern, german in _TYPERS_WORDS.items():
        text = re.sub(pattern, german, text, flags=re.MULTILINE)
    return text


class Commands(TyperGroup):
    """The root command, which reports a wrong call and Ctrl-C in the chosen language."""

    def invoke(self, ctx: Any) -> Any:
        may_have_saved.set(False)
        try:
            let_through()
            return super().invoke(ctx)
        except KeyboardInterrupt:
            said = Message("cli.interrupted-late" if may_have_saved.get() else "database.interrupted")
            typer.echo(wording()(said), err=True)
            raise typer.Exit(INTERRUPTED) from None
        except Exception as error:
            wrong: Any = error
            if _language.get() == "en" or getattr(wrong, "exit_code", None) != 2 or not hasattr(wrong, "ctx"):
                raise
            path = (wrong.ctx or ctx).command_path
            typer.echo(f"Fehler: {_in_german(wrong.format_message())}\nHilfe zeigt „{path} --help“.", err=True)
            raise typer.Exit(2) from None
