"""Putting a message into words.

A template names a value as `{day}`, a value with its form as `{day:day}`, and a remedy as `{@replace}`.
Every message may have the values `at`, its place in a file, and `about`, its contract or invoice. They go before it,
and then the prefixes in `within`, each of which ends in its own punctuation and space.
"""

import re
from collections.abc import Callable
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from waermekonto.application.wording.catalogues import Language, catalogue
from waermekonto.application.wording.remedies import REMEDIES, EntryPoint
from waermekonto.application.wording.sources import german_source
from waermekonto.domain.kernel.messages import Message, Scalar, Value, Worded, code_and_values

PLACEHOLDER = re.compile(r"\{(@?)([\w-]+)(?::(\w+))?\}")
_TO_GERMAN_MARKS = str.maketrans(",.", ".,")

FORMS: dict[str, dict[Language, Callable[[str], str]]] = {
    "day": {"en": str, "de": lambda text: f"{date.fromisoformat(text):%d.%m.%Y}"},
    "decimal": {"en": str, "de": lambda text: text.replace(".", ",")},
    "number": {
        "en": lambda text: f"{Decimal(text):,f}",
        "de": lambda text: f"{Decimal(text):,f}".translate(_TO_GERMAN_MARKS),
    },
    "quoted": {"en": repr, "de": lambda text: f"„{text if text.isprintable() else repr(text)[1:-1]}“"},
    "key": dict.fromkeys(("en", "de"), lambda text: f"`{text}`"),
    "source": {"en": str, "de": german_source},
    "capital": dict.fromkeys(("en", "de"), lambda text: text[:1].upper() + text[1:]),
}
"""How one value is written. A list of such values is joined with commas."""

JOINTS: dict[str, dict[Language, str]] = {
    "and": {"en": " and ", "de": " und "},
    "or": {"en": " or ", "de": " oder "},
    "joined": {"en": "", "de": ""},
    "sentences": {"en": " ", "de": " "},
    "clauses": {"en": "; ", "de": "; "},
    "lines": {"en": "\n", "de": "\n"},
}
"""The other ways to join a list."""


class Wording(NamedTuple):
    """A language, and the entry point in whose terms remedies are named."""

    language: Language = "en"
    entry_point: EntryPoint = "cli"

    def __call__(self, message: Message | str) -> str:
        """Return a message's text. A string that has no code stays as it is."""
        if isinstance(message, Worded):
            message = message.message
        if isinstance(message, str):
            return message
        before = (self._value(message.values[name], None) for name in ("about", "at") if name in message.values)
        within = self._value(message.values.get("within"), "joined")
        return ": ".join([*before, within + self._sentence(message)])

    def _sentence(self, message: Message) -> str:
        templates = catalogue(self.language, message.code.partition(".")[0]).get(message.code)
        if templates is None:
            # A stored message may come from a newer release.
            return code_and_values(message)

        def fill(match: re.Match[str]) -> str:
            is_remedy, name, form = match.groups()
            if is_remedy:
                return REMEDIES[name].in_terms_of(self.entry_point)
            return self._value(message.values.get(name, "…"), form)

        return PLACEHOLDER.sub(fill, templates[0] if message.values.get("count") == 1 else templates[-1])

    def _value(self, value: Value, form: str | None) -> str:
        items = value if isinstance(value, tuple) else (value,)
        if form in JOINTS:
            texts = [self._scalar(item, None) for item in items]
            # Whole clauses may hold commas of their own.
            if form in ("and", "or") and len(items) > 2 and not any(isinstance(item, Message) for item in items):
                texts = [", ".join(texts[:-1]), texts[-1]]
            return JOINTS[form][self.language].join(texts)
        return ", ".join(self._scalar(item, form) for item in items)

    def _scalar(self, value: Scalar, form: str | None) -> str:
        if value is None:
            return ""
        text = self(value) if isinstance(value, Message) else str(value)
        return FORMS[form][self.language](text) if form else text


ENGLISH = Wording("en", "python")
"""What `str` makes of a message, and so what a Python program reads."""
