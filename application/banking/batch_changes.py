"""The use cases that withdraw the orders of a batch, and that undo this."""

from collections.abc import Sequence
from functools import partial

from attrs import Factory, define, evolve, field, frozen

from waermekonto.application import arguments, results
from waermekonto.application.arguments import Day
from waermekonto.application.banking.sent_files import OrderName, SentFiles
from waermekonto.application.context import Context
from waermekonto.application.receivables import bank_runs
from waermekonto.application.receivables.batches import contracts_in, order_view, require_batch, still_in_file
from waermekonto.application.storage.late_lookups import LateLookups
from waermekonto.application.storage.store import Store, batches, until_saved
from waermekonto.application.storage.writes import Writes
from waermekonto.application.use_case import use_case
from waermekonto.domain.contracts.contract import Contract
from waermekonto.domain.kernel.amounts import euros
from waermekonto.domain.kernel.errors import NotFoundError, RefusedError
from waermekonto.domain.kernel.messages import Message
from waermekonto.domain.kernel.streams import CommandStamp
from waermekonto.domain.receivables.batches import Batch
from waermekonto.domain.receivables.orders import order_key
from waermekonto.domain.receivables.withdrawing import all_orders, reinstate_orders, withdraw_orders


@frozen
class ChangeBatch:
    """A request about a whole batch, about one contract's orders in it, or about one order."""

    batch: int
    reason: str = field(kw_only=True)
    contract: str | None = field(default=None, kw_only=True)
    end_to_end_id: str | None = field(default=None, kw_only=True)
    on: Day | None = field(default=None, kw_only=True)


@use_case(ChangeBatch)
def withdraw_batch(context: Context, request: ChangeBatch) -> results.BatchChange:
    """Withdraw debits or refunds that the bank will not carry out, so that the next run takes them up again."""
    return _change(context, request, reinstates=False)


@use_case(ChangeBatch)
def reinstate_batch(context: Context, request: ChangeBatch) -> results.BatchChange:
    """Count debits or refunds that were withdrawn by mistake as under way again."""
    return _change(context, request, reinstates=True)


@frozen(kw_only=True)
class _Change:
    batch: Batch
    order: OrderName | None
    stamp: CommandStamp
    reinstates: bool


@define
class _ChangedPart:
    orders: list[results.BatchOrder] = Factory(list)
    found: int = 0
    carried_out: int = 0
    """The orders that the bank has booked or returned."""
    ordered_since: int = 0
    """The contracts whose reinstated order a later batch may repeat."""
    writes: Writes = Factory(Writes)


def _change(context: Context, request: ChangeBatch, *, reinstates: bool) -> results.BatchChange:
    store = context.store
    stamp = context.stamp_up_to_today(request.on, arguments.name(request.reason, "reason"))
    batch = require_batch(store, request.batch)
    end_to_end_id = arguments.optional_name(request.end_to_end_id, "end_to_end_id")
    order = None
    if end_to_end_id:
        # The id of a debit of store format 1 stands only in its file.
        order = SentFiles(store, LateLookups(store)).orders([end_to_end_id]).get(end_to_end_id)
        if order is None:
            raise NotFoundError(Message("debits.no-such-order", batch=batch.number))
    change = _Change(batch=batch, order=order, stamp=stamp, reinstates=reinstates)
    if request.contract is None:
        names = contracts_in(store, [batch])
    else:
        names = [store.require(Contract, arguments.name(request.contract, "contract")).name]

    def attempt() -> results.BatchChange:
        parts = list(context.executor()(store, partial(_change_part, change=change), list(batches(names))))
        orders = tuple(order for part in parts for order in part.orders)
        if not any(part.found for part in parts):
            raise NotFoundError(Message("debits.no-such-order", batch=batch.number))
        if not orders:
            raise RefusedError(
                Message("debits.none-withdrawn" if reinstates else "debits.none-under-way", batch=batch.number)
            )
        bank_runs.save(store, batch, None, [part.writes for part in parts], stamp)
        warnings = []
        if not reinstates and (count := sum(part.carried_out for part in parts)):
            warnings.append(Message("debits.carried-out", count=count))
        if not reinstates and (request.contract or order):
            warnings += still_in_file(batch, len(orders))
        if count := sum(part.ordered_since for part in parts):
            warnings.append(Message("debits.ordered-since", count=count))
        total = euros(order.amount for order in orders)
        return results.BatchChange(batch=batch.number, orders=orders, total=total, warnings=warnings)

    return until_saved(attempt)


def _change_part(store: Store, names: Sequence[str], change: _Change) -> _ChangedPart:
    part = _ChangedPart()
    contracts = store.load_all(Contract, names).values()
    for contract in contracts:
        orders = all_orders(contract)
        named = [
            order
            for order in orders
            if order.fact.source.file == change.batch.file
            and change.order in (None, OrderName(contract.name, order_key(order.fact)))
        ]
        part.found += len(named)
        part.carried_out += sum(order.state in ("booked", "returned") for order in named)
        changed = (reinstate_orders if change.reinstates else withdraw_orders)(contract, named, change.stamp)
        part.orders += (order_view(contract, evolve(order, is_withdrawn=not change.reinstates)) for order in changed)
        if changed and change.reinstates:
            others = (Batch.named(order.fact.source.file) for order in orders if order.state in ("sent", "booked"))
            part.ordered_since += any(
                other.kind == change.batch.kind and other.number > change.batch.number for other in others
            )
    part.writes = store.writes_of(contracts)
    return part
