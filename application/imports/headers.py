"""Naming a column in a fault or warning as the user's file does."""

from collections.abc import Mapping
from typing import Any

from attrs import evolve, frozen

from waermekonto.application.ports.readers import Parsed
from waermekonto.domain.kernel.errors import Fault
from waermekonto.domain.kernel.messages import Message, Scalar, Value, Worded, column, message_of, worded

_COLUMN = column("").code


def fault_with_headers(fault: Fault, parsed: Parsed[Any]) -> Fault:
    """Return a fault that names each column by the header in its file."""
    return evolve(fault, message=_reworded(fault.message, fault.file, parsed))


def warning_with_headers(warning: str, parsed: Parsed[Any]) -> Worded:
    """Return a warning that names each column by the header in the file that it is about."""
    place = message_of(warning).values.get("at")
    file = str(place.values.get("file")) if isinstance(place, Message) else None
    return _reworded(worded(warning), file, parsed)


def _reworded(text: Worded, file: str | None, parsed: Parsed[Any]) -> Worded:
    own = parsed.headers.get(file, {}) if file else {}
    message = _Headers(own, parsed.german_headers).in_message(text.message)
    return text if message is text.message else worded(message)


@frozen
class _Headers:
    """The headers of one file, and the German ones for the columns that it lacks."""

    own: Mapping[str, str]
    german: Mapping[str, str]

    def in_message(self, message: Message) -> Message:
        """Return a copy with a header in place of each column at any depth, or the message itself if it has none."""
        if message.code == _COLUMN:
            return self._header(str(message.values["name"]))
        values = {name: self._in_value(value) for name, value in message.values.items()}
        return message if values == message.values else message.with_values(**values)

    def _in_value(self, value: Value) -> Value:
        return tuple(map(self._in_scalar, value)) if isinstance(value, tuple) else self._in_scalar(value)

    def _in_scalar(self, value: Scalar) -> Scalar:
        return self.in_message(value) if isinstance(value, Message) else value

    def _header(self, name: str) -> Message:
        if name in self.own:
            return Message("imports.header", name=name, header=self.own[name])
        if name in self.german:
            return Message("imports.absent-column", name=name, german=self.german[name])
        return column(name)
