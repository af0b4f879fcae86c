"""A contract's own copies of the shared facts that its invoices used."""

from collections import defaultdict
from collections.abc import Iterable, Iterator

from waermekonto.domain.facts import Fact, Inputs
from waermekonto.domain.tariffs.shared import SharedFacts


class AppliedFacts:
    def __init__(self) -> None:
        self._held: defaultdict[str, dict[int, Fact]] = defaultdict(dict)

    def hold(self, log: str, facts: Iterable[Fact]) -> None:
        self._held[log].update((fact.serial, fact) for fact in facts)

    def items(self) -> Iterator[tuple[str, Fact]]:
        return ((log, fact) for log, facts in self._held.items() for fact in facts.values())

    def missing(self, inputs: Inputs) -> Inputs:
        """Return the inputs that are not held yet."""
        unheld = {log: tuple(s for s in serials if s not in self._held[log]) for log, serials in inputs.items()}
        return {log: serials for log, serials in unheld.items() if serials}

    def named_in(self, inputs: Inputs) -> SharedFacts:
        return SharedFacts.from_logs(inputs, lambda log: [self._held[log][serial] for serial in inputs[log]])
