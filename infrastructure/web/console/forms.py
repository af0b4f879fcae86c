"""Reading what a clerk has typed. A form keeps it, so that a refused one can be shown again."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from contextlib import contextmanager
from decimal import Decimal

from attrs import Factory, define
from pendulum import Date

from waermekonto.application import spellings
from waermekonto.application.ports.readers import Upload
from waermekonto.domain.kernel.errors import InputError, NotFoundError, RefusedError, UsageError
from waermekonto.domain.kernel.messages import Message

_MOST_PROSE = 10_000
_SPELLINGS = {"€": ("€", "Euro", "EUR"), "m³": ("m³", "m3"), "m3": ("m³", "m3"), "m²": ("m²", "m2")}


class FieldError(Exception):
    """Some fields cannot be accepted. Whoever raises it has them marked in the form."""

    def __init__(self, **errors: str) -> None:
        super().__init__(errors)
        self.errors = errors


@define
class Form:
    """What a clerk has typed. A field that cannot be read gives None, and an entry in `errors`."""

    typed: Mapping[str, str] = Factory(dict)
    errors: dict[str, str] = Factory(dict)
    refusals: list[Message | str] = Factory(list)
    """What a use case had against it."""
    files: Mapping[str, Upload] = Factory(dict)
    kept: str = ""
    """The key under which its files wait, so that they need not be chosen again."""

    @property
    def ok(self) -> bool:
        """Whether nothing is wrong so far."""
        return not self.errors and not self.refusals

    def text(self, name: str, *, required: bool = False) -> str | None:
        """Return a field's text, or None if it is empty."""
        try:
            value = spellings.text(spellings.tidy(self.typed.get(name, "")))
        except ValueError:
            self.errors[name] = "Der Text ist zu lang oder enthält Steuerzeichen."
            return None
        if required and not value:
            self.errors[name] = "Bitte ausfüllen."
        return value or None

    def texts(self, *names: str) -> dict[str, str]:
        """Return the texts of those fields that are filled in."""
        return {name: value for name in names if (value := self.text(name))}

    def checked(self, name: str) -> bool:
        """Return whether a box is ticked."""
        return bool(self.typed.get(name))

    def choice(self, name: str, choices: Collection[str]) -> str | None:
        """Return which of the choices is selected."""
        value = self.typed.get(name)
        if value not in choices:
            self.errors[name] = "Bitte auswählen."
            return None
        return value

    def number(self, name: str, *, required: bool = False, unit: str = "€") -> Decimal | None:
        """Return a field's number. Its unit may follow, but no other: 12 MWh are not 12 kWh."""
        typed = self.text(name, required=required)
        if typed is None:
            return None
        try:
            return spellings.printed_number(typed, _signs(unit))
        except ValueError as error:
            self.errors[name] = str(error)
            return None

    def whole(self, name: str, *, required: bool = False, unit: str = "") -> int | None:
        """Return a field's whole number."""
        number = self.number(name, required=required, unit=unit)
        if number is not None and number != int(number):
            self.errors[name] = "Bitte eine ganze Zahl eingeben."
        return None if number is None or name in self.errors else int(number)

    def lines(self, name: str, *, required: bool = False) -> list[str]:
        """Return those lines of a field that are not empty."""
        try:
            lines = [spellings.text(spellings.tidy(line)) for line in self.typed.get(name, "").splitlines()]
        except ValueError:
            self.errors[name] = "Eine Zeile ist zu lang oder enthält Steuerzeichen."
            return []
        if required and not any(lines):
            self.errors[name] = "Bitte ausfüllen."
        return [line for line in lines if line]

    def prose(self, name: str, *, required: bool = False) -> str | None:
        """Return a field's paragraphs, each of which may be longer than a line."""
        text = "\n".join(filter(None, map(spellings.tidy, self.typed.get(name, "").splitlines())))
        if len(text) > _MOST_PROSE or not text.replace("\n", "").replace("\xad", "").isprintable():
            self.errors[name] = "Der Text ist zu lang oder enthält Steuerzeichen."
        elif required and not text:
            self.errors[name] = "Bitte ausfüllen."
        return text or None

    def file(self, name: str, *, required: bool = False) -> Upload | None:
        """Return a field's file, or None if none is chosen."""
        file = self.files.get(name)
        if (file and not file.content) or (required and not file):
            self.errors[name] = "Bitte eine Datei wählen, die nicht leer ist."
            return None
        return file

    def day(self, name: str, *, required: bool = False) -> Date | None:
        """Return a field's day."""
        typed = self.text(name, required=required)
        if typed is None:
            return None
        try:
            return spellings.day(typed)
        except ValueError:
            self.errors[name] = "Bitte ein Datum eingeben, etwa 31.12.2025."
            return None

    def past_day(self, name: str, today: Date, *, required: bool = True) -> Date | None:
        """Return a field's day, which must not lie in the future."""
        day = self.day(name, required=required)
        if day and day > today:
            self.errors[name] = "Der Tag liegt in der Zukunft."
        return day

    @contextmanager
    def submitting(self) -> Iterator[None]:
        """Keep a use case's refusal for the page."""
        try:
            yield
        except FieldError as error:
            self.errors |= error.errors
        except InputError as error:
            self.refusals += [fault.message for fault in error.faults]
        except (NotFoundError, RefusedError, UsageError) as error:
            self.refusals.append(error.message)


def _signs(unit: str) -> Sequence[str]:
    return _SPELLINGS.get(unit, unit.split())
