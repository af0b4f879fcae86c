"""The facts that all contracts have in common."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from typing import Any

from attrs import frozen

from waermekonto.domain.indices.publications import Publication
from waermekonto.domain.indices.series import IndexSeries
from waermekonto.domain.kernel.facts import Fact, Inputs
from waermekonto.domain.tariffs.clause import Clause
from waermekonto.domain.tariffs.tariff import Tariff
from waermekonto.domain.vat import VAT_LOG, VatChange


@frozen(eq=False)
class SharedFacts:
    """Clause versions, index publications and VAT changes, as known at some time."""

    clauses: Mapping[str, Sequence[Clause]]
    """By tariff."""
    publications: Mapping[str, Sequence[Publication]]
    """By series."""
    vat_changes: Sequence[VatChange]

    @classmethod
    def from_logs(cls, logs: Iterable[str], facts_of: Callable[[str], Sequence[Any]]) -> "SharedFacts":
        """Gather the shared logs among these, and leave a contract's own aside."""
        found: dict[str, dict[str, Sequence[Any]]] = {Tariff.KIND: {}, IndexSeries.KIND: {}}
        vat: Sequence[VatChange] = ()
        for log in logs:
            kind, _, name = log.partition(":")
            if kind in found:
                found[kind][name] = facts_of(log)
            elif log == VAT_LOG:
                vat = facts_of(log)
        return cls(found[Tariff.KIND], found[IndexSeries.KIND], vat)

    def __iter__(self) -> Iterator[Fact]:
        for facts in (*self.clauses.values(), *self.publications.values(), self.vat_changes):
            yield from facts

    def named_in(self, inputs: Inputs) -> "SharedFacts":
        """Return only the facts that a calculation has named as its inputs."""

        def facts_of(log: str) -> tuple[Fact, ...]:
            kind, _, name = log.partition(":")
            by_name = self.clauses if kind == Tariff.KIND else self.publications
            facts: Sequence[Fact] = self.vat_changes if log == VAT_LOG else by_name[name]
            serials = set(inputs[log])
            return tuple(fact for fact in facts if fact.serial in serials)

        return self.from_logs(inputs, facts_of)
