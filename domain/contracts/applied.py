"""A contract's own copies of the shared facts that its invoices used."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from operator import attrgetter

from waermekonto.domain.kernel.facts import Fact, Inputs
from waermekonto.domain.tariffs.prices import PriceBook
from waermekonto.domain.tariffs.shared import SharedFacts

_SERIAL = attrgetter("serial")
_price_book: Callable[[SharedFacts], PriceBook] = PriceBook


def open_price_books_with(price_book: Callable[[SharedFacts], PriceBook]) -> None:
    """Set how a price book is had for some copies. The application layer does this once, to share the books."""
    global _price_book
    _price_book = price_book


class AppliedFacts:
    """The clauses, index values and VAT changes that a contract has copied, by their log and serial."""

    def __init__(self) -> None:
        self._held: defaultdict[str, dict[int, Fact]] = defaultdict(dict)

    def hold(self, log: str, facts: Sequence[Fact]) -> None:
        """Keep copies of some facts of a shared log."""
        self._held[log].update(zip(map(_SERIAL, facts), facts, strict=True))

    def items(self) -> Iterator[tuple[str, Fact]]:
        """Yield each copy with the name of its log."""
        return ((log, fact) for log, facts in self._held.items() for fact in facts.values())

    def missing(self, inputs: Inputs) -> Inputs:
        """Return the shared inputs that are not held yet."""
        missing = {}
        for log, serials in inputs.items():
            if is_shared(log):
                held = self._held.get(log)
                unheld = tuple(sorted(set(serials) - held.keys())) if held else serials
                if unheld:
                    missing[log] = unheld
        return missing

    def named_in(self, inputs: Inputs) -> SharedFacts:
        """Return the copies that a calculation used."""
        return SharedFacts.from_logs(inputs, lambda log: [self._held[log][serial] for serial in inputs[log]])

    def book_for(self, inputs: Inputs) -> PriceBook:
        """Return the prices that follow from the copies that a calculation used."""
        return _price_book(self.named_in(inputs))


def is_shared(log: str) -> bool:
    """Tell whether all contracts have a log in common. Such a log is named after its stream, such as `tariff:T`."""
    return ":" in log
