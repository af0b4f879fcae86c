"""The preview of an import: the real import, on a store that keeps its writes in a spool."""

from collections.abc import Iterator
from itertools import islice
from typing import cast

from attrs import evolve, frozen

from waermekonto.application.context import Context
from waermekonto.application.disputes.history_words import Words, fact_words
from waermekonto.application.imports.use_cases import ImportFiles, import_files
from waermekonto.application.results import ImportResult
from waermekonto.application.storage.overlay import Overlay, overlaid
from waermekonto.application.storage.store import Store
from waermekonto.application.use_case import use_case
from waermekonto.domain.contracts.contract import Contract
from waermekonto.domain.contracts.customer import Customer
from waermekonto.domain.kernel.errors import Fault, InputError
from waermekonto.domain.kernel.facts import Fact
from waermekonto.domain.kernel.repeats import count_of
from waermekonto.domain.kernel.streams import Stream
from waermekonto.domain.tariffs.tariff import Tariff
from waermekonto.domain.vat import VatSchedule

MOST_CHANGES = 200
_LISTED_STREAMS: dict[str, type[Stream]] = {kind.KIND: kind for kind in (Contract, Customer, Tariff, VatSchedule)}


@frozen
class Change:
    """An entry that an import would record, and the one that it would replace."""

    subject: str
    """The contract or tariff."""
    words: Words
    before: Words | None


@frozen(kw_only=True)
class Preview:
    """What an import would do: its result, or else its faults."""

    result: ImportResult | None = None
    faults: tuple[Fault, ...] = ()
    changes: tuple[Change, ...] = ()
    revised: int = 0
    """How many entries and index values would replace an earlier one."""

    @property
    def fault_count(self) -> int:
        """How many faults there are, those that are only counted included."""
        return count_of(self.faults)


@use_case(ImportFiles)
def preview_import(context: Context, request: ImportFiles) -> Preview:
    """Return what `import_files` would do with the same request, and record nothing."""
    in_memory = PreviewStore(context.store)
    try:
        result = import_files(evolve(context, store=in_memory.store), request)
    except InputError as error:
        return Preview(faults=error.faults)
    changes, replaced = in_memory.changes(MOST_CHANGES)
    revised = replaced + sum(value.revises is not None for value in result.values)
    return Preview(result=result, changes=tuple(changes), revised=revised)


class PreviewStore:
    """A store that reads the real one and its own writes, and saves nothing."""

    def __init__(self, real: Store) -> None:
        self.store = overlaid(real)
        self._overlay = cast(Overlay, self.store.recorder)

    def changes(self, most: int) -> tuple[list[Change], int]:
        """Return the first entries that were written, those that replace another first, and how many do that."""
        facts = sorted(self._facts(), key=lambda entry: not entry[2].replaces)
        changes = [self._change(*entry) for entry in islice(facts, most)]
        return changes, sum(bool(fact.replaces) for _, _, fact in facts)

    def _facts(self) -> Iterator[tuple[type[Stream], str, Fact]]:
        for stream, events in self._overlay.events.items():
            kind, _, name = stream.partition(":")
            if kind in _LISTED_STREAMS:
                yield from (
                    (_LISTED_STREAMS[kind], name, f) for event in events for f in self.store.decode(event).facts
                )

    def _change(self, kind: type[Stream], name: str, fact: Fact) -> Change:
        contract = self.store.load(Contract, name)
        before = None
        if fact.replaces:
            logs = self.store.load(kind, name).logs
            log = next(log for log in logs if len(log) and type(log[1]) is type(fact))
            before = fact_words(log[fact.replaces[-1]], name, contract)
        return Change(name, fact_words(fact, name, contract), before)
