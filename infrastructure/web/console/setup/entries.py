"""A form that stands for a TOML file. It is recorded as that file, so both pass the same checks.

A field is named by its key in the file, such as `co2.fuel_per_kwh`.
"""

import re
from collections.abc import Iterator, Mapping, Sequence
from datetime import date
from decimal import Decimal
from functools import reduce
from typing import Any

import tomli_w
from attrs import evolve

from waermekonto.application import spellings
from waermekonto.application.imports.use_cases import import_files
from waermekonto.application.ports.readers import Upload
from waermekonto.application.results import ImportResult
from waermekonto.application.wording import german
from waermekonto.application.wording.sources import FORM
from waermekonto.domain.kernel.errors import InputError
from waermekonto.domain.kernel.messages import Message, Worded, message_of
from waermekonto.infrastructure.web.console.actions import Step
from waermekonto.infrastructure.web.console.fields import Field
from waermekonto.infrastructure.web.console.forms import FieldError
from waermekonto.infrastructure.web.console.rendering import sentence
from waermekonto.infrastructure.web.console.reports import Table, table

SOURCE = FORM
Entries = dict[str, Any]
_NAME_AND_NUMBER = re.compile(r"(?P<name>.+?)[ :=;]+(?P<number>[0-9][0-9.,]*) ?%?")


def as_toml(entries: Mapping[str, Any]) -> str:
    """Return the text of a file. An entry without a value is left out."""
    return tomli_w.dumps(_plain(entries))


def _plain(value: Any) -> Any:
    match value:
        case Mapping():
            return {str(key): _plain(each) for key, each in value.items() if each not in (None, {}, [], ())}
        case list() | tuple():
            return list(map(_plain, value))
        case Decimal() if "." not in f"{value:f}":
            # It would be written as 60.0, and bills print a figure with the decimals that it was given.
            return int(value)
    return value


def nested(entries: Mapping[str, Any]) -> Entries:
    """Return entries with a table for the first parts of their keys."""
    root: Entries = {}
    for key, value in entries.items():
        *tables, last = key.split(".")
        reduce(lambda outer, name: outer.setdefault(name, {}), tables, root)[last] = value
    return root


def typed(value: object) -> str:
    """Return a value as a field holds it."""
    match value:
        case bool() | None:
            return "ja" if value else ""
        case Decimal():
            return german.number(value)
        case date():
            return value.isoformat()
        case list() | tuple():
            return "\n".join(map(typed, value))
        case Mapping():
            return "\n".join(f"{typed(name)}: {typed(number)}" for name, number in value.items())
    return str(value)


def filled(fields: Sequence[Field], entries: Mapping[str, Any]) -> list[Field]:
    """Return the fields, holding what is recorded."""
    return [evolve(each, preset=typed(entries[each.name])) if each.name in entries else each for each in fields]


def named_numbers(step: Step, name: str, example: str) -> dict[str, Decimal]:
    """Read a field whose lines each hold a name and a number."""
    numbers: dict[str, Decimal] = {}
    for line in step[name] or ():
        match = _NAME_AND_NUMBER.fullmatch(line)
        if not match or match["name"] in numbers:
            raise FieldError(**{name: f"Bitte „{line}“ nur einmal nennen, und so schreiben: {example}"})
        numbers[match["name"]] = number_in(name, match["number"])
    return numbers


def number_in(field: str, text: str, *signs: str) -> Decimal:
    """Read a number that is part of a field's text."""
    try:
        return spellings.printed_number(text, signs)
    except ValueError as error:
        raise FieldError(**{field: sentence(str(error))}) from None


def record(
    step: Step, kind: str, entries: Mapping[str, Any], fields: Sequence[Field], *, reason: str | None = None
) -> tuple[ImportResult, list[str]]:
    """Import entries as a file, and return the result with its warnings. With a reason, they replace others."""
    file = Upload(SOURCE, as_toml(nested(entries)).encode())
    labels = {each.name: each.label for each in fields if each.name}
    try:
        result = step.call(import_files, kind, [file], replace=bool(reason), reason=reason)
    except InputError as error:
        faults = [_about_entry(fault.message) for fault in error.faults]
        if all(key in labels for key, _ in faults):
            raise FieldError(**dict(faults)) from None
        raise
    warnings = map(_about_entry, result.warnings)
    return result, [f"{labels[key]}: {text}" if key in labels else text for key, text in warnings]


def _about_entry(text: Worded) -> tuple[str, str]:
    """Return the key that a fault or warning is about, and its words without the place in the file."""
    message = message_of(text)
    if message.code == "toml.entry" and isinstance(fault := message.values["fault"], Message | str):
        return str(message.values["key"]).partition("[")[0], sentence(fault)
    return "", sentence(text)


def changes(fields: Sequence[Field], before: Mapping[str, Any], after: Mapping[str, Any]) -> Table:
    """Return the table of the entries that differ."""

    def rows() -> Iterator[list[str]]:
        for each in fields:
            if each.name and before.get(each.name) != after.get(each.name):
                old, new = (_shown(each, entries.get(each.name)) for entries in (before, after))
                if old or new:
                    yield [each.label, old, new]

    return table("Änderungen", ("Angabe", "Bisher", "Neu"), rows())


def _shown(field: Field, value: object) -> str:
    if field.kind == "file":
        return "Bild" if value else ""
    return field.choices.get(typed(value), typed(value)).replace("\n", " · ") if value is not None else ""
