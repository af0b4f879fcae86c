"""The warnings about orders with the bank that a change has overtaken."""

from collections.abc import Iterable, Iterator

from pendulum import Date

from waermekonto.application.ledgers.loading import Ledgers
from waermekonto.application.storage.store import Store
from waermekonto.domain.contracts.contract import Contract
from waermekonto.domain.kernel.messages import Message
from waermekonto.domain.receivables.batches import latest_day
from waermekonto.domain.receivables.under_way import OrderUnderWay, orders_under_way
from waermekonto.domain.receivables.withdrawing import all_orders


def with_the_bank(store: Store, contracts: Iterable[Contract], on: Date) -> Iterator[tuple[str, OrderUnderWay]]:
    """Yield the unbooked orders of some contracts, each with its contract's name. Unsaved changes count."""
    waiting = [contract for contract in contracts if any(order.state == "sent" for order in all_orders(contract))]
    if not waiting:
        return
    ledgers = Ledgers(store, waiting, on)
    for contract in waiting:
        expected = ledgers.of(contract, on=latest_day(contract, on), expecting=True)
        yield from ((contract.name, order) for order in orders_under_way(expected))


def overtaken_orders(store: Store, contracts: Iterable[Contract], on: Date) -> list[Message]:
    """Return a warning for each order of some contracts that moves more money than is owed by now."""
    return [order.warning(name) for name, order in with_the_bank(store, contracts, on) if order.excess]
