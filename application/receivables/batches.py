"""The use case that lists the files for the bank, with what has become of their orders."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Sequence
from decimal import Decimal
from functools import partial

from attrs import Factory, define, field, frozen
from pendulum import Date

from waermekonto.application import results
from waermekonto.application.arguments import Day
from waermekonto.application.context import Context
from waermekonto.application.receivables import bank_runs
from waermekonto.application.shortcuts.fresh_batches import is_fresh
from waermekonto.application.storage.lookups import By
from waermekonto.application.storage.store import Store, batches
from waermekonto.application.use_case import use_case
from waermekonto.domain.archive import ArchivedFile
from waermekonto.domain.contracts.contract import Contract
from waermekonto.domain.kernel.amounts import ZERO_EUROS
from waermekonto.domain.kernel.errors import NotFoundError, UsageError
from waermekonto.domain.kernel.facts import EVER
from waermekonto.domain.kernel.messages import Message
from waermekonto.domain.receivables.batches import FILE_PREFIXES, Batch, BatchKind
from waermekonto.domain.receivables.orders import BankOrder, orders_of
from waermekonto.domain.receivables.withdrawing import is_missed


@frozen
class ListBatches:
    """The request for the last batches, or for one with its orders."""

    batch: int | None = None
    last: int = field(default=12, kw_only=True)
    on: Day | None = field(default=None, kw_only=True)


@define
class _Tally:
    """What some contracts have in one batch."""

    total: Decimal = ZERO_EUROS
    states: Counter[str] = Factory(Counter)
    missed: int = 0
    orders: list[results.BatchOrder] = Factory(list)

    def add(self, other: "_Tally") -> None:
        self.total += other.total
        self.states += other.states
        self.missed += other.missed
        self.orders += other.orders


@use_case(ListBatches)
def list_batches(context: Context, request: ListBatches) -> results.BatchList:
    """Return the last batches of debits and refunds, or one with the state of each order."""
    store = context.store
    on = context.day(request.on)
    if type(request.last) is not int or request.last < 1:
        raise UsageError(Message("debits.not-a-count"))
    if request.batch is None:
        written = written_batches(store, range(bank_runs.last_number(store), 0, -1))
    else:
        written = written_batches(store, [require_batch(store, request.batch).number])
    shown = [batch for batch, day in written.items() if day <= on][: request.last]
    tallies = _tallies(context, shown, on, with_orders=request.batch is not None)
    missed = {str(batch.number): count for batch in reversed(shown) if (count := tallies[batch.file].missed)}
    warnings = [Message("debits.unbooked", count=sum(missed.values()), batches=list(missed))] if missed else []
    if request.batch is not None:
        for batch in shown:
            warnings += still_in_file(batch, tallies[batch.file].states["withdrawn"])
    return results.BatchList(
        batches=tuple(_summary(batch, written[batch], tallies[batch.file]) for batch in shown),
        orders=tuple(order for tally in tallies.values() for order in tally.orders),
        warnings=warnings,
    )


def batch_file(context: Context, kind: BatchKind, number: int) -> results.BatchFile:
    """Return a batch's archived file, with warnings if any of its orders is no longer under way."""
    content = bank_runs.file_of(context.store, kind, number)
    batch = Batch(kind, number)
    if is_fresh(context.store, batch):
        return results.BatchFile(content)
    # A withdrawal that is dated in the future is a reason to keep the file back too.
    states = _tallies(context, [batch], EVER, with_orders=False)[batch.file].states
    ended = states.total() - states["sent"]
    warnings = [Message("debits.not-for-the-bank", count=ended, batch=number)] if ended else []
    return results.BatchFile(content, warnings + still_in_file(batch, states["withdrawn"]))


def still_in_file(batch: Batch, withdrawn: int) -> list[Message]:
    """Return the warning for a batch with withdrawn orders, if it has any. An archived file never changes."""
    return [Message("under_way.still-in-file", batch=batch.number, count=withdrawn)] if withdrawn else []


def require_batch(store: Store, number: int) -> Batch:
    """Return the batch with a number, of either kind. Raises NotFoundError if there is none."""
    for batch in written_batches(store, [bank_runs.batch_number(number)]):
        return batch
    raise NotFoundError(Message("debits.no-such-batch", batch=number))


def contracts_in(store: Store, wanted: Sequence[Batch]) -> list[str]:
    """Return the contracts that may have an order in some batches. For one of store format 1, that is all."""
    numbers = [str(batch.number) for batch in wanted]
    found = store.find(By.BATCH, numbers)
    if all(found[number] for number in numbers):
        return sorted({name for names in found.values() for name in names})
    return store.names(Contract)


def order_view(contract: Contract, order: BankOrder) -> results.BatchOrder:
    """Return an order as a result."""
    fact = order.fact
    return results.BatchOrder(
        contract=contract.name,
        end_to_end_id=fact.end_to_end_id,
        day=fact.bank_day,
        amount=fact.amount,
        state=order.state,
    )


def written_batches(store: Store, numbers: Iterable[int]) -> dict[Batch, Date]:
    """Return the batches that have these numbers, with the day of each."""
    candidates = [Batch(kind, number) for number in numbers for kind in FILE_PREFIXES]
    files = store.load_all(ArchivedFile, (batch.file for batch in candidates))
    return {batch: day for batch in candidates if (day := files[batch.file].archived_on)}


def _tallies(context: Context, wanted: Sequence[Batch], on: Date, *, with_orders: bool) -> defaultdict[str, _Tally]:
    """Return what all contracts have in some batches, by each batch's file."""
    task = partial(_count, files={batch.file for batch in wanted}, on=on, with_orders=with_orders)
    tallies: defaultdict[str, _Tally] = defaultdict(_Tally)
    for part in context.executor()(context.store, task, list(batches(contracts_in(context.store, wanted)))):
        for file, tally in part.items():
            tallies[file].add(tally)
    return tallies


def _count(
    store: Store, names: Sequence[str], *, files: Collection[str], on: Date, with_orders: bool
) -> dict[str, _Tally]:
    tallies: defaultdict[str, _Tally] = defaultdict(_Tally)
    for contract in store.load_all(Contract, names).values():
        for order in orders_of(contract, on, list(contract.payments.current(on).values())):
            if order.fact.source.file not in files:
                continue
            tally = tallies[order.fact.source.file]
            tally.total += order.fact.amount
            tally.states[order.state] += 1
            tally.missed += is_missed(order, on)
            if with_orders:
                tally.orders.append(order_view(contract, order))
    return tallies


def _summary(batch: Batch, written_on: Date, tally: _Tally) -> results.BatchSummary:
    return results.BatchSummary(
        batch=batch.number,
        kind=batch.kind,
        written_on=written_on,
        total=tally.total,
        sent=tally.states["sent"],
        booked=tally.states["booked"],
        returned=tally.states["returned"],
        withdrawn=tally.states["withdrawn"],
    )
