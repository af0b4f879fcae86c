"""The use cases that send what is due, and that write a print run again."""

from collections.abc import Sequence
from contextlib import closing
from functools import partial
from secrets import token_hex

from attrs import field, frozen
from pendulum import Date

from waermekonto.application import arguments
from waermekonto.application.arguments import Day, FileName
from waermekonto.application.context import Context, Progress
from waermekonto.application.documents.delivery.batch import Orders, Sent, send_batch
from waermekonto.application.documents.delivery.due import month_before
from waermekonto.application.documents.delivery.printing import PrintFiles, printed_letters
from waermekonto.application.documents.sending import require_near
from waermekonto.application.ports.mail import MailServer
from waermekonto.application.results import DocumentRun, Failure, SendResult
from waermekonto.application.storage.store import Store, batches, until_saved
from waermekonto.application.use_case import use_case
from waermekonto.domain.contracts.contract import Contract
from waermekonto.domain.kernel.days import Period
from waermekonto.domain.kernel.errors import NotFoundError, RefusedError, UsageError
from waermekonto.domain.kernel.messages import Message
from waermekonto.domain.kernel.streams import CommandStamp
from waermekonto.domain.receivables.outbox import Outbox

_CONTRACTS_IN_A_TASK = 100

_MOST_NAMED = 20


@frozen(kw_only=True)
class SendLetters:
    """A request to send all letters that are due, or those of some contracts."""

    contracts: Sequence[str] | None = field(default=None, kw_only=False)
    folder: FileName | None = None
    """Where the print files go."""
    since: Day | None = None
    """The date of the oldest letter to send. It is kept for later runs; the first run takes its own day."""
    posted_on: Day | None = None
    dry_run: bool = False
    workers: int | None = None
    progress: Progress | None = None
    on: Day | None = None


@use_case(SendLetters)
def send(context: Context, request: SendLetters) -> SendResult:
    """E-mail the letters that are due or put them into a print file, and record each one's day of sending."""
    store = context.store
    stamp = context.stamp(request.on) if request.dry_run else context.stamp_up_to_today(request.on)
    names = _contracts(store, request.contracts)
    executor = context.executor(request.workers, request.progress)
    posted_on = _day_of_posting(request.posted_on, stamp.on)
    print_run = f"druck-{stamp.on}-{token_hex(3)}"
    files = None
    if request.folder is not None and not request.dry_run:
        files = PrintFiles(context.writers, context.writers.make_folder(request.folder), print_run, stamp)
    since, is_new_start = until_saved(lambda: _begin(store, request, stamp, has_contracts=bool(names)))
    orders = Orders(
        writers=context.writers,
        stamp=stamp,
        since=since,
        posted_on=posted_on,
        print_run=print_run if files else None,
        server=_mail_server(context, dry_run=request.dry_run),
        dry_run=request.dry_run,
    )
    parts: list[Sent] = []
    for part in executor(store, partial(send_batch, orders=orders), list(batches(names, _CONTRACTS_IN_A_TASK))):
        if files:
            files.add(part.to_print)
        part.to_print.clear()
        parts.append(part)
    if files:
        files.complete(store)
    unfinished = {run for part in parts for run in part.print_runs} - store.load(Outbox, Outbox.NAME).written
    older = sum(part.older_invoices for part in parts) if is_new_start else 0
    return SendResult(
        sent=tuple(letter for part in parts for letter in part.letters),
        failures=tuple(failure for part in parts for failure in part.failures),
        in_doubt=(
            *(doubt for part in parts for doubt in part.in_doubt),
            *(Failure(subject=run, reason=Message("delivery.print-run-in-doubt")) for run in sorted(unfinished)),
        ),
        print_run=print_run if files and files.names else None,
        files=tuple(files.names if files else ()),
        since=since,
        warnings=(
            *([Message("delivery.older-left-alone", count=older, since=since)] if older else []),
            *_unread([name for part in parts for name in part.unread], month_before(stamp.on)),
            *(warning for part in parts for warning in part.warnings),
        ),
    )


def _unread(contracts: Sequence[str], month: Period) -> list[Message]:
    if not contracts:
        return []
    named = [*contracts[:_MOST_NAMED], *(["…"] if len(contracts) > _MOST_NAMED else [])]
    return [Message("delivery.month-not-read", count=len(contracts), contracts=named, month=month)]


def _contracts(store: Store, named: Sequence[str] | None) -> list[str]:
    known = store.names(Contract)
    names = arguments.names(named)
    if names is None:
        return known
    if unknown := set(names).difference(known):
        raise NotFoundError(store.unknown(Contract, min(unknown)))
    return sorted(set(names))


def _day_of_posting(given: Day | None, on: Date) -> Date:
    day = on if given is None else arguments.day(given, "posted_on")
    if day < on:
        raise UsageError(Message("delivery.posted-in-the-past", day=day))
    require_near(day, on)
    return day


def _begin(store: Store, request: SendLetters, stamp: CommandStamp, *, has_contracts: bool) -> tuple[Date, bool]:
    """Return the date of the oldest letter to send, and whether that is a new one."""
    outbox = store.load(Outbox, Outbox.NAME)
    since = (outbox.since or stamp.on) if request.since is None else arguments.day(request.since, "since")
    is_new = since != outbox.since
    # A run over nobody starts nothing by itself. After a mistyped name, that would make a store.
    if is_new and not request.dry_run and (has_contracts or request.since is not None):
        outbox.begin(since, stamp)
        store.commit([outbox])
    return since, is_new


def _mail_server(context: Context, *, dry_run: bool) -> MailServer | Message:
    """Return the mail server, or why it cannot be used. So a wrong password is tried once, and not by each batch."""
    try:
        server = context.mailer.server()
        if not dry_run:
            with closing(server.connection()) as connection:
                connection.open()
    except RefusedError as error:
        return error.message
    return server


@frozen(kw_only=True)
class WritePrintRun:
    """A request to write the files of a print run again."""

    print_run: str = field(kw_only=False)
    folder: FileName
    workers: int | None = None
    progress: Progress | None = None
    on: Day | None = None


@use_case(WritePrintRun)
def reprint(context: Context, request: WritePrintRun) -> DocumentRun:
    """Write all files of a print run again. The letters keep their days of sending."""
    store = context.store
    print_run = arguments.name(request.print_run, "print_run")
    files = PrintFiles(
        context.writers, context.writers.make_folder(request.folder), print_run, context.stamp(request.on)
    )
    task = partial(printed_letters, writers=context.writers, print_run=print_run)
    parts = list(batches(store.names(Contract), _CONTRACTS_IN_A_TASK))
    for letters in context.executor(request.workers, request.progress)(store, task, parts):
        files.add(letters)
    files.complete(store)
    if not files.names:
        latest = sorted(store.load(Outbox, Outbox.NAME).written)[-5:]
        raise NotFoundError(Message("delivery.unknown-print-run", name=print_run, latest=latest or ["–"]))
    return DocumentRun(folder=str(request.folder), files=tuple(files.names), failures=(), warnings=())
