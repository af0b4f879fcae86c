"""Doing once what thousands of contracts do alike with their copies of the shared facts."""

from functools import lru_cache

from waermekonto.domain.contracts.applied import is_shared
from waermekonto.domain.kernel.facts import Inputs
from waermekonto.domain.tariffs.prices import PriceBook
from waermekonto.domain.tariffs.shared import SharedFacts

_MOST_BOOKS = 128
_BOOKS: dict[tuple[object, ...], PriceBook] = {}


class CopiedOnce(SharedFacts):
    """Shared facts that give the very same selection to all who name the same inputs, so it is encoded only once."""

    __slots__ = ()

    def named_in(self, inputs: Inputs) -> SharedFacts:
        """Return the facts that a calculation used."""
        return _selection(self, tuple(entry for entry in inputs.items() if is_shared(entry[0])))


@lru_cache(maxsize=256)
def _selection(facts: SharedFacts, inputs: tuple[tuple[str, tuple[int, ...]], ...]) -> SharedFacts:
    return SharedFacts.named_in(facts, dict(inputs))


def shared_price_book(facts: SharedFacts) -> PriceBook:
    """Return one book for all contracts whose copies are the very same objects, so each price is worked out once."""
    key = (*facts.clauses, *facts.publications, *map(id, facts))
    book = _BOOKS.get(key)
    if book is None:
        if len(_BOOKS) >= _MOST_BOOKS:
            _BOOKS.clear()
        # The book holds the facts, which keeps their ids from being used again.
        book = _BOOKS[key] = PriceBook(facts)
    return book
