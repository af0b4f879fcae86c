"""A contract's own copies of the shared facts that its invoices used."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from operator import attrgetter

from waermekonto.domain.kernel.facts import Fact, Inputs
from waermekonto.domain.tariffs.prices import PriceBook
from waermekonto.domain.tariffs.shared import SharedFacts

_SERIAL = attrgetter("serial")
_MOST_BOOKS = 128
_BOOKS: dict[tuple[object, ...], PriceBook] = {}


class AppliedFacts:
    def __init__(self) -> None:
        self._held: defaultdict[str, dict[int, Fact]] = defaultdict(dict)

    def hold(self, log: str, facts: Sequence[Fact]) -> None:
        self._held[log].update(zip(map(_SERIAL, facts), facts, strict=True))

    def items(self) -> Iterator[tuple[str, Fact]]:
        return ((log, fact) for log, facts in self._held.items() for fact in facts.values())

    def missing(self, inputs: Inputs) -> tuple[tuple[str, tuple[int, ...]], ...]:
        """Return the shared inputs that are not held yet."""
        unheld = (
            (log, tuple(sorted(set(serials) - held.keys())) if (held := self._held.get(log)) else serials)
            for log, serials in inputs.items()
            if ":" in log
        )
        return tuple((log, serials) for log, serials in unheld if serials)

    def named_in(self, inputs: Inputs) -> SharedFacts:
        return SharedFacts.from_logs(inputs, lambda log: [self._held[log][serial] for serial in inputs[log]])

    def book_for(self, inputs: Inputs) -> PriceBook:
        """Contracts whose copies are the very same objects share a book, so each price is worked out once."""
        facts = self.named_in(inputs)
        key = (*facts.clauses, *facts.publications, *map(id, facts))
        if not (book := _BOOKS.get(key)):
            if len(_BOOKS) >= _MOST_BOOKS:
                _BOOKS.clear()
            # The book holds the facts, which keeps their ids from being used again.
            book = _BOOKS[key] = PriceBook(facts)
        return book
