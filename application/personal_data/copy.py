"""The copy of a contract's personal data that its customer gets: nothing of a neighbour, and no clerk's name."""

import re
from collections.abc import Collection, Iterator
from datetime import date
from decimal import Decimal

from attrs import frozen

from waermekonto.application.disputes.history import history
from waermekonto.application.personal_data.bank_texts import BankTexts
from waermekonto.application.personal_data.person import Person, telling_words
from waermekonto.application.storage.lookups import words_of
from waermekonto.application.storage.store import Store
from waermekonto.domain.archive import ArchivedFile
from waermekonto.domain.erasure.reach import is_bank_file, is_file_of
from waermekonto.domain.erasure.retention import kept_until
from waermekonto.domain.kernel.facts import EVER

_NOT_LISTED = ("clause", "index", "vat", "addressee")
"""The kinds of entry that are about no person, or that have a table of their own."""
_LEFT_OUT = "[…]"


@frozen(kw_only=True)
class Particulars:
    """What one entry says of the customer."""

    known_on: date
    valid_from: date | None
    values: dict[str, object]


@frozen(kw_only=True)
class Entry:
    """A term, meter, reading, invoice, payment, plan, reminder or hold, with the clerk's note."""

    known_on: date
    kind: str
    first_day: date | None
    last_day: date | None
    text: str
    note: str | None


@frozen(kw_only=True)
class BankText:
    """What the bank has reported of a transaction."""

    day: date
    amount: Decimal
    name: str | None
    iban: str | None
    reference: str


@frozen(kw_only=True)
class ContractCopy:
    """All that is stored of the customer of one contract."""

    contract: str
    kept_until: date | None
    particulars: list[Particulars]
    entries: list[Entry]
    bank: list[BankText]
    documents: list[str]


def copy_of(store: Store, person: Person, own_contracts: Collection[str]) -> ContractCopy:
    """Return all that is stored, whenever it became known."""
    contract = person.contract
    files = store.names(ArchivedFile)
    return ContractCopy(
        contract=contract.name,
        kept_until=kept_until(contract),
        particulars=[
            Particulars(known_on=each.known_on, valid_from=each.valid_from, values=each.said)
            for each in person.customer.addressees
            if each.said
        ],
        entries=list(_entries(store, person, own_contracts)),
        bank=_bank_texts(store, person),
        documents=[name for name in files if is_file_of(contract, name) and not is_bank_file(name)],
    )


def _entries(store: Store, person: Person, own_contracts: Collection[str]) -> Iterator[Entry]:
    entries = [entry for entry in history(store, person.contract.name, EVER) if entry.kind not in _NOT_LISTED]
    neighbours = [Person(store, name) for name in person.linked_contracts(store) if name not in own_contracts]
    names = [*(entry.recorded_by for entry in entries), *(name for each in neighbours for name in each.said("name"))]
    words = telling_words(names) - telling_words(person.said("name"))
    details = {text for each in neighbours for text in each.identifiers} - person.identifiers
    numbers = [rf"(?<!\w){re.escape(each.contract.name)}(?!\w)" for each in neighbours]

    def without_others(text: str, patterns: list[str]) -> str:
        for pattern in [*map(re.escape, sorted(details, key=len, reverse=True)), *patterns]:
            text = re.sub(pattern, _LEFT_OUT, text)
        return re.sub(r"[^\W_]+", lambda word: word[0] if words.isdisjoint(words_of(word[0])) else _LEFT_OUT, text)

    for entry in entries:
        yield Entry(
            known_on=entry.known_on,
            kind=entry.kind,
            first_day=entry.first_day,
            last_day=entry.last_day,
            # In the product's own words a bare number is an amount or a day.
            text=without_others(entry.text, [f"(?<=Vertrag ){number}" for number in numbers]),
            note=entry.reason and without_others(entry.reason, numbers),
        )


def _bank_texts(store: Store, person: Person) -> list[BankText]:
    """A namesake's transfer is left out, and so is one that was booked on the contract by mistake."""
    texts = BankTexts(store, person, EVER)
    ibans = person.said("iban")
    found = (
        BankText(day=each.day, amount=each.amount, name=each.counterparty, iban=each.iban, reference=each.reference)
        for id, each in texts.transactions.items()
        if texts.is_own_payment(id) or each.iban in ibans
    )
    return sorted(found, key=lambda text: text.day)
