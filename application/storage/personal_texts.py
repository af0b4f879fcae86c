"""Where an event's bytes may hold personal texts. An erasure changes these places, and no others.

They are found by their JSON keys, so that an event of any store format keeps all its other bytes.
"""

import re
from functools import cache
from typing import get_type_hints

from waermekonto.domain.contracts.customer import Addressee, AddresseeRecorded

PLACEHOLDER = "[gelöscht {}]"
"""Stands for an erased text. Texts that differed get different numbers, so two meters or charges stay two."""

_IN_ANY_EVENT = ("reason", "file", "source")
_IN_INVOICES = ("meter", "name", "subject")
_IN_TRANSACTIONS = ("counterparty", "reference", "iban", "mandate", "end_to_end_id", "why_unmatched")
_BY_TOPIC = {
    "contract.supply-agreed": ("follows",),
    "contract.moved-out": ("follows",),
    "contract.meter-recorded": ("number",),
    "contract.charges-recorded": ("text",),
    "contract.cost-passed-on": ("text",),
    "contract.bill-issued": _IN_INVOICES,
    "contract.bill-rechecked": _IN_INVOICES,
    "contract.bill-cancelled": _IN_INVOICES,
    "contract.correction-issued": _IN_INVOICES,
    "bank.transactions-left-over": _IN_TRANSACTIONS,
    "bank.bookings-reported": _IN_TRANSACTIONS,
}
"""The hash chain depends on these keys. Once a topic is released, add only the key of a field that is new to it."""
_OF_ADDRESSEE = tuple(
    name for name, kind in get_type_hints(Addressee).items() if kind == str | None and name != "country"
)
_WITH_FIGURES = ("contract.", "fact.", "bank.", "numbers.taken", "books.invoice-placed")
_COPIES = ("contract.clause-applied", "contract.publications-applied", "contract.vat-changes-applied")


def holds_amounts(topic: str) -> bool:
    """Return whether an event may hold personal texts beside figures that a seal is to prove."""
    return topic.startswith(_WITH_FIGURES) and topic.partition("@")[0] not in _COPIES


def personal_keys(topic: str) -> tuple[str, ...]:
    """Return the keys whose texts an erasure may replace in events of a topic."""
    topic = topic.partition("@")[0]
    if topic == AddresseeRecorded.TOPIC:
        return (*_IN_ANY_EVENT, *_OF_ADDRESSEE)
    if holds_amounts(topic) or topic.startswith("customer."):
        return (*_IN_ANY_EVENT, *_BY_TOPIC.get(topic, ()))
    return ()


@cache
def personal_places(topic: str) -> re.Pattern[bytes]:
    """Return the pattern of a personal key and its value. It cannot match within a text, whose quotes are escaped."""
    keys = "|".join(personal_keys(topic)) or "(?!)"
    return re.compile(rf'"({keys})":("[^"\\]*(?:\\.[^"\\]*)*"|null)'.encode())


def without_texts(topic: str, state: bytes) -> bytes:
    """Return all of an event that no erasure changes."""
    # Of the pieces around the matches, and each match's key and value, the values are left out.
    pieces = personal_places(topic).split(state)
    del pieces[2::3]
    return b"\0".join(pieces)


def is_placeholder(text: str) -> bool:
    """Return whether a text stands for an erased one."""
    return text.startswith(PLACEHOLDER.partition("{")[0])
