"""Replacing the personal texts in events and bank files, and leaving every other byte as it is."""

import json
import re
from collections.abc import Callable, Collection

from eventsourcing.persistence import StoredEvent

from waermekonto.application.storage.personal_texts import PLACEHOLDER, is_placeholder, personal_places
from waermekonto.domain.contracts.contract import Contract
from waermekonto.domain.erasure.reach import has_known_owner, is_file_of

Choice = Callable[[str, str], bool]
"""Tells by a key and its text whether the text is to go."""

_LABELS = ("name", "subject")
"""In an invoice these hold the tariff's words, unless they repeat a charge's text or a meter's number."""
_OWN_SOURCES = ("rows", "plan", "document", "sent", "move-out", "move-in", "adjustment", "refunds", "withdraw")
_ORDER = re.compile(rb"<(DrctDbtTxInf|CdtTrfTxInf)>.*?</\1>", re.DOTALL)
_END_TO_END_ID = re.compile(rb"<EndToEndId>([^<]*)<")
_TEXT_OF_ORDER = re.compile(rb"(<(?!EndToEndId>|InstdAmt\b)[^/<>][^<>]*>)[^<]*[^<\s][^<]*(?=</)")


class Redactor:
    """The replacements of one erasure."""

    def __init__(self, contract: Contract) -> None:
        self.erased: dict[str, str] = {}
        """The placeholder of each text that has been replaced."""
        self._contract = contract
        self._repeated = {*(charge.text for charge in contract.charges), *(meter.number for meter in contract.meters)}

    def of_own_event(self, row: StoredEvent) -> bytes:
        """Return an event of the contract or its customer without any personal text."""
        is_customers = not str(row.originator_id).startswith(Contract.id_for(""))

        def is_personal(key: str, text: str) -> bool:
            if key == "file":
                # A debit is known by its file, and a reminder by its letter.
                return text not in _OWN_SOURCES and not (has_known_owner(text) and is_file_of(self._contract, text))
            return is_customers or key not in _LABELS or text in self._repeated

        return self.replaced(row.topic, row.state, is_personal)

    def replaced(self, topic: str, state: bytes, is_personal: Choice) -> bytes:
        """Return an event, or a piece of one, with a placeholder for each chosen text."""

        def replace(found: re.Match[bytes]) -> bytes:
            key = found[1].decode()
            text = json.loads(found[2])
            if not text or is_placeholder(text) or not is_personal(key, text):
                return found[0]
            if key == "follows":
                return b'"follows":null'
            placeholder = self.erased.setdefault(text, PLACEHOLDER.format(len(self.erased) + 1))
            return f'"{key}":"{placeholder}"'.encode()

        return personal_places(topic).sub(replace, state)

    def of_transactions(self, row: StoredEvent, ids: Collection[str]) -> bytes:
        """Return an event that lists transactions, without the texts of some of them."""
        before, opening, rest = row.state.decode().partition('"transactions":[')
        pieces = []
        position = 0
        are_all_theirs = True
        while rest[position] != "]":
            transaction, end = json.JSONDecoder().raw_decode(rest, position)
            piece = rest[position:end].encode()
            are_all_theirs &= transaction["id"] in ids
            pieces.append(self.replaced(row.topic, piece, everything) if transaction["id"] in ids else piece)
            position = end + (rest[end] == ",")
        state = (before + opening).encode() + b",".join(pieces) + rest[position:].encode()
        return self.replaced(row.topic, state, everything) if pieces and are_all_theirs else state


def everything(key: str, text: str) -> bool:
    """Choose every text."""
    return True


def without_orders(content: bytes, is_theirs: Callable[[str], bool]) -> bytes:
    """Return a file of debits or refunds in which some orders, chosen by their ids, keep only id and amount."""

    def replace(order: re.Match[bytes]) -> bytes:
        found = _END_TO_END_ID.search(order[0])
        if found and is_theirs(found[1].decode()):
            return _TEXT_OF_ORDER.sub(rb"\1GELOESCHT", order[0])
        return order[0]

    return _ORDER.sub(replace, content)
