"""A form is recorded as a table's row. What the import says about that row is put into the form's words."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager

from attrs import evolve

from waermekonto.application.wording.sources import FORM
from waermekonto.domain.kernel.errors import InputError
from waermekonto.domain.kernel.messages import Message, Scalar, Value, message_of, worded
from waermekonto.infrastructure.web.console.clerks_words import label_of

SOURCE = FORM
_COLUMN_CODES = ("general.column", "imports.header", "imports.absent-column")


def in_form_words(text: Message | str) -> Message:
    """Return a message that speaks of fields, and not of the columns of a table that nobody has seen."""
    message = message_of(text)
    if message.code in _COLUMN_CODES:
        return Message("general.text", text=label_of(str(message.values["name"])))
    if message.code == "tables.empty-cell":
        return Message("contract_forms.field-empty")
    return message.with_values(**{name: _in_value(value) for name, value in message.values.items()})


def all_in_form_words(texts: Iterable[Message | str]) -> list[Message]:
    """Return warnings in the form's words."""
    return [in_form_words(text) for text in texts]


@contextmanager
def faults_in_form_words() -> Iterator[None]:
    """Reword the faults for which an import is refused."""
    try:
        yield
    except InputError as error:
        raise InputError(evolve(each, message=worded(in_form_words(each.message))) for each in error.faults) from None


def _in_value(value: Value) -> Value:
    return tuple(map(_in_scalar, value)) if isinstance(value, tuple) else _in_scalar(value)


def _in_scalar(value: Scalar) -> Scalar:
    return in_form_words(value) if isinstance(value, Message) else value
