"""Invoices, and a bill's standing after its corrections."""

from collections import Counter
from collections.abc import Iterable, Sequence
from decimal import Decimal
from itertools import takewhile
from typing import Literal

from attrs import Factory, define, evolve, frozen
from pendulum import Date

from waermekonto.domain.kernel.amounts import euros
from waermekonto.domain.kernel.days import Period
from waermekonto.domain.settlement.bill import Advance, Bill, Line, VatTotal


@frozen(kw_only=True)
class Cause:
    """A fact that made lines of a bill change."""

    kind: Literal["index", "reading", "clause", "vat", "meter", "charge", "contract"]
    subject: str
    """The series, meter, tariff or contract."""
    applies_to: str
    """A period or a day."""
    value: Decimal | None
    known_on: Date
    source: str
    dropped: bool = False
    """True if the fact caused the change by no longer counting."""
    prices: tuple[str, ...] = ()


@frozen
class Difference:
    """What should have been billed, less what was."""

    lines: tuple[Line, ...]
    vat: tuple[VatTotal, ...]
    advances: tuple[Advance, ...] = ()

    def __bool__(self) -> bool:
        return any(total.net or total.vat for total in self.vat)


@frozen(kw_only=True)
class Invoice:
    kind: Literal["bill", "correction", "cancellation"]
    period: Period
    issued_on: Date
    bill: Bill
    """The period as it is settled once this invoice is issued; for a cancellation, as it was before."""
    number: str | None = None
    addressee: tuple[int, ...] = ()
    """Serials in the customer's stream."""
    corrects: str | None = None
    difference: Difference | None = None
    causes: tuple[Cause, ...] = ()
    reason: str | None = None
    """Why it was cancelled."""
    released: tuple[str, ...] = ()
    """Why it was held, if a clerk had to release it."""

    @property
    def provisional(self) -> bool:
        return self.kind != "cancellation" and self.bill.provisional

    @property
    def lines(self) -> tuple[Line, ...]:
        return self.bill.lines if self.difference is None else self.difference.lines

    @property
    def vat(self) -> tuple[VatTotal, ...]:
        return self.bill.vat if self.difference is None else self.difference.vat

    @property
    def advances(self) -> tuple[Advance, ...]:
        return self.bill.advances if self.difference is None else self.difference.advances

    @property
    def net(self) -> Decimal:
        return euros(total.net for total in self.vat)

    @property
    def gross(self) -> Decimal:
        return self.net + euros(total.vat for total in self.vat)

    @property
    def paid(self) -> Decimal:
        return euros(advance.gross for advance in self.advances)


@frozen
class Recheck:
    """A fresh settlement that changes no amount, but a bill's provisional state or a meter value."""

    number: str
    bill: Bill


@define
class BilledPeriod:
    """A bill and what has become of it."""

    invoice: Invoice
    settlements: list[tuple[Date, Bill]]
    """Each settlement on record with its day, whether it led to an invoice or not."""
    corrections: list[Invoice] = Factory(list)
    confirmed_on: Date | None = None
    cancellation: Invoice | None = None

    @property
    def current(self) -> Bill:
        return self.settlements[-1][1]

    @property
    def was_estimated(self) -> bool:
        """Then a correction may estimate too."""
        return self.invoice.bill.closes_estimated

    def standing_on(self, day: Date) -> Bill | None:
        """Return the settlement that held at the end of a day."""
        if self.cancellation and self.cancellation.issued_on <= day:
            return None
        return next((bill for since, bill in reversed(self.settlements) if since <= day), None)

    def before(self, invoice: Invoice) -> list[Invoice]:
        """Return the invoices that a correction or the cancellation builds on."""
        return list(takewhile(lambda earlier: earlier.number != invoice.number, self.invoices))

    @property
    def number(self) -> str:
        return str(self.invoice.number)

    @property
    def invoices(self) -> list[Invoice]:
        return [self.invoice, *self.corrections]


def difference(invoiced: Sequence[Invoice], fresh: Bill) -> Difference:
    """Compare a fresh settlement with a bill plus its corrections."""
    old, new = invoiced[-1].bill.lines, fresh.lines
    prices = list(dict.fromkeys(line.price for line in (*old, *new)))
    lines = [*(line.reversed() for line in only_in(old, new)), *only_in(new, old)]
    lines.sort(key=lambda line: (prices.index(line.price), line.period.start, line.tier or 0))
    before = [total for invoice in invoiced for total in invoice.vat]
    rates = sorted({total.rate for total in (*before, *fresh.vat)})

    def at(rate: Decimal, totals: Iterable[VatTotal]) -> tuple[Decimal, Decimal]:
        chosen = [total for total in totals if total.rate == rate]
        return euros(total.net for total in chosen), euros(total.vat for total in chosen)

    pairs = ((rate, at(rate, fresh.vat), at(rate, before)) for rate in rates)
    return Difference(tuple(lines), tuple(VatTotal(rate, a[0] - b[0], a[1] - b[1]) for rate, a, b in pairs))


def reversal(invoiced: Sequence[Invoice]) -> Difference:
    """Take back a bill plus its corrections, and give back the advances that it deducted."""
    nothing = Bill(period=invoiced[0].period, inputs={})
    advances = tuple(evolve(paid, gross=-paid.gross, vat=-paid.vat) for paid in invoiced[0].advances)
    return evolve(difference(invoiced, nothing), advances=advances)


def only_in(lines: Iterable[Line], others: Iterable[Line]) -> list[Line]:
    return list((Counter(lines) - Counter(others)).elements())
