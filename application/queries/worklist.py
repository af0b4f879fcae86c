"""What needs doing: what settling and correcting would do today, and which bills are provisional."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from decimal import Decimal
from functools import partial
from typing import Literal

from attrs import Factory, define, evolve, frozen

from waermekonto.application.billing.orders import Order
from waermekonto.application.queries.obstacles import Obstacle, decided, hold, refusal
from waermekonto.application.queries.search import addressee_on
from waermekonto.application.shortcuts.reference_data import ReferenceData
from waermekonto.application.shortcuts.reviewed_marks import standing
from waermekonto.application.storage.store import Store, batches
from waermekonto.domain.contracts.contract import Contract
from waermekonto.domain.contracts.customer import Customer
from waermekonto.domain.kernel.amounts import ZERO_EUROS
from waermekonto.domain.kernel.days import Period
from waermekonto.domain.kernel.streams import CommandStamp
from waermekonto.domain.settlement.invoice import Invoice

Topic = Literal["due", "readings", "held", "refused", "provisional", "corrections"]
KEPT = 200
"""Of each topic. The others are only counted."""


@frozen(kw_only=True)
class Task:
    contract: str
    customer: str | None = None
    period: Period | None = None
    bill: str | None = None
    gross: Decimal | None = None
    """None for a correction that only confirms its bill."""
    obstacle: Obstacle | None = None
    command: str = "settle"


@define
class TaskGroup:
    count: int = 0
    gross: Decimal = ZERO_EUROS
    tasks: list[Task] = Factory(list)

    def add(self, other: "TaskGroup") -> None:
        self.count += other.count
        self.gross += other.gross
        self.tasks += other.tasks[: KEPT - len(self.tasks)]


@define
class Worklist:
    contracts: int = 0
    piles: defaultdict[Topic, TaskGroup] = Factory(lambda: defaultdict(TaskGroup))
    awaited: Counter[tuple[str, str]] = Factory(Counter)
    """The number of bills that wait for each series and period."""


def agenda(store: Store, stamp: CommandStamp) -> Worklist:
    """Go through all contracts, which takes about as long as a dry run of each kind."""
    whole = Worklist()
    for part in store.spread(store, partial(_part, stamp=stamp), list(batches(store.names(Contract)))):
        whole.contracts += part.contracts
        whole.awaited += part.awaited
        for topic, pile in part.piles.items():
            whole.piles[topic].add(pile)
    for pile in whole.piles.values():
        customers = store.load_all(Customer, (task.contract for task in pile.tasks))
        addressees = (addressee_on(customers[task.contract], stamp.on) for task in pile.tasks)
        pile.tasks = [evolve(t, customer=to.name if to else None) for t, to in zip(pile.tasks, addressees, strict=True)]
    return whole


def _part(store: Store, names: Sequence[str], *, stamp: CommandStamp) -> Worklist:
    contracts = [contract for contract in store.load_all(Contract, names).values() if contract.is_known_by(stamp.on)]
    reference_data, part = ReferenceData.for_contracts(store, contracts), Worklist(contracts=len(contracts))
    settle, correct = (
        Order(command="settle", act=stamp, dry_run=True),
        Order(command="correct", act=stamp, dry_run=True),
    )
    cleared = standing(store, names, reference_data, stamp.on)
    for contract in contracts:
        orders = [settle] if contract.name in cleared else [settle, correct]
        tasks = [task for order in orders for task in _tasks(contract, reference_data, order)]
        for billed in (billed for billed in contract.bills if billed.current.provisional):
            part.awaited.update({(late.series, late.period) for late in billed.current.awaited})
            task = Task(contract=contract.name, period=billed.invoice.period, bill=billed.number)
            tasks.append(("provisional", evolve(task, gross=billed.current.gross)))
        for topic, task in tasks:
            part.piles[topic].add(TaskGroup(1, task.gross or ZERO_EUROS, [task]))
    return part


def _tasks(contract: Contract, reference_data: ReferenceData, order: Order) -> Iterator[tuple[Topic, Task]]:
    drafts, plain = decided(contract, reference_data, order), Task(contract=contract.name, command=order.command)

    def about(invoice: Invoice) -> Task:
        return evolve(plain, period=invoice.period, bill=invoice.corrects, gross=invoice.gross)

    for invoice in drafts.invoices:
        yield "due" if invoice.kind == "bill" else "corrections", about(invoice)
    for recheck in drafts.rechecks:
        yield "corrections", evolve(plain, period=recheck.bill.period, bill=recheck.number)
    for held in drafts.held:
        yield "held", evolve(about(held.invoice), obstacle=hold(contract, reference_data, drafts, held.invoice))
    if drafts.refusal:
        obstacle = refusal(contract, reference_data, order, str(drafts.refusal))
        yield "readings" if obstacle.kind == "reading" else "refused", evolve(plain, obstacle=obstacle)
