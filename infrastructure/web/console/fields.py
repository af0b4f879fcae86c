"""The fields of a form, declared as data."""

import re
from collections.abc import Mapping, Sequence
from typing import Any, Literal

from attrs import Factory, field, frozen

from waermekonto.infrastructure.web.console.forms import Form
from waermekonto.infrastructure.web.console.reports import Link, Table

Kind = Literal["text", "number", "whole", "day", "choice", "check", "lines", "prose", "code", "file", "heading"]
"""`lines` gives a list of its lines, and `prose` a text of several. `code` is a long text, exactly as it was typed.

A `heading` only begins a group of fields.
"""
_UNIT = re.compile(r"(?: in |\()(ct/kWh|[kM]Wh|kW|GJ|m³/h|l/h|m[²³]|%|Cent|t)(?![\w/])")


@frozen
class Field:
    """A field. What was typed is read by its kind; an empty field gives None, and an empty box False."""

    name: str
    label: str
    kind: Kind = "text"
    required: bool = field(default=False, kw_only=True)
    hint: str = field(default="", kw_only=True)
    choices: Mapping[str, str] = field(default=Factory(dict), kw_only=True)
    """The label of each value. The value "" lets the field stay empty."""
    preset: str = field(default="", kw_only=True)
    """What it holds at first, unless the address has a parameter of its name. A day is written as 2025-12-31."""

    unit: str = field(kw_only=True)
    """What may be typed behind its number. By default the unit in its label, as in "Leistung in kW", or else €."""

    @unit.default
    def _unit_in_label(self) -> str:
        named = _UNIT.search(self.label)
        return named[1] if named else "€"

    def read(self, form: Form) -> Any:
        """Return the field's value, or note in the form what is wrong with it."""
        match self.kind:
            case "number":
                return form.number(self.name, required=self.required, unit=self.unit)
            case "whole":
                return form.whole(self.name, required=self.required, unit=self.unit)
            case "day":
                return form.day(self.name, required=self.required)
            case "choice":
                return form.choice(self.name, self.choices) or None
            case "check":
                return form.checked(self.name)
            case "lines":
                return form.lines(self.name, required=self.required) or None
            case "file":
                return form.file(self.name, required=self.required)
            case "code":
                return form.typed.get(self.name, "")
            case "prose":
                return form.prose(self.name, required=self.required)
        return form.text(self.name, required=self.required)


def heading(label: str) -> Field:
    """Return the heading of the fields that follow."""
    return Field("", label, "heading")


REASON = Field("reason", "Grund", required=True, hint="Er steht später im Verlauf.")
DECIMAL_MARK = Field(
    "decimal",
    "Dezimalzeichen",
    "choice",
    choices={"": "aus der Datei erkennen", "comma": "Komma (1.234,5)", "point": "Punkt (1,234.5)"},
)


@frozen
class Questions:
    """An action's form."""

    fields: Sequence[Field] = ()
    about: Link | None = field(default=None, kw_only=True)
    """The contract, invoice or other thing that the action is about."""
    tables: Sequence[Table] = field(default=(), kw_only=True)
    """What a clerk needs to see in order to answer."""
    search: Field | None = field(default=None, kw_only=True)
    """A box above the form, which opens the form again with its text in the address."""
    found: Table | None = field(default=None, kw_only=True)
    """What that search has found. It stands below the box."""
    follow_up: Sequence[Field] = field(default=(), kw_only=True)
    """The fields that the uploaded files raise. The form comes back until the clerk has seen them all."""

    def is_seen_in(self, form: Form) -> bool:
        """Tell whether a form that was sent had all the follow-up fields."""
        return all(each.name in form.typed for each in self.follow_up if each.kind != "heading")

    def read(self, form: Form) -> dict[str, Any]:
        """Return each field's value."""
        return {each.name: each.read(form) for each in (*self.fields, *self.follow_up) if each.kind != "heading"}
