"""What a clerk reads in place of the names that only files and commands need."""

import re
from functools import cache

from waermekonto.application.documents.formats import LETTER_FILE, letter_title
from waermekonto.application.wording.sources import FORM, german_source
from waermekonto.application.wording.wording import Wording
from waermekonto.domain.kernel.messages import Message, Scalar, Value, Worded
from waermekonto.infrastructure.readers.kinds import TABLES

_BANK_ID = r"\w+-[0-9a-f]{24}\S*"
_NAMED_BANK_ID = re.compile(f", Kennung {_BANK_ID}")
_FORMS = (FORM, "move-out", "change-customer")
_KINDS = ("payments", "conditions", "charges", "meters", "readings", "contracts")
"""Of two German names for one column, that of the later kind counts."""
_ACCOUNTS = {"revenue": "Erlöse", "advances": "Erhaltene Anzahlungen", "bad_debts": "Forderungsverluste"}


def without_handles(text: str) -> str:
    """Return a text with a letter's title for its file name, and without the ids that bank transactions are given."""
    text = _NAMED_BANK_ID.sub(" laut Kontoauszug", text)
    return LETTER_FILE.sub(lambda match: letter_title(match[0]), text)


def document_label(document: str) -> str:
    """Return a booking's document, or a word in place of the id that a bank transaction is given."""
    return "Kontoauszug" if re.fullmatch(_BANK_ID, document) else document


def label_of(name: str) -> str:
    """Return the German name of a table's column, or of a key in the supplier's data."""
    return _labels().get(name, name)


class ClerksWording(Wording):
    """The console's wording, which names fields and letters as its pages do."""

    def __call__(self, message: Message | str) -> str:
        """Return a message's text. A form is recorded as a file, but that is no place to send a clerk to."""
        known = message.message if isinstance(message, Worded) else message
        place = known.values.get("at") if isinstance(known, Message) else None
        if isinstance(known, Message) and isinstance(place, Message) and place.values.get("file") in _FORMS:
            known = known.without("at")
        return super().__call__(known)

    def _sentence(self, message: Message) -> str:
        if message.code == "general.line" and message.values["file"] in _FORMS:
            return german_source(str(message.values["file"]))
        if message.code == "withdrawals.done" and not _is_users_file(message.values["source"]):
            return self._value(message.values["entry"], None)
        if message.code == "general.column":
            return label_of(str(message.values["name"]))
        return super()._sentence(message)

    def _scalar(self, value: Scalar, form: str | None) -> str:
        if form == "key":
            return super()._scalar(value if isinstance(value, Message) else label_of(str(value)), "quoted")
        text = super()._scalar(value, form)
        return text if form else without_handles(text)


def _is_users_file(source: Value) -> bool:
    """Tell a file from the command or letter behind an entry, whose name would only repeat what the entry is."""
    name = str(source.values.get("file") if isinstance(source, Message) else source)
    return name != FORM and german_source(name) == name and not LETTER_FILE.fullmatch(name)


@cache
def _labels() -> dict[str, str]:
    columns = (column for kind in _KINDS for column in TABLES[kind].columns)
    return {column.name: column.german_header or column.name for column in columns} | _ACCOUNTS
