"""The run that reminds customers of overdue claims."""

from collections.abc import Iterator, Sequence
from functools import partial

from attrs import field, frozen
from pendulum import Date

from waermekonto.application import arguments, results
from waermekonto.application.arguments import Day, FileName
from waermekonto.application.arrears.reminder_batch import Reminded, remind_batch
from waermekonto.application.banking.waiting import waiting_money
from waermekonto.application.context import Context, Progress
from waermekonto.application.storage.store import Store, batches
from waermekonto.application.use_case import use_case
from waermekonto.domain.contracts.contract import Contract
from waermekonto.domain.kernel.errors import NotFoundError, UsageError
from waermekonto.domain.kernel.messages import Message
from waermekonto.domain.receivables.bank import BankInbox
from waermekonto.domain.receivables.interest import BASE_RATE

_CONTRACTS_IN_A_TASK = 200
_MOST_DAYS_WITHOUT_STATEMENT = 3
_OCTOBER = 10


@frozen(kw_only=True)
class Remind:
    """The request to remind some contracts, by default all. It needs a folder for the letters, or is a dry run."""

    contracts: Sequence[str] | None = field(default=None, kw_only=False)
    folder: FileName | None = None
    dry_run: bool = False
    workers: int | None = None
    progress: Progress | None = None
    on: Day | None = None


@use_case(Remind)
def remind(context: Context, request: Remind) -> results.ReminderRun:
    """Record the reminders that are due, and write their letters. A repeat only writes the day's letters again."""
    if request.folder is None and not request.dry_run:
        raise UsageError(Message("arrears.folder-needed"))
    store = context.store
    stamp = context.stamp(request.on) if request.dry_run else context.stamp_up_to_today(request.on)
    executor = context.executor(request.workers, request.progress)
    names = _chosen(store, arguments.names(request.contracts))
    folder = None if request.folder is None or request.dry_run else context.writers.make_folder(request.folder)
    task = partial(remind_batch, writers=context.writers, folder=folder, stamp=stamp, today=context.today())
    parts = list(executor(store, task, list(batches(names, _CONTRACTS_IN_A_TASK))))
    return results.ReminderRun(
        reminders=tuple(reminder for part in parts for reminder in part.reminders),
        written_again=tuple(file for part in parts for file in part.written_again),
        skipped=tuple(notice for part in parts for notice in part.skipped),
        refused=tuple(notice for part in parts for notice in part.refused),
        warnings=list(_warnings(store, parts, stamp.on)),
    )


def _chosen(store: Store, named: Sequence[str] | None) -> list[str]:
    known = store.names(Contract)
    if named is None:
        return known
    if unknown := sorted(set(named).difference(known)):
        raise NotFoundError(store.unknown(Contract, unknown[0]))
    return list(dict.fromkeys(named))


def _warnings(store: Store, parts: Sequence[Reminded], on: Date) -> Iterator[Message]:
    if any(part.reminders for part in parts):
        yield from _unbooked_money(store, parts, on)
    if unknown := [day for part in parts for day in part.rates_missing_from]:
        yield Message("arrears.base-rate-missing", day=min(unknown), series=BASE_RATE)
    for part in parts:
        yield from part.warnings
    barred = sum(part.barred_this_year for part in parts)
    if barred and on.month >= _OCTOBER:
        yield Message("arrears.barred-at-year-end", count=barred)


def _unbooked_money(store: Store, parts: Sequence[Reminded], on: Date) -> Iterator[Message]:
    """Warn where a customer may have paid without the store knowing. A statement is as old as its last booking."""
    inbox = store.load(BankInbox, BankInbox.NAME)
    if waiting := waiting_money(store, inbox):
        yield Message("arrears.transactions-wait", count=len(waiting))
    booked = [day for part in parts for day in part.payment_days] + [each.day for each in inbox.transactions]
    booked += filter(None, [inbox.last_statement_on])
    if not booked:
        yield Message("arrears.no-statement")
    elif max(booked).add(days=_MOST_DAYS_WITHOUT_STATEMENT) < on:
        yield Message("arrears.statement-old", day=max(booked))
