"""Going over all contracts for a report."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cached_property, partial
from typing import TypeVar

from attrs import frozen
from pendulum import Date

from waermekonto.application.arguments import Day, FileName
from waermekonto.application.books.rows import vat_rates_on
from waermekonto.application.context import Context
from waermekonto.application.ledgers.loading import Ledgers
from waermekonto.application.storage.store import Store, batches
from waermekonto.domain.books.closing import Books
from waermekonto.domain.books.entries import Entry
from waermekonto.domain.books.sub_ledger import entries_of
from waermekonto.domain.contracts.contract import Contract

T = TypeVar("T")


@frozen(kw_only=True)
class ReportRequest:
    """What every report can be asked."""

    out: FileName | None = None
    """An xlsx file to write, with the figures and the entries behind them."""
    workers: int | None = None
    on: Day | None = None


class Surveyed:
    """Some loaded contracts, with what a report needs to know of them."""

    def __init__(self, store: Store, names: Sequence[str], on: Date) -> None:
        self._store = store
        self._rates = vat_rates_on(store, on)
        self.on = on
        self.books = store.load(Books, Books.NAME)
        self.contracts = [each for each in store.load_all(Contract, names).values() if each.is_known_by(on)]

    @cached_property
    def ledgers(self) -> Ledgers:
        return Ledgers(self._store, self.contracts, self.on)

    def entries(self, contract: Contract) -> list[Entry]:
        """Return all that should be booked for a contract."""
        placements = self.books.placements(contract.name, self.on)
        return entries_of(contract, self.ledgers.of(contract), self._rates, placements)


Question = Callable[[Surveyed, Contract], Iterable[T]]


def survey(context: Context, request: ReportRequest, question: Question[T]) -> Iterator[T]:
    """Yield the answers of every contract that is known on the request's day."""
    store = context.store
    task = partial(_answers, question=question, on=context.day(request.on))
    for answers in context.executor(request.workers)(store, task, list(batches(store.names(Contract)))):
        yield from answers


def _answers(store: Store, names: Sequence[str], *, question: Question[T], on: Date) -> list[T]:
    surveyed = Surveyed(store, names, on)
    return [answer for contract in surveyed.contracts for answer in question(surveyed, contract)]
