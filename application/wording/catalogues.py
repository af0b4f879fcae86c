"""The gettext catalogues: one file for each language and subject, in which a message's id is its code."""

from functools import cache
from typing import Literal

Language = Literal["en", "de"]
LANGUAGES: tuple[Language, ...] = ("en", "de")


@cache
def catalogue(language: Language, subject: str) -> dict[str, tuple[str, ...]]:
    """Return the templates by code. A code has one template, or one for the singular and one for the plural."""
    # Babel takes a noticeable time to load, and many commands word no message.
    from importlib.resources import files

    from babel.messages.pofile import read_po

    file = files(__package__) / language / f"{subject}.po"
    if not subject.isidentifier() or not file.is_file():
        return {}
    entries = read_po(file.read_text("utf-8").splitlines(), abort_invalid=True)
    return {_forms(entry.id)[0]: _forms(entry.string or "") for entry in entries if entry.id}


def _forms(text: str | tuple[str, ...] | list[str]) -> tuple[str, ...]:
    return (text,) if isinstance(text, str) else tuple(text)
