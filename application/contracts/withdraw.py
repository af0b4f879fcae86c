"""Withdrawing a wrong entry. It stays in the history, and no longer counts from that day."""

from collections.abc import Callable, Iterable, Mapping
from functools import partial
from typing import Any

from attrs import evolve, frozen
from pendulum import Date

from waermekonto.application.billing.affected import affected_bills, contracts_on, contracts_reading
from waermekonto.application.imports.payments import waiting_transaction
from waermekonto.application.results import Withdrawal
from waermekonto.application.storage.lookups import By
from waermekonto.application.storage.store import Store, until_saved
from waermekonto.domain.contracts.contract import Contract
from waermekonto.domain.contracts.meter_changes import undo_installation
from waermekonto.domain.contracts.readings import meter_on
from waermekonto.domain.indices.publications import counting
from waermekonto.domain.indices.series import IndexSeries
from waermekonto.domain.kernel.errors import NotFoundError, RefusedError
from waermekonto.domain.kernel.facts import EVER, Fact, FactLog
from waermekonto.domain.kernel.streams import CommandStamp, Stream
from waermekonto.domain.supply.meters import FIRST_SLOT
from waermekonto.domain.tariffs.tariff import Tariff
from waermekonto.domain.vat import VatSchedule


@frozen
class Entry:
    stream: Stream
    log: FactLog[Any]
    fact: Fact
    words: str
    contracts: Iterable[str]
    """Those whose bills may rest on it."""
    also: Callable[[CommandStamp], None] = lambda _: None
    """Undoes what came with it."""


Find = Callable[[Store], Entry]


def withdraw(store: Store, find: Find, stamp: CommandStamp) -> Withdrawal:
    def attempt() -> Entry:
        entry = find(store)
        entry.stream.withdraw(entry.log, entry.fact, stamp)
        entry.also(stamp)
        store.commit([entry.stream])
        return entry

    entry, warnings = until_saved(attempt), list[str]()
    affected = affected_bills(store, entry.contracts, [entry.fact], stamp.on, warnings)
    return Withdrawal(
        withdrawn=f"{entry.words} ({entry.fact.source})", affected_bills=affected, warnings=tuple(warnings)
    )


def _on_day(
    stream: Stream,
    log: FactLog[Any],
    day: Date,
    words: str,
    contracts: Iterable[str],
    by_day: Mapping[Any, Fact] | None = None,
) -> Entry:
    current = log.current() if by_day is None else by_day
    if day not in current:
        days = ", ".join(sorted(map(str, current))[-12:]) or "none"
        raise NotFoundError(f"There is no {words}. Recorded are: {days}.")
    return Entry(stream, log, current[day], f"the {words}", contracts)


def reading(store: Store, name: str, day: Date, meter: str | None) -> Entry:
    contract = store.require(Contract, name)
    slot = meter_on(contract, day, meter, "heat").slot
    successors = store.find(By.FOLLOWS, [name])[name]
    if successors and day == contract.supply_known_by().end:
        raise RefusedError(f"Contract {successors[0]} starts at this reading. Replace it, which moves that start too.")
    own = {each.day: each for each in contract.readings.known_by() if each.meter == slot}
    return _on_day(contract, contract.readings, day, f"reading of contract {name} for {day}", [name], own)


def meter(store: Store, name: str, number: str) -> Entry:
    contract = store.require(Contract, name)
    wrong = meter_on(contract, EVER, number, "heat")
    if wrong.slot == FIRST_SLOT or any(other.follows == wrong.slot for other in contract.meters.known_by()):
        raise RefusedError(
            f"Meter {number} is the contract's first, or another follows it. Put it right with --replace."
        )
    return Entry(
        contract,
        contract.meters,
        wrong,
        f"meter {number} with its readings",
        [name],
        partial(undo_installation, contract, wrong),
    )


def charge(store: Store, name: str, id_or_day: str) -> Entry:
    contract = store.require(Contract, name)
    found = [each for each in contract.charges.known_by() if id_or_day in (each.id, str(each.day), each.text)]
    if not found:
        raise NotFoundError(
            f"Contract {name} has no charge with the id, day or text {id_or_day}. `history` lists them."
        )
    if len({evolve(each, occurrence=1) for each in found}) > 1:
        raise RefusedError(f"{id_or_day} fits different charges of {name}. Name one by its id, day or text.")
    words = f"the charge {found[-1].text or found[-1].price!r} of {found[-1].day}"
    return Entry(contract, contract.charges, found[-1], words, [name])


def transaction(store: Store, key: str) -> Entry:
    inbox, waiting = waiting_transaction(store, key)
    return Entry(inbox, inbox.transactions, waiting, f"the transaction of {waiting.amount} on {waiting.day}", [])


def clause(store: Store, name: str, day: Date) -> Entry:
    tariff = store.require(Tariff, name)
    return _on_day(tariff, tariff.clauses, day, f"version of tariff {name} from {day}", contracts_on(store, [name]))


def vat_change(store: Store, day: Date) -> Entry:
    schedule = store.load(VatSchedule, VatSchedule.NAME)
    return _on_day(schedule, schedule.changes, day, f"VAT change of {day}", store.names(Contract))


def payment(store: Store, name: str, id_or_day: str) -> Entry:
    contract = store.require(Contract, name)
    # The two halves of an offset only make sense together.
    paid = (each for each in contract.payments.known_by() if each.origin != "offset")
    found = [each for each in paid if id_or_day in (each.id, str(each.day))]
    if not found:
        raise NotFoundError(f"Contract {name} has no payment with the id or day {id_or_day}. `history` lists them.")
    if len({(each.amount, each.kind, each.for_date) for each in found}) > 1:
        raise RefusedError(f"Contract {name} has different payments on {id_or_day}. Record a negative one instead.")
    if number := contract.deducted.get(found[-1].serial):
        raise RefusedError(f"Bill {number} has deducted this payment. Cancel it first, or record a negative payment.")
    return Entry(contract, contract.payments, found[-1], f"the payment of {found[-1].amount} on {found[-1].day}", [])


def index_value(store: Store, name: str, period: str, base_year: int | None, published_on: Date | None) -> Entry:
    """Find the latest publication of a value, or the one of a given day."""
    series = store.require(IndexSeries, name)
    found = [
        each
        for each in series.publications.known_by()
        if each.period == period and base_year in (None, each.base_year) and published_on in (None, each.known_on)
    ]
    if not found:
        raise NotFoundError(f"Series {name} has no such value for {period}. `index {name}` lists its values.")
    if len({each.base_year for each in found}) > 1:
        raise RefusedError(f"Series {name} has {period} on several base years. Name one with --base-year.")
    value = counting(found)
    words = f"the value {value.value} of {name} for {period}, published on {value.known_on}"
    return Entry(series, series.publications, value, words, contracts_reading(store, {name}))
