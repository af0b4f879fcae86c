"""Reading what a clerk has typed. A form keeps it, so that a refused one can be shown again."""

import re
from collections.abc import Collection, Iterator, Mapping
from contextlib import contextmanager
from decimal import Decimal

from attrs import Factory, define
from pendulum import Date

from waermekonto.application import spellings
from waermekonto.domain.kernel.errors import InputError, NotFoundError, RefusedError, UsageError

_AMBIGUOUS = re.compile(r"[+-]?[1-9][0-9]{0,2}\.[0-9]{3}")


@define
class Form:
    """A field that cannot be read gives None, and an entry in `errors`."""

    typed: Mapping[str, str] = Factory(dict)
    errors: dict[str, str] = Factory(dict)
    refusals: list[str] = Factory(list)
    """What a use case had against it, in English."""

    @property
    def ok(self) -> bool:
        return not self.errors and not self.refusals

    def text(self, name: str, *, required: bool = False) -> str | None:
        try:
            value = spellings.text(spellings.tidy(self.typed.get(name, "")))
        except ValueError:
            self.errors[name] = "Der Text ist zu lang oder enthält Steuerzeichen."
            return None
        if required and not value:
            self.errors[name] = "Bitte ausfüllen."
        return value or None

    def texts(self, *names: str) -> dict[str, str]:
        return {name: value for name in names if (value := self.text(name))}

    def checked(self, name: str) -> bool:
        return bool(self.typed.get(name))

    def choice(self, name: str, choices: Collection[str]) -> str | None:
        if (value := self.typed.get(name)) not in choices:
            self.errors[name] = "Bitte auswählen."
            return None
        return value

    def number(self, name: str, *, required: bool = False) -> Decimal | None:
        if (typed := self.text(name, required=required)) is None:
            return None
        digits = spellings.bare_number(typed)
        if _AMBIGUOUS.fullmatch(digits):
            whole, decimal = digits.replace(".", ""), digits.replace(".", ",")
            self.errors[name] = f"„{typed}“ ist nicht eindeutig. Schreiben Sie {whole} oder {decimal}."
            return None
        try:
            return spellings.number(digits, "comma")
        except ValueError:
            self.errors[name] = "Bitte eine Zahl mit Dezimalkomma eingeben, etwa 1234,5."
            return None

    def day(self, name: str, *, required: bool = False) -> Date | None:
        if (typed := self.text(name, required=required)) is None:
            return None
        try:
            return spellings.day(typed)
        except ValueError:
            self.errors[name] = "Bitte ein Datum eingeben, etwa 31.12.2025."
            return None

    def past_day(self, name: str, today: Date, *, required: bool = True) -> Date | None:
        if (day := self.day(name, required=required)) and day > today:
            self.errors[name] = "Der Tag liegt in der Zukunft."
        return day

    @contextmanager
    def submitting(self) -> Iterator[None]:
        """Keep a use case's refusal for the page."""
        try:
            yield
        except InputError as error:
            self.refusals += [fault.message for fault in error.faults]
        except (NotFoundError, RefusedError, UsageError) as error:
            self.refusals.append(str(error))
