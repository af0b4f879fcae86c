"""What needs doing: what settling and correcting would do today, and which bills are provisional."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from decimal import Decimal
from functools import partial
from typing import Literal

from attrs import Factory, define, evolve, frozen
from pendulum import Date

from waermekonto.application.billing.orders import Order, outcome_of
from waermekonto.application.context import Context
from waermekonto.application.queries.search import addressee_on
from waermekonto.application.shortcuts.reference_data import ReferenceData
from waermekonto.application.shortcuts.reviewed_marks import standing
from waermekonto.application.storage.store import Store, batches
from waermekonto.application.use_case import use_case
from waermekonto.domain.billing.drafts import Drafts
from waermekonto.domain.contracts.contract import Contract
from waermekonto.domain.contracts.customer import Customer
from waermekonto.domain.kernel.amounts import ZERO_EUROS
from waermekonto.domain.kernel.days import Period
from waermekonto.domain.kernel.messages import Message, Worded, several, worded
from waermekonto.domain.kernel.streams import CommandStamp
from waermekonto.domain.settlement.invoice import Invoice

Topic = Literal["due", "readings", "held", "refused", "provisional", "corrections"]
KEPT = 200
"""Of each topic. The others are only counted."""


@frozen(kw_only=True)
class Task:
    """One thing to do about one contract."""

    contract: str
    customer: str | None = None
    period: Period | None = None
    bill: str | None = None
    gross: Decimal | None = None
    """None for a correction that only confirms its bill."""
    reason: Worded | None = None
    """Why the contract is refused or its invoice is held."""
    command: str = "settle"


@define
class TaskGroup:
    """The first tasks of a topic, with the number and the sum of all."""

    count: int = 0
    gross: Decimal = ZERO_EUROS
    tasks: list[Task] = Factory(list)

    def add(self, other: "TaskGroup") -> None:
        """Take in another group of the same topic."""
        self.count += other.count
        self.gross += other.gross
        self.tasks += other.tasks[: KEPT - len(self.tasks)]


@define
class Worklist:
    """The tasks of some contracts by topic."""

    contracts: int = 0
    groups: defaultdict[Topic, TaskGroup] = Factory(lambda: defaultdict(TaskGroup))
    awaited: Counter[tuple[str, str]] = Factory(Counter)
    """The number of bills that wait for each series and period."""


@frozen
class ShowWorklist:
    """A request for today's worklist."""


@use_case(ShowWorklist)
def worklist(context: Context, request: ShowWorklist) -> Worklist:
    """Return the tasks of all contracts, which takes about as long as a dry run of each kind."""
    store = context.store
    stamp = context.stamp(None)
    whole = Worklist()
    for part in context.executor()(store, partial(_part, stamp=stamp), list(batches(store.names(Contract)))):
        whole.contracts += part.contracts
        whole.awaited += part.awaited
        for topic, group in part.groups.items():
            whole.groups[topic].add(group)
    for group in whole.groups.values():
        group.tasks = list(_with_customers(store, group.tasks, stamp.on))
    return whole


def _with_customers(store: Store, tasks: Sequence[Task], on: Date) -> Iterator[Task]:
    customers = store.load_all(Customer, (task.contract for task in tasks))
    for task in tasks:
        addressee = addressee_on(customers[task.contract], on)
        yield evolve(task, customer=addressee.name if addressee else None)


def _part(store: Store, names: Sequence[str], *, stamp: CommandStamp) -> Worklist:
    loaded = store.load_all(Contract, names).values()
    contracts = [contract for contract in loaded if contract.is_known_by(stamp.on) and not contract.erased_on]
    reference_data = ReferenceData.for_contracts(store, contracts)
    settle = Order(command="settle", act=stamp, dry_run=True)
    correct = Order(command="correct", act=stamp, dry_run=True)
    reviewed = standing(store, names, reference_data, stamp.on)
    part = Worklist(contracts=len(contracts))
    for contract in contracts:
        tasks: list[tuple[Topic, Task]] = []
        for order in [settle] if contract.name in reviewed else [settle, correct]:
            tasks += _tasks(contract.name, order.command, outcome_of(order, contract, reference_data))
        for billed in contract.all_bills:
            if billed.current.provisional:
                part.awaited.update({(late.series, late.period) for late in billed.current.awaited})
                task = Task(contract=contract.name, period=billed.invoice.period, bill=billed.number)
                tasks.append(("provisional", evolve(task, gross=billed.current.gross)))
        for topic, task in tasks:
            part.groups[topic].add(TaskGroup(1, task.gross or ZERO_EUROS, [task]))
    return part


def _tasks(contract: str, command: str, drafts: Drafts) -> Iterator[tuple[Topic, Task]]:
    plain = Task(contract=contract, command=command)

    def about(invoice: Invoice) -> Task:
        return evolve(plain, period=invoice.period, bill=invoice.corrects, gross=invoice.gross)

    for invoice in drafts.invoices:
        yield "due" if invoice.kind == "bill" else "corrections", about(invoice)
    for recheck in drafts.rechecks:
        yield "corrections", evolve(plain, period=recheck.bill.period, bill=recheck.number)
    for held in drafts.held:
        yield "held", evolve(about(held.invoice), reason=worded(several(held.reasons)))
    if drafts.refusal:
        topic: Topic = "readings" if _lacks_a_reading(drafts.refusal) else "refused"
        yield topic, evolve(plain, reason=worded(drafts.refusal))


def _lacks_a_reading(refusal: Message) -> bool:
    """Return whether a reading is missing. A correction's refusal holds its cause as a value."""
    causes = (value for value in refusal.values.values() if isinstance(value, Message))
    return refusal.code == "metering.reading-missing" or any(map(_lacks_a_reading, causes))
