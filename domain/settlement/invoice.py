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
from waermekonto.domain.settlement.rules import rules_of


@frozen(kw_only=True)
class Cause:
    """A fact, or a new version of the rules, that made a bill change."""

    kind: Literal["index", "reading", "clause", "vat", "meter", "charge", "contract", "rules"]
    subject: str
    """The series, meter, tariff or contract, or the version of the rules."""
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
    """A bill, a correction or a cancellation. It is a draft until it has a number."""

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
        """Whether it may be corrected once an index value is final."""
        return self.kind != "cancellation" and self.bill.provisional

    def competes_with(self, other: "Invoice") -> bool:
        """Tell whether two invoices are for the same: the heat of some day, or the one-off charges of one day."""
        return self.bill.one_off == other.bill.one_off and self.period.overlap(other.period) is not None

    @property
    def lines(self) -> tuple[Line, ...]:
        """The lines that it states: a bill's own, or those of the difference."""
        return self.bill.lines if self.difference is None else self.difference.lines

    @property
    def vat(self) -> tuple[VatTotal, ...]:
        """The totals that it states, one for each VAT rate."""
        return self.bill.vat if self.difference is None else self.difference.vat

    @property
    def advances(self) -> tuple[Advance, ...]:
        """The advances that it deducts or, as a cancellation, gives back."""
        return self.bill.advances if self.difference is None else self.difference.advances

    @property
    def net(self) -> Decimal:
        """The amount without VAT."""
        return euros(total.net for total in self.vat)

    @property
    def gross(self) -> Decimal:
        """The amount with VAT, before advances."""
        return self.net + euros(total.vat for total in self.vat)

    @property
    def paid(self) -> Decimal:
        """The sum of its advances."""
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
        """The latest settlement on record."""
        return self.settlements[-1][1]

    @property
    def is_one_off(self) -> bool:
        """Whether it is for one-off charges alone, and so covers no day of supply."""
        return self.invoice.bill.one_off

    @property
    def was_estimated(self) -> bool:
        """Whether the bill closed on an estimate, so that a correction may estimate too."""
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
        """The number of the bill."""
        return str(self.invoice.number)

    @property
    def invoices(self) -> list[Invoice]:
        """The bill and its corrections, in the order of issue."""
        return [self.invoice, *self.corrections]


def difference(invoiced: Sequence[Invoice], fresh: Bill) -> Difference:
    """Compare a fresh settlement with a bill plus its corrections.

    Raises RefusedError if a newer release made the latest of them: older rules must not correct it back.
    """
    latest = invoiced[-1].bill
    rules_of(latest.rules)
    taken_back, added = changed_lines(latest.lines, fresh.lines)
    lines = _listed(taken_back, added, [*latest.lines, *fresh.lines])
    return Difference(_adding_up(lines, latest.lines, fresh.lines), _vat_difference(invoiced, fresh.vat))


def _adding_up(changed: Sequence[Line], old: Sequence[Line], new: Sequence[Line]) -> tuple[Line, ...]:
    """Give each rate's largest changed gross line the cents by which the nets of the unchanged ones have moved."""
    lines = list(changed)
    for rate in {line.vat_rate for line in new if line.gross is not None}:
        before, after, stated = (euros(each.net for each in own if each.vat_rate == rate) for own in (old, new, lines))
        if moved := after - before - stated:
            positions = [at for at, line in enumerate(lines) if line.vat_rate == rate and line.gross is not None]
            if not positions:
                # Only new rules move a net where no gross amount changes.
                return lines_with_relabelled(old, new)
            largest = max(positions, key=lambda at: abs(lines[at].amount))
            lines[largest] = evolve(lines[largest], net=lines[largest].net + moved)
    return tuple(lines)


def reversal(invoiced: Sequence[Invoice]) -> Difference:
    """Take back a bill plus its corrections, and give back the advances that it deducted."""
    lines = invoiced[-1].bill.lines
    advances = tuple(evolve(paid, gross=-paid.gross, vat=-paid.vat) for paid in invoiced[0].advances)
    return Difference(_listed(_unmatched(lines, ()), (), lines), _vat_difference(invoiced, ()), advances)


def changed_lines(old: Sequence[Line], new: Sequence[Line]) -> tuple[list[Line], list[Line]]:
    """Return the lines that only the old bill has, and those that only the new one has.

    A label makes no change. It only tells equal lines apart, such as two fees of one day and amount.
    Nor does the net of a gross line whose amount is the same.
    """
    taken_back = _unmatched(old, new)
    added = []
    for line in _unmatched(new, old):
        same = next((other for other in taken_back if other.as_charged == line.as_charged), None)
        if same:
            taken_back.remove(same)
        else:
            added.append(line)
    return taken_back, added


def lines_with_relabelled(old: Sequence[Line], new: Sequence[Line]) -> tuple[Line, ...]:
    """Return a correction's lines as store format 1 may hold them: with those whose label alone differs."""
    return _listed(_unmatched(old, new), _unmatched(new, old), [*old, *new])


def _unmatched(lines: Iterable[Line], others: Iterable[Line]) -> list[Line]:
    """Return the lines that have no equal with the same label among the others."""
    surplus = Counter((line, line.name) for line in lines) - Counter((line, line.name) for line in others)
    return [line for line, _ in surplus.elements()]


def _listed(taken_back: Iterable[Line], added: Iterable[Line], billed: Iterable[Line]) -> tuple[Line, ...]:
    """Return the lines of a difference, with the prices in the order in which they were billed."""
    prices = list(dict.fromkeys(line.price for line in billed))
    lines = [*(line.reversed() for line in taken_back), *added]
    return tuple(sorted(lines, key=lambda line: (prices.index(line.price), line.period.start, line.tier or 0)))


def _vat_difference(invoiced: Sequence[Invoice], fresh: Sequence[VatTotal]) -> tuple[VatTotal, ...]:
    before = [total for invoice in invoiced for total in invoice.vat]

    def at(rate: Decimal) -> VatTotal:
        old = [total for total in before if total.rate == rate]
        new = [total for total in fresh if total.rate == rate]
        net = euros(total.net for total in new) - euros(total.net for total in old)
        vat = euros(total.vat for total in new) - euros(total.vat for total in old)
        return VatTotal(rate, net, vat)

    return tuple(map(at, sorted({total.rate for total in (*before, *fresh)})))
