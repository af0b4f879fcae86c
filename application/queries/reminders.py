"""The reminders that were written, and the names of the customers behind some contracts."""

from collections.abc import Sequence
from decimal import Decimal
from functools import partial

from attrs import frozen
from pendulum import Date

from waermekonto.application import arguments
from waermekonto.application.arguments import Day
from waermekonto.application.context import Context
from waermekonto.application.queries.search import addressee_on
from waermekonto.application.shortcuts.accounts import load_accounts
from waermekonto.application.storage.store import Store, batches
from waermekonto.application.use_case import use_case
from waermekonto.domain.contracts.contract import Contract
from waermekonto.domain.contracts.customer import Customer
from waermekonto.domain.kernel.days import Period


@frozen
class ListReminders:
    """The request for the reminders of some days."""

    first_day: Day
    last_day: Day


@frozen(kw_only=True)
class WrittenReminder:
    """A reminder that is recorded and not withdrawn."""

    contract: str
    day: Date
    level: int
    fee: Decimal
    total: Decimal


@use_case(ListReminders)
def written_reminders(context: Context, request: ListReminders) -> list[WrittenReminder]:
    """Return the reminders of some days, the newest first. It reads every account."""
    store = context.store
    task = partial(_written, days=arguments.days(request.first_day, request.last_day), on=context.today())
    parts = context.executor()(store, task, list(batches(store.names(Contract))))
    return sorted((each for part in parts for each in part), key=lambda each: each.day, reverse=True)


def _written(store: Store, names: Sequence[str], *, days: Period, on: Date) -> list[WrittenReminder]:
    return [
        WrittenReminder(contract=name, day=each.day, level=max(each.levels.values()), fee=each.fee, total=each.total)
        for name, account in load_accounts(store, names, on).items()
        for each in account.reminders.known_by()
        if each.day in days
    ]


@frozen
class NameCustomers:
    """The request for the names of some contracts' customers."""

    contracts: Sequence[str]


@use_case(NameCustomers)
def customer_names(context: Context, request: NameCustomers) -> dict[str, str | None]:
    """Return today's name of each contract's customer."""
    on = context.today()
    names = {}
    for part in batches(sorted(set(request.contracts))):
        for contract, customer in context.store.load_all(Customer, part).items():
            addressee = addressee_on(customer, on)
            names[contract] = addressee.name if addressee else None
    return names
