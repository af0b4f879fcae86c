"""Keeping the tasks up to date, and listing them.

They have a position of their own, because they follow tariffs and indices too, and no other list should wait for that.
"""

from collections import defaultdict
from collections.abc import Mapping
from functools import partial

from attrs import frozen

from waermekonto.application import arguments
from waermekonto.application.context import Context
from waermekonto.application.projections.following import Projection, follow
from waermekonto.application.projections.listing import amount_in, where
from waermekonto.application.projections.lists import customers_of
from waermekonto.application.projections.reading import Page, Paging, query_of
from waermekonto.application.projections.task_rows import TASK_LAYOUT, TASKS, TaskRow, Topic, project_tasks
from waermekonto.application.storage.lookups import By
from waermekonto.application.storage.store import Store
from waermekonto.application.use_case import use_case
from waermekonto.domain.contracts.contract import Contract
from waermekonto.domain.indices.series import IndexSeries
from waermekonto.domain.kernel.messages import Worded
from waermekonto.domain.receivables.outbox import Outbox
from waermekonto.domain.settings import SettingsBook
from waermekonto.domain.settlement.rules import newest_version
from waermekonto.domain.tariffs.tariff import Tariff
from waermekonto.domain.vat import VatSchedule

_MOST_LAYOUTS = 1000
_FOR_ALL = (SettingsBook.id_for(SettingsBook.NAME), VatSchedule.id_for(VatSchedule.NAME))
_ORDERS = ("contract", "subject", "first_day", "gross")


def catch_up_tasks(context: Context) -> bool:
    """Work out the tasks of the contracts that have changed or gone stale. Return False if that was not possible."""
    stamp = context.stamp(None)
    projection = Projection(
        tables=context.projections.of_tasks(),
        # New rules can owe corrections.
        layout=newest_version() * _MOST_LAYOUTS + TASK_LAYOUT,
        project=partial(project_tasks, stamp=stamp),
        changed_by=_contracts_changed_by,
    )
    return follow(context, projection, stamp.on)


def _contracts_changed_by(changes: Mapping[str, int], store: Store) -> dict[str, int]:
    by_kind: defaultdict[str, dict[str, int]] = defaultdict(dict)
    for stream, position in changes.items():
        kind, _, name = stream.partition(":")
        by_kind[kind][name] = position
    shared = max(changes.get(stream, 0) for stream in _FOR_ALL)
    changed_at = dict.fromkeys(store.names(Contract), shared) if shared else {}
    tariffs = by_kind[Tariff.KIND]
    if series := by_kind[IndexSeries.KIND]:
        for name, tariff in store.load_all(Tariff, store.names(Tariff)).items():
            if read := [series[each] for clause in tariff.clauses for each in clause.series if each in series]:
                tariffs[name] = max(tariffs.get(name, 0), *read)
    on_tariffs = ((name, tariffs[tariff]) for tariff, names in store.find(By.TARIFF, tariffs).items() for name in names)
    for name, position in [*on_tariffs, *by_kind[Contract.KIND].items()]:
        changed_at[name] = max(position, changed_at.get(name, 0))
    return changed_at


@frozen(kw_only=True)
class Task:
    """A task with its customer's name and its reason."""

    row: TaskRow
    customer: str | None
    reason: Worded | None


@frozen(kw_only=True)
class PageOfTasks(Paging):
    """The request for a page of one topic's tasks."""

    topic: Topic
    sort: str = "contract"


@use_case(PageOfTasks)
def page_of_tasks(context: Context, request: PageOfTasks) -> Page[Task]:
    """Return some tasks as they were last worked out, and the sum of all. Nothing is caught up."""
    order = arguments.one_of(request.sort, _ORDERS, "sort")
    filters = [where("topic", "=", request.topic)]
    if request.topic == "letters" and (since := context.store.load(Outbox, Outbox.NAME).since):
        filters.append(where("first_day", ">=", since))
    found = context.projections.of_tasks().select(query_of(TASKS, request, filters, [order]), TASKS.read)
    customers = customers_of(context, (row.contract for row in found.rows))
    decode = context.store.mapper.decode
    tasks = [
        Task(
            row=row,
            customer=customers.get(row.contract),
            reason=decode(row.reason.encode(), Worded) if row.reason else None,
        )
        for row in found.rows
    ]
    return Page(tasks, found.count, {"gross": amount_in(found.sums[0])})
