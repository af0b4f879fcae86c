"""Summing up a batch for its result."""

from collections import defaultdict
from collections.abc import Iterator
from decimal import Decimal
from typing import Literal

from pendulum import Date

from waermekonto.application import results
from waermekonto.application.books.rows import accounts_of, booking_view, signed
from waermekonto.domain.books.charts import Chart
from waermekonto.domain.books.entries import Changes, Entry
from waermekonto.domain.books.proofs import Balances
from waermekonto.domain.kernel.amounts import ZERO_EUROS
from waermekonto.domain.kernel.days import month_label, month_of
from waermekonto.domain.kernel.messages import Message

MOST_LISTED = 150_000

_PROOFS: tuple[Literal["debtors", "advances", "transit"], ...] = ("debtors", "advances", "transit")
"""In the order of `Balances`."""


class Tally:
    """The bookings of a batch, its balances, and what it changes in closed months."""

    def __init__(self, chart: Chart, until: Date, first_open_day: Date) -> None:
        self._chart = chart
        self._until = until
        self._first_open_day = first_open_day
        self._bookings: list[results.Booking] = []
        self._amended: defaultdict[tuple[str, Decimal], list[Decimal]] = defaultdict(lambda: [ZERO_EUROS, ZERO_EUROS])
        self.count = 0
        self.booked = Balances()
        self.later = Balances()
        self.expected = Balances()
        self.refused: list[results.Notice] = []
        self.warnings: list[Message] = []

    def add(self, contract: str | None, changes: Changes, debtor: int) -> None:
        """Count in the changes of a contract."""
        for entry, reversal in signed(changes):
            self.count += 1
            if self.count <= MOST_LISTED:
                day = max(entry.day, self._first_open_day)
                accounts = accounts_of(entry, self._chart, debtor)
                self._bookings.append(booking_view(entry, day, accounts, contract, reversal=reversal))
            if entry.day < self._first_open_day:
                self._amend(entry)

    def result(self, batch: int | None, files: tuple[str, ...] = ()) -> results.BookingRun:
        """Return the batch as users see it."""
        amended = tuple(
            results.AmendedReturn(month=month, rate=rate, net=net, vat=vat)
            for (month, rate), (net, vat) in sorted(self._amended.items())
            if net or vat
        )
        proofs = tuple(
            results.Proof(name=name, booked=booked, later=later, expected=expected, holds=booked + later == expected)
            for name, booked, later, expected in zip(_PROOFS, self.booked, self.later, self.expected, strict=True)
        )
        return results.BookingRun(
            batch=batch,
            until=self._until,
            count=self.count,
            bookings=tuple(sorted(self._bookings, key=lambda booking: (booking.day, booking.contract or ""))),
            proofs=proofs,
            amended=amended,
            files=files,
            refused=tuple(self.refused),
            warnings=(*self.warnings, *self._warnings(amended, proofs)),
        )

    def _amend(self, entry: Entry) -> None:
        if entry.rate is not None:
            sums = self._amended[month_label(month_of(entry.day)), entry.rate]
            sums[0] += entry.net
            sums[1] += entry.vat

    def _warnings(
        self, amended: tuple[results.AmendedReturn, ...], proofs: tuple[results.Proof, ...]
    ) -> Iterator[Message]:
        if months := list(dict.fromkeys(each.month for each in amended)):
            yield Message("books.amend-returns", count=len(months), months=months)
        if self.count > MOST_LISTED:
            yield Message("books.list-cut", most=MOST_LISTED, bookings=self.count)
        if not all(proof.holds for proof in proofs):
            yield Message("books.proof-fails")
