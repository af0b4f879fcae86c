"""The use case that books what no earlier batch holds."""

from collections.abc import Sequence
from functools import partial

from attrs import evolve, frozen
from pendulum import Date

from waermekonto.application import arguments, results
from waermekonto.application.arguments import Day, FileName
from waermekonto.application.books.batch_files import add_stored, write_files
from waermekonto.application.books.debtors import DebtorNumbers
from waermekonto.application.books.differences import Difference, bank_difference, contract_differences
from waermekonto.application.books.rows import accounts_of, bookkeeping_on
from waermekonto.application.books.tally import Tally
from waermekonto.application.context import Context, Progress
from waermekonto.application.storage.store import Executor, Store, batches, until_saved
from waermekonto.application.use_case import use_case
from waermekonto.domain.books.automatic import amounts_for
from waermekonto.domain.books.batches import BatchFinished, BookingBatch
from waermekonto.domain.books.booked import Booked
from waermekonto.domain.books.charts import chart_of
from waermekonto.domain.books.closing import Books
from waermekonto.domain.books.proofs import balances_of
from waermekonto.domain.contracts.contract import Contract
from waermekonto.domain.disclosures.supplier import Bookkeeping
from waermekonto.domain.kernel.days import day_before
from waermekonto.domain.kernel.errors import RefusedError, UsageError, WaermekontoError
from waermekonto.domain.kernel.messages import Message
from waermekonto.domain.kernel.streams import CommandStamp

_STAND_IN = Bookkeeping(adviser=1001, client=1, debtor=10000, revenue={}, advances={})
"""The settings of a dry run for a supplier that has none yet."""


@frozen(kw_only=True)
class MakeBookings:
    """The request to book all that belongs to the days up to one."""

    until: Day
    folder: FileName | None = None
    """The folder for DATEV's files. Without one, `booking_batch` writes them later."""
    dry_run: bool = False
    thorough: bool = False
    """Work every contract out from its whole history."""
    workers: int | None = None
    progress: Progress | None = None
    on: Day | None = None


@use_case(MakeBookings)
def books(context: Context, request: MakeBookings) -> results.BookingRun:
    """Record a numbered batch of what should be booked by a day and is in no earlier one."""
    store = context.store
    stamp = context.stamp(request.on) if request.dry_run else context.stamp_up_to_today(request.on)
    until = arguments.day(request.until, "until")
    if request.dry_run and request.folder is not None:
        raise UsageError(Message("books.dry-run-writes-nothing"))
    executor = context.executor(request.workers, request.progress)
    folder = None if request.folder is None else context.writers.make_folder(request.folder)
    run = partial(BookingPass, store, until, stamp, dry_run=request.dry_run)
    result = until_saved(lambda: run().book(executor, thorough=request.thorough))
    if folder is None or result.batch is None:
        return result
    try:
        return evolve(result, files=write_files(context, store.load(BookingBatch, str(result.batch)), folder))
    except WaermekontoError as error:
        raise RefusedError(Message("books.files-failed", cause=error, batch=result.batch)) from error


class BookingPass:
    """One pass over all contracts. It saves part by part, and takes up a batch that was left unfinished."""

    def __init__(self, store: Store, until: Date, stamp: CommandStamp, *, dry_run: bool) -> None:
        self._store = store
        self._until = until
        self._stamp = stamp
        self._dry_run = dry_run
        settings = bookkeeping_on(store, stamp.on) or (_STAND_IN if dry_run else None)
        if settings is None:
            raise RefusedError(Message("exports.no-datev-settings"))
        self._settings = settings
        self._chart = chart_of(settings)
        self._first_open_day = store.load(Books, Books.NAME).first_open_day
        if until < self._first_open_day:
            raise RefusedError(Message("books.until-is-closed", last=day_before(self._first_open_day)))
        self._tally = Tally(self._chart, until, self._first_open_day)
        self._batch = self._open_batch()
        self._debtors = DebtorNumbers(store, settings, self._batch.next_debtor)

    def book(self, executor: Executor, *, thorough: bool = False) -> results.BookingRun:
        """Work out the batch and, unless this is a dry run, record it."""
        store = self._store
        tally = self._tally
        batch = self._batch
        if batch.parts:
            tally.warnings.append(Message("books.batch-taken-up", batch=batch.number))
            add_stored(store, batch, self._settings, tally)
        task = partial(
            contract_differences,
            until=self._until,
            on=self._stamp.on,
            with_debtors=self._settings.debtor_per_contract,
            thorough=thorough,
        )
        for differences in executor(store, task, list(batches(store.names(Contract)))):
            self._take(differences)
        self._take([bank_difference(store, self._until, self._stamp.on)])
        if self._dry_run or not batch.parts:
            return tally.result(None)
        sums = {"booked": tally.booked, "later": tally.later, "expected": tally.expected}
        days = {"until": self._until, "first_open_day": self._first_open_day}
        batch.finish(self._stamp, settings=self._settings, **days, **sums)
        store.recorder.write(store.writes_of([batch]))
        return tally.result(batch.number)

    def _open_batch(self) -> BookingBatch:
        number = max(map(int, self._store.names(BookingBatch)), default=1)
        last = self._store.load(BookingBatch, str(number))
        if last.last_day and self._stamp.on < last.last_day:
            raise RefusedError(Message("books.before-last-batch", batch=number, day=last.last_day))
        if last.finished is None:
            return last
        if self._accounts_differ(last.finished):
            self._tally.warnings.append(Message("books.accounts-changed", batch=number))
        following = BookingBatch.replayed(str(number + 1))
        following.next_debtor = last.next_debtor
        return following

    def _accounts_differ(self, last: BatchFinished) -> bool:
        before = last.settings
        now = self._settings
        if (before.debtor, before.debtor_per_contract) != (now.debtor, now.debtor_per_contract):
            return True
        return not chart_of(before).accounts.items() <= self._chart.accounts.items()

    def _take(self, differences: Sequence[Difference]) -> None:
        """Count in a part, and save it."""
        tally = self._tally
        self._debtors.prepare(differences)
        count_before = tally.count
        streams = []
        for difference in differences:
            position = difference.position
            try:
                streams.append(self._booked(difference))
            except RefusedError as error:
                tally.refused.append(results.Notice(difference.contract or "", error.message))
                undone = balances_of(entry.reversed() for entry in difference.changes.entries)
                position = evolve(position, booked=position.booked.plus(undone))
            tally.booked = tally.booked.plus(position.booked)
            tally.expected = tally.expected.plus(position.expected)
            if position.later:
                tally.later = tally.later.plus(balances_of(position.later.entries))
        streams = [stream for stream in streams if stream.pending_events]
        # Positions alone begin no batch.
        if streams and (self._batch.parts or tally.count > count_before) and not self._dry_run:
            versions = {stream.name: stream.version for stream in streams}
            self._batch.add_part(versions, self._debtors.next_number, self._stamp)
            self._store.recorder.write(self._store.writes_of([self._batch, *streams]))

    def _booked(self, difference: Difference) -> Booked:
        """Return a contract's stream with the event for its changes. Raises RefusedError if they cannot be booked."""
        changes = difference.changes
        for entry in changes.entries:
            accounts_of(entry, self._chart, self._settings.debtor)
            amounts_for(entry)
        debtor = difference.debtor
        addressee = difference.addressee
        own_debtor = None
        if self._settings.debtor_per_contract and difference.contract and changes:
            own_debtor = debtor = self._debtors.number_for(difference)
            addressee = difference.addressee_now
            if difference.named_debtor not in (None, debtor):
                kept = Message("books.debtor-kept", contract=difference.contract, debtor=str(debtor))
                self._tally.warnings.append(kept)
        self._tally.add(difference.contract, changes, own_debtor or self._settings.debtor)
        stream = Booked.at(difference.name, difference.version)
        if not self._dry_run and (changes or (difference.is_worked_out and difference.position.basis)):
            stream.book(
                self._stamp,
                batch=self._batch.number,
                changes=changes,
                position=difference.position,
                debtor=debtor,
                is_debtor_given=debtor != difference.debtor and difference.named_debtor is None,
                addressee=addressee,
                is_in_debtor_file=(debtor, addressee) != (difference.debtor, difference.addressee),
            )
        return stream
