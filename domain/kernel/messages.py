"""Messages as data: a stable code with values, which the catalogues in `application/wording` put into words."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from difflib import get_close_matches
from typing import Protocol, Self, Union, runtime_checkable

Scalar = Union[str, int, bool, None, "Message"]
Value = Scalar | tuple[Scalar, ...]
"""What a message holds. It is plain JSON, so a decimal or a day is kept as its text."""


@runtime_checkable
class Describable(Protocol):
    """A value whose wording depends on the language, such as a place in a file or a period."""

    def as_message(self) -> "Message": ...


# Not attrs, which `waermekonto --help` would have to wait for.
@dataclass(frozen=True, slots=True, init=False)
class Message:
    """A fault, warning, refusal or hold. The part of its code before the dot names its catalogue."""

    code: str
    values: dict[str, Value]

    def __init__(self, code: str, /, **values: object) -> None:
        object.__setattr__(self, "code", code)
        object.__setattr__(self, "values", {name: _value(value) for name, value in values.items()})

    def __hash__(self) -> int:
        return hash((self.code, frozenset(self.values.items())))

    def __str__(self) -> "Worded":
        return Worded(_default_wording(self), self)

    def with_values(self, **values: object) -> "Message":
        """Return this message with further values, or others in place of its own."""
        return Message(self.code, **self.values | values)

    def without(self, name: str) -> "Message":
        """Return this message without one of its values."""
        return Message(self.code, **{other: value for other, value in self.values.items() if other != name})

    def within(self, prefix: "Message") -> "Message":
        """Return this message with a prefix that says where it arose, such as a key of a file. The code stays."""
        before = self.values.get("within")
        inner = before if isinstance(before, tuple) else ()
        return self.with_values(within=(prefix, *inner))


class Worded(str):
    """A message as English text. It keeps its code and values, so it can be worded again in another language."""

    message: Message

    def __new__(cls, text: str, message: Message) -> Self:
        worded = super().__new__(cls, text)
        worded.message = message
        return worded

    def __reduce__(self) -> tuple[type["Worded"], tuple[str, Message]]:
        return Worded, (self[:], self.message)

    def __str__(self) -> Self:
        # So `str(error)` keeps the code.
        return self

    @property
    def code(self) -> str:
        return self.message.code

    @property
    def values(self) -> dict[str, Value]:
        return self.message.values


class Coded:
    """The base of a result that is about one message. In JSON it has that message's `code` and `values`."""

    __slots__ = ()

    @property
    def _worded(self) -> Worded:
        raise NotImplementedError

    @property
    def code(self) -> str:
        return self._worded.code

    @property
    def values(self) -> dict[str, Value]:
        return self._worded.values


NOTHING = Message("general.nothing")
"""Stands for a part of a message that is left out."""


def say(code: str, /, **values: object) -> Worded:
    """Return a message in the form that a result holds. The domain itself only makes `Message`s."""
    return worded(Message(code, **values))


def worded(message: Message | str) -> Worded:
    """Return a message as text that keeps its code."""
    if isinstance(message, Message):
        return message.__str__()
    return message if isinstance(message, Worded) else Worded(message, message_of(message))


def all_worded(messages: Iterable[Message | str]) -> tuple[Worded, ...]:
    """Return each of several messages as text that keeps its code."""
    return tuple(map(worded, messages))


def message_of(text: Message | str) -> Message:
    """Return the data behind a text. One without a code, as store format 1 holds them, is quoted as it is."""
    if isinstance(text, Message):
        return text
    return text.message if isinstance(text, Worded) else Message("general.text", text=text)


def several(messages: Iterable[Message | str]) -> Message:
    """Return some messages as one. A single one keeps its own code."""
    parts = [message_of(message) for message in messages]
    return parts[0] if len(parts) == 1 else Message("general.several", messages=parts)


def column(name: str) -> Message:
    """Return a table's column as a value of a message. An import puts the file's own header in its place."""
    return Message("general.column", name=name)


def suggestion(wrong: str, choices: Iterable[str], *, cutoff: float = 0.5) -> Message:
    """Return the question whether the nearest choice was meant, or NOTHING if none is near."""
    by_folded = {choice.casefold(): choice for choice in choices}
    near = get_close_matches(wrong.casefold()[:100], by_folded, n=1, cutoff=cutoff)
    return Message("general.suggestion", choice=by_folded[near[0]]) if near else NOTHING


def _value(value: object) -> Value:
    if isinstance(value, Iterable) and not isinstance(value, str):
        return tuple(map(_scalar, value))
    return _scalar(value)


def _scalar(value: object) -> Scalar:
    match value:
        case Worded():
            return value.message
        case str():
            return str(value)
        case Message() | int() | None:
            return value
        case Decimal():
            return f"{value:f}"
        case date():
            return value.isoformat()
        case Describable():
            return value.as_message()
        case Exception():
            return _scalar(str(value))
    raise TypeError(f"a message cannot hold a {type(value).__name__}")


def code_and_values(message: Message) -> str:
    """Return a message without the help of a catalogue."""
    return f"{message.code} {message.values}"


_default_wording: Callable[[Message], str] = code_and_values


def word_messages_with(wording: Callable[[Message], str]) -> None:
    """Set what `str` makes of a message. The application layer, which holds the catalogues, does this once."""
    global _default_wording
    _default_wording = wording
