"""The change log: the old and new values of what has changed."""

import json
from collections.abc import Callable, Iterator, Sequence

from attrs import fields

from waermekonto.application.disputes.history_words import fact_words
from waermekonto.application.ports.audit_archive import Row
from waermekonto.application.storage.store import Store
from waermekonto.domain.contracts.contract import Contract
from waermekonto.domain.contracts.erased import ContractErased
from waermekonto.domain.contracts.withdrawn import ContractReinstated, ContractWithdrawn
from waermekonto.domain.kernel.facts import Fact
from waermekonto.domain.kernel.streams import Event, FactsRedated, FactWithdrawn, Stream
from waermekonto.domain.supply.meters import Reading
from waermekonto.domain.supply.payments import Payment

_WHOLE_CONTRACT: dict[type[Event], str] = {
    ContractWithdrawn: "Vertrag zurückgezogen",
    ContractReinstated: "Vertrag wieder in Kraft",
    ContractErased: "Personendaten gelöscht",
}
_LEFT_OUT = {each.name for each in (*fields(Event), *fields(Fact))} | {"logo"}


def contract_changes(stream: Stream, events: Sequence[Event], contract: Contract) -> Iterator[Row]:
    """Yield the changes of a contract or its customer, in the words of its timeline."""

    def words(fact: Fact) -> str:
        entry = fact_words(fact, stream.name, contract)
        return f"{entry.text} ({entry.first_day:%d.%m.%Y})" if entry.first_day else entry.text

    for event in events:
        changes = list(_changes(stream, event, words))
        if type(event) in _WHOLE_CONTRACT:
            changes.append((_WHOLE_CONTRACT[type(event)], None, None))
        yield from _numbered(event, changes)


def shared_changes(store: Store, stream: Stream, events: Sequence[Event]) -> Iterator[Row]:
    """Yield the changes of what all contracts share, such as a tariff or the settings, as JSON."""
    for event in events:
        changes = list(_changes(stream, event, lambda fact: as_text(store, fact)))
        yield from _numbered(event, changes or [("erfasst", None, as_text(store, event))])


def as_text(store: Store, value: Fact | Event) -> str:
    """Return what a fact or an event says, as JSON."""
    stored = json.loads(store.mapper.encode(value))
    return json.dumps({key: stored[key] for key in stored if key not in _LEFT_OUT}, ensure_ascii=False)


def _numbered(event: Event, changes: Sequence[Row]) -> Iterator[Row]:
    for number, change in enumerate(changes, 1):
        yield event.originator_id, event.originator_version, number, *change, event.reason


def _changes(stream: Stream, event: Event, words: Callable[[Fact], str]) -> Iterator[Row]:
    if isinstance(event, FactWithdrawn):
        yield "zurückgezogen", words(stream.log(event.log)[event.serial]), None
    elif isinstance(event, FactsRedated):
        yield "umdatiert", f"{event.wrong:%d.%m.%Y}", f"{event.on:%d.%m.%Y}"
    for fact in event.facts:
        if fact.replaces:
            log = next(log for log in stream.logs if fact.serial <= len(log) and log[fact.serial] == fact)
            yield "ersetzt", " | ".join(words(log[serial]) for serial in fact.replaces), words(fact)
        elif not isinstance(fact, Reading | Payment):
            # Those two have tables of their own, and would double the export.
            yield "erfasst", None, words(fact)
