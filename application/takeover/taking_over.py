"""Taking a supplier over: a set of files, recorded together or not at all."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from hashlib import sha256
from itertools import chain
from typing import Any, cast

from attrs import Factory, asdict, define, evolve, field, frozen
from pendulum import Date

from waermekonto.application import arguments, results
from waermekonto.application.arguments import Day
from waermekonto.application.context import Context
from waermekonto.application.imports.entries import Entry
from waermekonto.application.imports.headers import fault_with_headers
from waermekonto.application.imports.importing import grouped, in_parts, run_import
from waermekonto.application.imports.offered import Offer, OfferedRows
from waermekonto.application.imports.reading_files import offer_in
from waermekonto.application.imports.taken_over import import_cut_offs
from waermekonto.application.imports.use_cases import DECIDING
from waermekonto.application.ports.readers import Options, Parsed, Source, Upload
from waermekonto.application.shortcuts.payment_rows import PaymentRow
from waermekonto.application.spellings import DecimalMark
from waermekonto.application.storage.overlay import Overlay
from waermekonto.application.storage.spool import Spooled
from waermekonto.application.storage.store import Recorder, Store, until_saved
from waermekonto.application.storage.writes import Writes
from waermekonto.application.takeover.file_names import kind_of
from waermekonto.application.takeover.totals import agreed_totals, found_totals
from waermekonto.application.tariffs.sizes import declared_sizes
from waermekonto.application.use_case import use_case
from waermekonto.domain.contracts.contract import Contract
from waermekonto.domain.kernel.errors import Fault, InputError, Place, UsageError, fault_at
from waermekonto.domain.kernel.messages import Message
from waermekonto.domain.kernel.streams import CommandStamp
from waermekonto.domain.supply.taken_over import CutOff
from waermekonto.domain.takeover.record import TakenOver, TakeoverBook

_FOUNDATIONS = ("supplier", "network", "vat", "index", "weather", "tariff", "contracts")
"""In the order of recording. A fault in one of these would only cause more in the files after it."""
_ENTRIES = (
    "meters",
    "conditions",
    "readings",
    "charges",
    "consumption",
    "mandate-use",
    "payments",
    "plans",
    "open-items",
)
"""Open items come after the plans, so that a credit is taken over as it is, and not set against an advance."""
_KINDS = (*_FOUNDATIONS, *_ENTRIES, "totals")


@frozen
class TakeOver:
    """The request to record a supplier's files. Each file's name begins with its kind, as `open-items.csv` does."""

    files: Sequence[Source]
    cut_off: Day = field(kw_only=True)
    """The last day whose money the old system has booked."""
    early_advances: bool = field(default=False, kw_only=True)
    """Confirms that no old bill has deducted the advances for days before a contract's start."""
    replace: bool = field(default=False, kw_only=True)
    reason: str | None = field(default=None, kw_only=True)
    decimal: DecimalMark | None = field(default=None, kw_only=True)
    headers: Mapping[str, Mapping[str, str]] | None = field(default=None, kw_only=True)
    """For each kind of file, the column that each foreign header means. An empty name leaves it out."""
    fill: Mapping[str, Mapping[str, str]] | None = field(default=None, kw_only=True)
    """For each kind of file, the values for columns that it lacks."""
    dry_run: bool = field(default=False, kw_only=True)
    on: Day | None = field(default=None, kw_only=True)


@use_case(TakeOver)
def takeover(context: Context, request: TakeOver) -> results.Takeover:
    """Record a supplier's files in one transaction, if the control totals in `totals.csv` agree with them."""
    stamp = context.stamp(request.on, arguments.optional_name(request.reason, "reason"))
    cut_off = arguments.day(request.cut_off, "cut_off")
    if cut_off > stamp.on:
        raise UsageError(Message("takeover.cut-off-ahead", cut_off=cut_off, day=stamp.on))
    if request.decimal:
        arguments.one_of(request.decimal, ("comma", "point"), "decimal")
    # Each file is read once, so the digests are those of what is recorded.
    uploads = context.readers.loaded(request.files)
    files = _by_kind(uploads)
    mapped = [*(request.headers or {}), *(request.fill or {})]
    for kind in mapped:
        arguments.one_of(kind, tuple(files), "kind")
    digests = {upload.name: sha256(upload.content).hexdigest() for upload in uploads}

    def attempt() -> results.Takeover:
        pending = _PendingWrites(context.store.recorder)
        store = Store(cast(Recorder, pending), context.store.mapper)
        trial = _Trial(evolve(context, store=store), request, stamp, cut_off, files)
        book = store.load(TakeoverBook, TakeoverBook.NAME)
        earlier = book.of_files(digests, cut_off)
        # The same files say something else when their columns are given other meanings.
        if earlier and (not request.replace or (earlier is book.takeovers[-1] and not mapped)):
            return _view(earlier, repeated=True)
        offered_totals = trial.read("totals")
        stated = offered_totals.parsed
        if stated.faults:
            raise InputError(fault_with_headers(fault, stated) for fault in stated.faults)
        trial.record_all()
        found = found_totals(store, trial.contracts, cut_off, stamp.on)
        totals = agreed_totals(offered_totals.rows.all(), found, files["totals"][0].name)
        is_whole_store = set(store.names(Contract)) - store.withdrawn_contracts() <= set(trial.contracts)
        record = book.record(cut_off, totals, digests, stamp, is_whole_store=is_whole_store)
        if not request.dry_run:
            context.store.recorder.write(chain(pending.writes, [store.writes_of([book])]))
        return _view(record, trial.recorded, list(dict.fromkeys([*stated.warnings, *trial.warnings])))

    return until_saved(attempt)


@frozen(kw_only=True)
class ListTakeovers:
    """The request for the records of the takeovers up to a day."""

    on: Day | None = None


@use_case(ListTakeovers)
def takeovers(context: Context, request: ListTakeovers) -> list[results.Takeover]:
    """Return the record of each takeover, with both sets of totals and the digests of its files."""
    on = context.day(request.on)
    return [_view(each) for each in context.store.load(TakeoverBook, TakeoverBook.NAME).takeovers if each.on <= on]


class _PendingWrites(Overlay):
    """Keeps the writes of several imports, each of which sees those before it, until they are saved together."""

    def __init__(self, real: Recorder) -> None:
        super().__init__(real)
        self.writes = Spooled[Writes](real.open_spool)

    def write(self, writes: Iterable[Writes] | Writes) -> None:
        for each in [writes] if isinstance(writes, Writes) else writes:
            self.writes.append(each)
            super().write(each)


@define
class _Trial:
    """The imports of one takeover, against a store that keeps their writes in a spool."""

    context: Context
    request: TakeOver
    stamp: CommandStamp
    cut_off: Date
    files: Mapping[str, Sequence[Upload]]
    contracts: list[str] = Factory(list)
    recorded: int = 0
    warnings: list[str] = Factory(list)

    def read(self, kind: str) -> Offer[Any]:
        store = self.context.store
        options = Options(
            self.stamp.on,
            self.context.today(),
            self.request.decimal,
            headers=(self.request.headers or {}).get(kind, {}),
            fill=(self.request.fill or {}).get(kind, {}),
            sizes=declared_sizes(store, kind),
        )
        return offer_in(self.context, kind, self.files[kind], options)

    def record_all(self) -> None:
        for kind in _FOUNDATIONS:
            self._record(kind)
        faults: list[Fault] = []
        for kind in _ENTRIES:
            try:
                self._record(kind)
            except InputError as error:
                faults += error.faults
        if faults:
            raise InputError(faults)

    def _record(self, kind: str) -> None:
        if kind not in self.files:
            return
        store = self.context.store
        offer = self.read(kind)
        if kind in ("payments", "open-items", "consumption", "plans"):
            offer.parsed.faults += self._faults_of(kind, offer.rows)
            offer = Offer(offer.rows.only(self.contracts), offer.parsed)
        result = run_import(store, offer, DECIDING[kind], self.stamp, replace=self.request.replace)
        self.recorded += result.recorded
        self.warnings += result.warnings
        if kind == "contracts":
            places = dict(reversed(offer.rows.values(lambda row: (row.contract, row.place))))
            self.contracts = sorted(places)
            on = self.stamp.on
            rows = (Entry(at, name, CutOff(known_on=on, source=at, day=self.cut_off)) for name, at in places.items())
            cut_offs = Offer(OfferedRows(store, rows), Parsed())
            run_import(store, cut_offs, in_parts(import_cut_offs), self.stamp, replace=self.request.replace)

    def _faults_of(self, kind: str, rows: OfferedRows[Any]) -> Iterator[Fault]:
        """Yield a fault for each row that no control total would cover, or that the old system cannot have booked."""
        if rows.unkeyed:
            yield fault_at(Place(self.files[kind][0].name), Message("takeover.bank-file"))
            return
        for part in rows.only(set(rows.keys).difference(self.contracts)).parts():
            for row in part:
                yield fault_at(row.place, Message("takeover.not-in-contracts", contract=row.contract))
        if kind == "payments":
            for part in rows.only(self.contracts).parts():
                yield from self._faults_of_advances(self.context.store, part)

    def _faults_of_advances(self, store: Store, rows: Iterable[PaymentRow]) -> Iterator[Fault]:
        by_contract = grouped((row.contract, row) for row in rows)
        for name, contract in store.load_all(Contract, by_contract).items():
            start = contract.supply_known_by().start
            for row in by_contract[name]:
                if row.kind != "advance":
                    yield fault_at(row.place, Message("takeover.no-advance"))
                elif row.day > self.cut_off:
                    yield fault_at(row.place, Message("takeover.paid-after-cut-off", cut_off=self.cut_off))
                elif row.for_date < start and not self.request.early_advances:
                    yield fault_at(row.place, Message("takeover.early-advance", day=row.for_date, start=start))


def _by_kind(uploads: Sequence[Upload]) -> dict[str, list[Upload]]:
    files: dict[str, list[Upload]] = {}
    faults = []
    for position, upload in enumerate(uploads):
        kind = kind_of(upload.name)
        if kind is None:
            faults.append(fault_at(Place(upload.name), Message("takeover.unknown-file", kinds=_KINDS)))
        elif any(other.name == upload.name for other in uploads[:position]):
            faults.append(fault_at(Place(upload.name), Message("takeover.name-twice")))
        else:
            files.setdefault(kind, []).append(upload)
    if faults:
        raise InputError(faults)
    for kind in ("contracts", "totals"):
        if kind not in files:
            raise UsageError(Message("takeover.file-missing", kind=kind))
    return files


def _view(
    record: TakenOver, recorded: int = 0, warnings: Sequence[str] = (), *, repeated: bool = False
) -> results.Takeover:
    return results.Takeover(
        cut_off=record.cut_off,
        on=record.on,
        by=record.by,
        totals=tuple(results.ControlTotal(**asdict(total)) for total in record.totals),
        files=tuple(results.TakenFile(name=name, sha256=digest) for name, digest in sorted(record.digests.items())),
        recorded=recorded,
        repeated=repeated,
        warnings=tuple(warnings),
    )
