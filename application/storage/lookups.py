"""The entries by which a stream is found without reading all events.

They are written in the transaction of their event, so they never lag, and can be rebuilt from the log.
"""

import re
import unicodedata
from collections.abc import Iterator
from enum import StrEnum
from typing import NamedTuple

from waermekonto.application.storage.personal_texts import is_placeholder
from waermekonto.domain.billing.numbers import folded_number
from waermekonto.domain.books.booked import EntriesBooked
from waermekonto.domain.contracts import events
from waermekonto.domain.contracts.customer import Addressee, AddresseeRecorded, Customer
from waermekonto.domain.contracts.money_events import RefundOrdered
from waermekonto.domain.contracts.taking_over import AccountTakenOver
from waermekonto.domain.contracts.withdrawn import ContractWithdrawn
from waermekonto.domain.erasure.record import PersonErased
from waermekonto.domain.kernel.streams import Event
from waermekonto.domain.supply.meters import meter_key

_UMLAUTS = str.maketrans({"ä": "ae", "ö": "oe", "ü": "ue"})


class By(StrEnum):
    """What the key of a look-up is."""

    KIND = "kind"
    BATCH = "batch"
    """The number of a file of debits or refunds. Those of store format 1 have no entry."""
    DEBTOR = "debtor"
    """A debtor's number that a list of contracts names."""
    GIVEN_DEBTOR = "given_debtor"
    """One that a batch of bookings has chosen."""
    COMPLETE = "complete"
    """Marks a kind that store format 1 did not write in full, once no event lacks its entries."""
    ISSUED = "issued"
    """Leads from a day to invoice numbers, not to streams."""
    CUSTOMER = "customer"
    FOLLOWS = "follows"
    INVOICE = "invoice"
    MANDATE = "mandate"
    """A mandate's id in small letters. Store format 1 wrote none."""
    METER = "meter"
    OLD_NUMBER = "old-number"
    """A contract's number in an earlier system, in small letters."""
    OLD_INVOICE = "old_invoice"
    """The letters and digits of the number of an open item that was taken over."""
    ORDER = "order"
    """The end-to-end id of a debit or refund."""
    ORDER_OF_FORMAT_1 = "order-1"
    """The end-to-end id of a debit of store format 1. It leads to a contract and the debit's key, as a JSON pair."""
    PAYMENT = "payment"
    REDACTED = "redacted"
    """Leads from an event of a shared stream, or a neighbour's, to the contracts whose erasure has changed it."""
    TARIFF = "tariff"
    WITHDRAWN = "withdrawn"
    """Leads from the kind `contract` to each that was ever withdrawn."""
    WORD = "word"
    """A word of a contract's name, or of a name, street or number that its customer has or had."""


class Lookup(NamedTuple):
    """An entry that leads from a key, such as a meter's number, to a stream's name."""

    by: str
    key: str
    name: str


def completion_of(by: By) -> Lookup:
    """Return the mark which says that no event lacks its look-ups of a kind."""
    return Lookup(By.COMPLETE, by, by)


def words_of(text: str) -> list[str]:
    """Fold a name into words of letters and digits, so that Müller, MUELLER and mueller are one."""
    spelled = unicodedata.normalize("NFKC", text).casefold().translate(_UMLAUTS)
    bare = "".join(sign for sign in unicodedata.normalize("NFD", spelled) if not unicodedata.combining(sign))
    return list(dict.fromkeys(re.findall(r"[^\W_]+", bare)))


def search_words(addressee: Addressee) -> list[str]:
    """Return the words of an addressee that the search finds."""
    texts = [addressee.name, addressee.street, addressee.supply_street, addressee.customer, addressee.old_number]
    return words_of(" ".join(text for text in texts if text and not is_placeholder(text)))


def word_lookups(addressee: Addressee, name: str) -> Iterator[Lookup]:
    """Yield the look-ups by which the search finds an addressee's contract."""
    return (Lookup(By.WORD, word, name) for word in search_words(addressee))


def _of_addressee(addressee: Addressee, name: str) -> Iterator[Lookup]:
    yield from word_lookups(addressee, name)
    if addressee.customer:
        yield Lookup(By.CUSTOMER, addressee.customer, name)
    if addressee.mandate:
        yield Lookup(By.MANDATE, addressee.mandate.casefold(), name)
    if addressee.old_number:
        yield Lookup(By.OLD_NUMBER, addressee.old_number.casefold(), name)


def lookups_of(event: Event) -> Iterator[Lookup]:
    """Yield the look-ups that are stored with an event. An erased text has none."""
    return (lookup for lookup in _all_of(event) if not is_placeholder(lookup.key))


def mandate_lookups(customer: Customer) -> Iterator[Lookup]:
    """Yield the look-up of each mandate that a customer has or had."""
    for addressee in customer.addressees:
        if addressee.mandate and not is_placeholder(addressee.mandate):
            yield Lookup(By.MANDATE, addressee.mandate.casefold(), customer.name)


def event_key(stream: str, version: int) -> str:
    """Return the key under which an event is looked up."""
    return f"{stream} {version}"


def _all_of(event: Event) -> Iterator[Lookup]:
    kind, _, name = event.originator_id.partition(":")
    if event.originator_version == 1:
        yield Lookup(By.KIND, kind, name)
        if kind == "contract":
            yield from (Lookup(By.WORD, word, name) for word in words_of(name))
    yield from _debtors_of(event, name)
    yield from _of_mistakes(event, name)
    yield from _of_takeover(event, name)
    match event:
        case AddresseeRecorded():
            yield from _of_addressee(event.addressee, name)
        case events.SupplyAgreed() if event.supply.follows:
            yield Lookup(By.FOLLOWS, event.supply.follows, name)
        case events.MeterRecorded():
            yield Lookup(By.METER, meter_key(event.meter.number), name)
        case events.TermsAgreed() if event.terms.tariff:
            yield Lookup(By.TARIFF, event.terms.tariff, name)
        case events.PaymentsReceived():
            yield from (Lookup(By.PAYMENT, payment.id, name) for payment in event.payments if payment.id)
        case events.DebitsCollected():
            yield from (Lookup(By.ORDER, debit.end_to_end_id, name) for debit in event.debits if debit.end_to_end_id)
            yield from {Lookup(By.BATCH, str(debit.batch), name) for debit in event.debits if debit.batch}
        case RefundOrdered():
            yield Lookup(By.ORDER, event.fact.end_to_end_id, name)
            yield Lookup(By.BATCH, str(event.fact.batch), name)
        case PersonErased():
            foreign = (each for each in event.redactions if each.stream.partition(":")[2] != name)
            yield from (Lookup(By.REDACTED, event_key(each.stream, each.version), name) for each in foreign)
        case events.InvoiceIssued():
            yield Lookup(By.INVOICE, str(event.invoice.number), name)
            yield Lookup(By.ISSUED, str(event.invoice.issued_on), str(event.invoice.number))


def _of_takeover(event: Event, name: str) -> Iterator[Lookup]:
    if isinstance(event, AccountTakenOver):
        yield from (Lookup(By.OLD_INVOICE, folded_number(item.number), name) for item in event.items)


def _debtors_of(event: Event, name: str) -> Iterator[Lookup]:
    if isinstance(event, AddresseeRecorded) and event.addressee.debtor:
        yield Lookup(By.DEBTOR, str(event.addressee.debtor), name)
    elif isinstance(event, EntriesBooked) and event.is_debtor_given:
        yield Lookup(By.GIVEN_DEBTOR, str(event.debtor), name.partition(":")[2])


def _of_mistakes(event: Event, name: str) -> Iterator[Lookup]:
    match event:
        case ContractWithdrawn():
            yield Lookup(By.WITHDRAWN, "contract", name)
        case events.InvoicesRedated():
            yield from (Lookup(By.ISSUED, str(event.on), number) for number in event.numbers)
