"""What the bank has reported for one day, so that a booking counts once however many kinds of file show it."""

import re
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from decimal import Decimal

from attrs import Factory, frozen

from waermekonto.domain.kernel.amounts import euros
from waermekonto.domain.kernel.streams import CommandStamp, Event, Stream
from waermekonto.domain.receivables.bank import FileKind, Transaction

_UMLAUTS = str.maketrans({"ä": "ae", "ö": "oe", "ü": "ue"})


@frozen(kw_only=True)
class Breakdown:
    """Payments that a file lists one by one, and that another file may show as one sum."""

    total: Decimal
    count: int
    bank_reference: str | None = None
    batch_ids: tuple[str, ...] = ()

    def explains(self, booking: Transaction) -> bool:
        """Return whether a booking of the same day is the sum of these payments."""
        if booking.amount - booking.fee != self.total or booking.count not in (None, 0, self.count):
            return False
        if booking.bank_reference and booking.bank_reference == self.bank_reference:
            return booking.is_sum or self.count > 1
        names_another = booking.batch_ids and self.batch_ids and set(booking.batch_ids).isdisjoint(self.batch_ids)
        return booking.is_sum and not names_another


def breakdowns_in(transactions: Iterable[Transaction]) -> list[Breakdown]:
    """Return the groups of one day's transactions that the bank may have booked as one sum."""
    groups: defaultdict[Hashable, list[Transaction]] = defaultdict(list)
    for each in transactions:
        is_notified = each.file_kind == "camt.054"
        names: list[Hashable] = [each.bank_reference, *each.batch_ids, each.source.file if is_notified else None]
        for name in names:
            if name and not each.is_sum:
                groups[each.file_kind, name, each.amount > 0].append(each)
    found = (
        Breakdown(
            total=euros(each.amount - each.fee for each in group),
            count=len(group),
            bank_reference=group[0].bank_reference,
            batch_ids=group[0].batch_ids,
        )
        for group in groups.values()
        if len(group) > 1 or group[0].file_kind == "camt.054"
    )
    return list(dict.fromkeys(found))


@frozen(kw_only=True)
class BookingsReported(Event):
    """A file showed bookings of a day."""

    TOPIC = "bank.bookings-reported"
    transactions: tuple[Transaction, ...] = ()
    repeats: dict[str, str] = Factory(dict)
    """For each of them that another kind of file had shown before, its id there."""
    breakdowns: tuple[Breakdown, ...] = ()

    def apply(self, day: "BankDay") -> None:
        day.transactions |= {transaction.id: transaction for transaction in self.transactions}
        day.repeats |= self.repeats
        day.breakdowns += self.breakdowns


@frozen(kw_only=True)
class FeeCharged(Event):
    """The bank took a fee for a return. It is the supplier's cost unless a clerk passes it on."""

    TOPIC = "bank.fee-charged"
    transaction: str
    amount: Decimal

    def apply(self, day: "BankDay") -> None:
        day.fees[self.transaction] = self.amount


class BankDay(Stream):
    """The bookings of the day that it is named for, except those that an end-to-end id of ours tells apart."""

    KIND = "bankday"

    def __init__(self) -> None:
        self.transactions: dict[str, Transaction] = {}
        self.repeats: dict[str, str] = {}
        self.breakdowns: list[Breakdown] = []
        self.fees: dict[str, Decimal] = {}
        """The fee of each of the day's returns, by the transaction's id."""

    def note_fee(self, transaction: str, amount: Decimal, stamp: CommandStamp) -> None:
        """Record a return's fee, once."""
        if amount and transaction not in self.fees:
            self._record(FeeCharged, stamp, transaction=transaction, amount=amount)

    def report(self, transactions: Sequence[Transaction], breakdowns: Iterable[Breakdown], stamp: CommandStamp) -> None:
        """Record the bookings that are new, and which of them repeat one from another kind of file."""
        new = tuple(each for each in transactions if each.id not in self.transactions)
        further = tuple(each for each in breakdowns if each not in self.breakdowns)
        if new or further:
            repeats = self._repeats_among(new, transactions)
            self._record(BookingsReported, stamp, transactions=new, repeats=repeats, breakdowns=further)

    def possible_repeats(self, new: Sequence[Transaction]) -> dict[str, Transaction]:
        """Return, by id, the booking of another kind of file that has the amount of a new one, and no counterpart."""
        singles = [each for each in self.transactions.values() if not each.is_sum]
        ids = {each.id for each in new}
        # Of two that come in one import, the later one is doubted.
        latest_first = [each for each in reversed(singles) if each.id in ids]
        pairs = _reworded(latest_first, singles, self.repeats, lambda _first, _second: True)
        return {key: self.transactions[first] for key, first in pairs.items()}

    def _repeats_among(self, new: Sequence[Transaction], offered: Sequence[Transaction]) -> dict[str, str]:
        """Pair bookings off one to one: two equal transfers in one kind of file are two payments."""
        firsts: defaultdict[Hashable, list[Transaction]] = defaultdict(list)
        shown = {
            (self.repeats.get(each.id, each.id), each.file_kind) for each in (*self.transactions.values(), *offered)
        }
        for each in self.transactions.values():
            if each.id not in self.repeats:
                firsts[_traits(each)].append(each)
        repeats = {}
        for each in new:
            alike = firsts[_traits(each)]
            first = next((o for o in alike if (o.id, each.file_kind) not in shown and _may_be_one(o, each)), None)
            if first:
                repeats[each.id] = first.id
                shown.add((first.id, each.file_kind))
            else:
                alike.append(each)
        known = [*self.transactions.values(), *new]
        for is_same in (_share_their_words, _share_their_payer):
            repeats |= _reworded(new, known, self.repeats | repeats, is_same)
        return repeats


def _reworded(
    new: Sequence[Transaction],
    known: Sequence[Transaction],
    repeats: Mapping[str, str],
    is_same: Callable[[Transaction, Transaction], bool],
) -> dict[str, str]:
    """Pair off the bookings that are left, since MT940 and CSV files word a booking their own way."""
    first_of = {each.id: repeats.get(each.id, each.id) for each in known}
    shown = {(first_of[each.id], each.file_kind) for each in known}
    paired = {*repeats, *repeats.values()}
    by_amount: dict[Decimal, dict[FileKind | None, list[Transaction]]] = {}
    for each in known:
        by_amount.setdefault(each.amount - each.fee, {}).setdefault(each.file_kind, []).append(each)
    found = {}
    for each in new:
        if each.id in paired:
            continue
        others = (
            other
            for kind, alike in by_amount[each.amount - each.fee].items()
            if kind != each.file_kind and {kind, each.file_kind} & {"mt940", "csv"}
            for other in alike
            if (first_of[other.id], each.file_kind) not in shown
        )
        if same := next((other for other in others if _may_be_one(other, each) and is_same(other, each)), None):
            first = first_of[same.id]
            found[each.id] = first
            first_of[each.id] = first
            paired.add(first)
            shown.add((first, each.file_kind))
    return found


def _share_their_words(first: Transaction, second: Transaction) -> bool:
    """Tell whether one text has all words of the other. Banks add names, and write umlauts in several ways."""
    fewer, more = sorted((_words(first), _words(second)), key=len)
    return bool(fewer) and fewer <= more


def _words(booking: Transaction) -> set[str]:
    return set(re.findall("[a-z0-9]+", booking.reference.casefold().translate(_UMLAUTS)))


def _share_their_payer(first: Transaction, second: Transaction) -> bool:
    return first.iban is not None and first.iban == second.iban


def _traits(booking: Transaction) -> Hashable:
    words = "" if booking.is_sum else "".join(filter(str.isalnum, booking.reference)).casefold()
    return booking.amount - booking.fee, words


def _may_be_one(first: Transaction, second: Transaction) -> bool:
    if first.batch_ids and second.batch_ids and set(first.batch_ids).isdisjoint(second.batch_ids):
        return False
    own_ibans = {each.account for each in (first, second) if each.account and each.account[:2].isalpha()}
    return len({first.iban, second.iban} - {None}) <= 1 and len(own_ibans) <= 1
