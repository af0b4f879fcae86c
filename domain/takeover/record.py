"""The record of each takeover, with its control totals."""

from collections.abc import Iterable, Iterator
from decimal import Decimal
from typing import Literal, get_args

from attrs import frozen
from pendulum import Date

from waermekonto.domain.contracts.contract import Contract
from waermekonto.domain.kernel.facts import EVER
from waermekonto.domain.kernel.streams import CommandStamp, Event, Stream
from waermekonto.domain.settlement.rules import newest_version, rules_of
from waermekonto.domain.settlement.settle import as_deducted
from waermekonto.domain.vat import VatRates

TotalName = Literal["contracts", "meters", "mandates", "debts", "credits", "advances", "advances_vat", "kwh"]
TOTALS: tuple[str, ...] = get_args(TotalName)
BY_RATE = ("advances", "advances_vat")
TotalKey = tuple[str, Decimal | None]
"""The name of a control total, and its VAT rate if it has one."""


@frozen(kw_only=True)
class ControlTotal:
    """A figure as the supplier states it from the old system, and as the recorded facts give it."""

    name: str
    vat_rate: Decimal | None
    stated: Decimal
    found: Decimal


@frozen(kw_only=True)
class TakenOver(Event):
    """A supplier's set of files was recorded, and its control totals agreed."""

    TOPIC = "takeover.recorded"
    cut_off: Date
    totals: tuple[ControlTotal, ...]
    digests: dict[str, str]
    """The SHA-256 of each file, by its name."""
    is_whole_store: bool
    """False if the store had other contracts, whose money the old system knows nothing of."""

    def apply(self, book: "TakeoverBook") -> None:
        book.takeovers.append(self)


class TakeoverBook(Stream):
    """All takeovers, in the order of recording."""

    KIND = "takeover"
    NAME = "own"

    def __init__(self) -> None:
        self.takeovers: list[TakenOver] = []

    @property
    def cut_off(self) -> Date | None:
        """The day up to which the old system has booked all of the bank account, whomever an entry concerns."""
        return next((each.cut_off for each in reversed(self.takeovers) if each.is_whole_store), None)

    def of_files(self, digests: dict[str, str], cut_off: Date) -> TakenOver | None:
        """Return the latest takeover of just these files with this cut-off."""
        return next((t for t in reversed(self.takeovers) if (t.digests, t.cut_off) == (digests, cut_off)), None)

    def record(
        self,
        cut_off: Date,
        totals: Iterable[ControlTotal],
        digests: dict[str, str],
        stamp: CommandStamp,
        *,
        is_whole_store: bool,
    ) -> TakenOver:
        """Record a takeover, and return it."""
        agreed = tuple(totals)
        if any(total.stated != total.found for total in agreed):
            raise ValueError("a takeover's control totals agree")
        self._record(TakenOver, stamp, cut_off=cut_off, totals=agreed, digests=digests, is_whole_store=is_whole_store)
        return self.takeovers[-1]


def shares_of_totals(contract: Contract, cut_off: Date, rates: VatRates) -> Iterator[tuple[TotalKey, Decimal]]:
    """Yield what a contract's recorded facts add to each control total but that of the mandates."""
    facts = contract.metering_known_by(EVER)
    yield ("contracts", None), Decimal(1)
    yield ("meters", None), Decimal(len(facts.meters_on(facts.supply.nearest_day(cut_off))))
    for item in contract.old_items.known_by():
        yield ("debts" if item.total > 0 else "credits", None), abs(item.total)
    for payment in contract.payments.known_by():
        if payment.kind == "advance" and contract.was_booked_elsewhere(payment):
            advance = as_deducted(payment, rates, rules_of(newest_version()))
            yield ("advances", advance.vat_rate), advance.gross
            yield ("advances_vat", advance.vat_rate), advance.vat
    for use in contract.earlier_use.known_by():
        yield ("kwh", None), use.kwh
