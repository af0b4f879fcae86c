"""A contract's timeline."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import date

from attrs import evolve
from pendulum import Date

from waermekonto.application.disputes.change_words import change_words
from waermekonto.application.disputes.history_words import Words, fact_words, invoice_words, recheck_words
from waermekonto.application.results import HistoryEntry
from waermekonto.application.shortcuts.reference_data import shared_stream
from waermekonto.application.storage.store import Store
from waermekonto.application.wording import german
from waermekonto.domain.contracts.contract import Contract
from waermekonto.domain.contracts.customer import Customer
from waermekonto.domain.contracts.erased import ContractErased
from waermekonto.domain.contracts.events import BillRechecked, InvoiceIssued
from waermekonto.domain.contracts.withdrawn import ContractReinstated, ContractWithdrawn
from waermekonto.domain.kernel.days import BERLIN
from waermekonto.domain.kernel.errors import NotFoundError
from waermekonto.domain.kernel.facts import ALWAYS, Fact
from waermekonto.domain.kernel.streams import Event, FactsRedated, FactWithdrawn, Stream


def history(store: Store, name: str, on: Date) -> list[HistoryEntry]:
    """Return the contract's own entries and the shared facts that it applied, by the day they became known."""
    events = store.events_of(Contract, [name])[name]
    if not events:
        raise NotFoundError(store.unknown(Contract, name))
    contract = Contract.replayed(name, events)
    entries = [*_entries(contract, events, contract), *_of_stream(store, Customer, name, contract)]
    applied: dict[str, set[int]] = defaultdict(set)
    for log, fact in contract.applied.items():
        applied[log].add(fact.serial)
    for log, serials in applied.items():
        entries += _of_stream(store, *shared_stream(log), contract, serials)
    return sorted((e for e in entries if e.known_on <= on), key=lambda entry: (entry.known_on, entry.recorded_at))


def _of_stream(
    store: Store, kind: type[Stream], name: str, contract: Contract, only: set[int] | None = None
) -> Iterator[HistoryEntry]:
    events = store.events_of(kind, [name])[name]
    return _entries(kind.replayed(name, events), events, contract, only)


def _entries(
    stream: Stream, events: list[Event], contract: Contract, only: set[int] | None = None
) -> Iterator[HistoryEntry]:
    redated: dict[date, date] = {event.wrong: event.on for event in events if isinstance(event, FactsRedated)}
    for entry in _as_recorded(stream, events, contract, only):
        yield evolve(entry, known_on=redated.get(entry.known_on, entry.known_on))


def _as_recorded(
    stream: Stream, events: list[Event], contract: Contract, only: set[int] | None
) -> Iterator[HistoryEntry]:
    for event in events:
        for fact in event.facts:
            if only is None or fact.serial in only or only.intersection(fact.replaces):
                yield _entry(change_words(fact, stream, contract), event, fact)
        if isinstance(event, FactWithdrawn) and (only is None or event.serial in only):
            words = fact_words(stream.log(event.log)[event.serial], stream.name, contract)
            yield _entry(words.prefixed("Zurückgezogen: ", kind="withdrawal"), event)
        elif isinstance(event, InvoiceIssued):
            yield _entry(invoice_words(event.invoice), event)
        elif isinstance(event, BillRechecked):
            yield _entry(recheck_words(event.number, event.bill), event)
        elif isinstance(event, ContractWithdrawn):
            yield _entry(Words("withdrawal", "Zurückgezogen: der ganze Vertrag", None), event)
        elif isinstance(event, ContractReinstated):
            yield _entry(Words("contract", "Vertrag wieder in Kraft gesetzt", None), event)
        elif isinstance(event, ContractErased):
            yield _entry(Words("contract", "Personenbezogene Daten gelöscht", None), event)
        elif isinstance(event, FactsRedated):
            text = f"Umdatiert: Einträge und Rechnungen vom {german.day(event.wrong)} gelten ab diesem Tag"
            yield _entry(Words("redating", text, None), event)


def _entry(words: Words, event: Event, fact: Fact | None = None) -> HistoryEntry:
    recorded_at = event.timestamp.astimezone(BERLIN)
    # The statutory VAT rates come with the store; nobody dated them back.
    built_in = fact is not None and fact.known_on == ALWAYS
    known_on = fact.known_on if fact else event.on
    return HistoryEntry(
        kind=words.kind,
        text=words.text,
        first_day=words.first_day,
        last_day=words.last_day,
        known_on=known_on,
        recorded_at=recorded_at,
        recorded_by=event.by,
        back_dated=known_on < recorded_at.date() and not built_in,
        source=str(fact.source) if fact else None,
        reason=event.reason,
    )
