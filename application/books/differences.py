"""Working out, for some contracts or for the bank's waiting list, what no batch holds yet."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from decimal import Decimal
from typing import cast

from attrs import evolve, frozen
from pendulum import Date

from waermekonto.application.banking.waiting import waiting_money
from waermekonto.application.ledgers.loading import Ledgers
from waermekonto.application.shortcuts.book_positions import limits_of, moved_on
from waermekonto.application.shortcuts.unmetered_contracts import unmetered, unmetered_events
from waermekonto.application.storage.batching import WHOLE_HISTORIES
from waermekonto.application.storage.store import Store, batches
from waermekonto.domain.books.booked import Booked, EntriesBooked, Position, standing_entries
from waermekonto.domain.books.closing import Books
from waermekonto.domain.books.entries import Changes, Entry, changes_between
from waermekonto.domain.books.proofs import Balances, balances_by_ledger, balances_of
from waermekonto.domain.books.sub_ledger import entries_of
from waermekonto.domain.contracts.contract import Contract
from waermekonto.domain.contracts.customer import Customer
from waermekonto.domain.disclosures.supplier import SupplierBook
from waermekonto.domain.indices.series import IndexSeries
from waermekonto.domain.kernel.amounts import euros
from waermekonto.domain.kernel.facts import EVER
from waermekonto.domain.kernel.streams import Event
from waermekonto.domain.receivables.bank import BankInbox
from waermekonto.domain.receivables.bank_days import BankDay, BookingsReported, FeeCharged
from waermekonto.domain.receivables.interest import BASE_RATE
from waermekonto.domain.settings import SettingsBook
from waermekonto.domain.vat import VatRates, VatSchedule

BANK = BankInbox.id_for(BankInbox.NAME)
"""The name under which unassigned money and the bank's fees are booked."""


@frozen(kw_only=True)
class Difference:
    """What a batch takes of one contract, or of the bank."""

    name: str
    """That of its `Booked` stream."""
    version: int
    changes: Changes
    position: Position
    """As it is once the changes are booked."""
    is_worked_out: bool = True
    """False if it was carried on from the last position."""
    debtor: int | None = None
    addressee: tuple[int, ...] = ()
    """With `debtor`, as the last debtor file had it."""
    named_debtor: int | None = None
    addressee_now: tuple[int, ...] = ()

    @property
    def contract(self) -> str | None:
        return contract_of(self.name)


def contract_of(name: str) -> str | None:
    """Return the contract whose entries a `Booked` stream holds."""
    return None if name == BANK else name.partition(":")[2]


def booked_events(store: Store, versions: Mapping[str, int]) -> Iterator[tuple[str, EntriesBooked]]:
    """Yield one event of each of some `Booked` streams, with the stream's name."""
    ranges = [(Booked.id_for(name), version, version) for name, version in versions.items()]
    for row in store.recorder.select_ranges(ranges, ()):
        yield str(row.originator_id).partition(":")[2], cast(EntriesBooked, store.decode(row))


def contract_differences(
    store: Store, names: Sequence[str], *, until: Date, on: Date, with_debtors: bool, thorough: bool
) -> list[Difference]:
    """Return what is to be booked for each of some contracts."""
    versions = store.recorder.select_versions([Booked.id_for(Contract.id_for(name)) for name in names])
    wanted = {stream.partition(":")[2]: version for stream, version in versions.items()}
    last = {str(contract_of(name)): event for name, event in booked_events(store, wanted)}
    books = store.load(Books, Books.NAME)
    changes = list(store.load(VatSchedule, VatSchedule.NAME).changes.current(on).values())
    rates = VatRates(changes)
    bases = _bases(store, names, books, on, [change.serial for change in changes])
    usable = {name: e.position for name, e in last.items() if e.position.basis == bases[name] and not thorough}
    carried = moved_on(store, usable, rates, on)
    others = [name for name in names if name not in carried]
    customers = store.load_all(Customer, names if with_debtors else others)
    positions = dict(carried)
    for some in batches(others, WHOLE_HISTORIES):
        events = store.events_of(Contract, some) if thorough else unmetered_events(store, some)
        positions.update(_worked_out(store, events, customers, books, rates, bases, on))
    differences = []
    for name in names:
        difference = _cut(Contract.id_for(name), last.get(name), positions[name], until)
        difference = evolve(difference, is_worked_out=name not in carried)
        if with_debtors:
            serials = customers[name].serials_on(on)
            addressee = customers[name].addressee(serials)
            difference = evolve(difference, addressee_now=serials, named_debtor=addressee.debtor if addressee else None)
        differences.append(difference)
    return differences


def bank_difference(store: Store, until: Date, on: Date) -> Difference:
    """Return what is to be booked of the money that waits, and of the bank's fees for returns."""
    waiting = waiting_money(store, store.load(BankInbox, BankInbox.NAME), known_by=on)
    fees = list(_bank_fees(store, on))
    right = [Entry("unassigned", each.day, each.amount, each.id) for each in waiting]
    right += (Entry("bank_fee", day, amount, transaction) for day, transaction, amount in fees)
    expected = Balances(transit=euros(each.amount for each in waiting) - euros(amount for *_, amount in fees))
    events = cast(list[EntriesBooked], store.events_of(Booked, [BANK])[BANK])
    return _cut(BANK, events[-1] if events else None, _position(events, right, expected), until)


def _bank_fees(store: Store, on: Date) -> Iterator[tuple[Date, str, Decimal]]:
    for days in batches(store.names(BankDay)):
        versions = store.recorder.select_versions([BankDay.id_for(day) for day in days])
        for row in store.recorder.select_recent(versions, [BookingsReported.TOPIC]):
            event = store.decode(row)
            if isinstance(event, FeeCharged) and event.on <= on:
                yield Date.fromisoformat(event.originator_id.partition(":")[2]), event.transaction, event.amount


def _bases(store: Store, names: Sequence[str], books: Books, on: Date, vat: Sequence[int]) -> dict[str, str]:
    """Return the fingerprint of what each contract's entries rest on outside its own stream."""
    shared = list(vat)
    customers: Mapping[str, int] = {}
    if store.load(SettingsBook, SettingsBook.NAME).interest_switches:
        streams = [SettingsBook.id_for(SettingsBook.NAME), SupplierBook.id_for(SupplierBook.NAME)]
        shared.append(sum(store.recorder.select_versions([*streams, IndexSeries.id_for(BASE_RATE)]).values()))
        customers = store.recorder.select_versions([Customer.id_for(name) for name in names])
    placed: defaultdict[str, int] = defaultdict(int)
    for event in books.placed:
        placed[event.contract] += event.on <= on
    common = ".".join(map(str, shared))
    return {name: f"{common}/{customers.get(Customer.id_for(name), 0)}/{placed[name]}" for name in names}


def _worked_out(
    store: Store,
    events: Mapping[str, Sequence[Event]],
    customers: Mapping[str, Customer],
    books: Books,
    rates: VatRates,
    bases: Mapping[str, str],
    on: Date,
) -> Iterator[tuple[str, Position]]:
    contracts = {name: unmetered(name, own) for name, own in events.items()}
    ledgers = Ledgers(store, contracts.values(), on, customers)
    booked = cast(dict[str, list[EntriesBooked]], store.events_of(Booked, map(Contract.id_for, events)))
    for name, contract in contracts.items():
        if not contract.is_known_by(on):
            yield name, _position(booked[contract.id], [], Balances())
            continue
        ledger = ledgers.of(contract)
        right = entries_of(contract, ledger, rates, books.placements(name, on))
        position = _position(booked[contract.id], right, balances_by_ledger(contract, ledger))
        if limits := limits_of(contract, events[name], ledger):
            position = evolve(position, version=contract.version, basis=bases[name])
            position = evolve(position, unbilled_from=limits[0], quiet_after=limits[1])
        yield name, position


def _position(booked: Sequence[EntriesBooked], right: Sequence[Entry], expected: Balances) -> Position:
    """Return a position with all changes still to come. Without a basis, it is never carried on."""
    standing = standing_entries(booked)
    return Position(
        version=0,
        basis="",
        unbilled_from=EVER,
        quiet_after=EVER,
        booked=balances_of(standing),
        expected=expected,
        later=changes_between(standing, right),
    )


def _cut(name: str, last: EntriesBooked | None, position: Position, until: Date) -> Difference:
    changes, later = position.later.cut_after(until)
    return Difference(
        name=name,
        version=last.originator_version if last else 0,
        changes=changes,
        position=evolve(position, booked=position.booked.plus(balances_of(changes.entries)), later=later),
        debtor=last.debtor if last else None,
        addressee=last.addressee if last else (),
    )
