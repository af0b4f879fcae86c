"""All that waits: the first tasks of each topic, the accounts that need attention, and the unassigned money."""

from collections.abc import Mapping
from decimal import Decimal
from typing import get_args

from attrs import frozen
from pendulum import Date

from waermekonto.application.context import Context
from waermekonto.application.projections.following import catch_up
from waermekonto.application.projections.listing import where
from waermekonto.application.projections.lists import (
    AccountCounts,
    CountAccounts,
    PageOfInvoices,
    count_accounts,
    page_of_invoices,
)
from waermekonto.application.projections.reading import Page
from waermekonto.application.projections.task_rows import TASKS, Topic
from waermekonto.application.projections.tasks import PageOfTasks, Task, catch_up_tasks, page_of_tasks
from waermekonto.application.queries.bank import ShowInbox, inbox_state
from waermekonto.application.queries.outbox import ShowOutbox, outbox_state
from waermekonto.application.use_case import use_case
from waermekonto.domain.kernel.amounts import euros

_SHOWN = 8


@frozen(kw_only=True)
class Worklist:
    """What needs doing."""

    groups: Mapping[Topic, Page[Task]]
    """The first tasks of those topics that have any."""
    awaited: Mapping[tuple[str, str], int]
    """The number of bills that wait for each series and period."""
    accounts: AccountCounts
    unsent_invoices: int
    """Without those before `send_since`, which count as sent."""
    send_since: Date | None
    transactions: int
    transactions_amount: Decimal

    def count(self, *topics: Topic) -> int:
        """Return how many tasks some topics have."""
        return sum(self.groups[topic].count for topic in topics if topic in self.groups)


@frozen
class ShowWorklist:
    """A request for today's worklist."""


@use_case(ShowWorklist)
def worklist(context: Context, request: ShowWorklist) -> Worklist | None:
    """Catch the projections up, and return what waits. None if they cannot be written at present."""
    if not (catch_up(context, context.today()) and catch_up_tasks(context)):
        return None
    groups = {
        topic: page_of_tasks(context, PageOfTasks(topic=topic, limit=_SHOWN))
        for topic in get_args(Topic)
        if topic != "awaited"
    }
    awaited = context.projections.of_tasks().count_by(
        TASKS.table, ["subject", "period"], where("topic", "=", "awaited")
    )
    since = outbox_state(context, ShowOutbox()).since
    unsent = page_of_invoices(context, PageOfInvoices(only=["unsent", "standing"], issued_from=since, limit=0))
    waiting = inbox_state(context, ShowInbox()).waiting
    return Worklist(
        groups={topic: group for topic, group in groups.items() if group.count},
        awaited={(str(series), str(period)): count for (series, period), count in awaited.items()},
        accounts=count_accounts(context, CountAccounts()),
        unsent_invoices=unsent.count,
        send_since=since,
        transactions=len(waiting),
        transactions_amount=euros(each.amount for each in waiting),
    )
