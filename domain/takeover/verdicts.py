"""Why a bill of the old system differs from the same days as they are settled here."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from decimal import Decimal
from typing import Literal, NamedTuple

from attrs import frozen

from waermekonto.domain.kernel.amounts import euros
from waermekonto.domain.kernel.days import Period
from waermekonto.domain.kernel.messages import Message
from waermekonto.domain.settlement.bill import Bill, Line

Verdict = Literal[
    "missing", "equal", "period", "quantity", "price", "split", "days", "advances", "rounding", "unexplained"
]
PASSING = ("equal", "rounding")
_CENT = Decimal("0.01")
_METERED = ("kWh", "MWh", "GJ", "m3", "m³")


@frozen(kw_only=True)
class OldLine:
    """A line of an old bill, under the id that the tariff here gives its price, and in that price's unit."""

    price: str
    period: Period
    quantity: Decimal | None = None
    unit_price: Decimal | None = None
    vat_rate: Decimal | None = None
    net: Decimal


@frozen(kw_only=True)
class OldBill:
    """A bill as the old system issued it."""

    period: Period
    kwh: Decimal
    net: Decimal
    vat: Decimal
    gross: Decimal
    paid: Decimal
    due: Decimal
    lines: Sequence[OldLine] = ()
    accepted: str | None = None
    """Why a clerk accepts that it differs."""


class Finding(NamedTuple):
    """A verdict, and the figures that it rests on."""

    verdict: Verdict
    note: Message | None = None


def judged(old: OldBill, bill: Bill, paid: Decimal) -> Finding:
    """Return the first verdict that fits. `paid` is the sum of the advances here."""
    vat = bill.gross - bill.net
    if old.period != bill.period:
        return Finding("period", Message("takeover.other-days", here=bill.period, old=old.period))
    here = (bill.kwh, bill.net, vat, bill.gross, paid, bill.gross - paid)
    if here == (old.kwh, old.net, old.vat, old.gross, old.paid, old.due):
        return Finding("equal")
    if old.kwh != bill.kwh:
        return Finding("quantity", _figures("kWh", [bill.kwh], [old.kwh]))
    if finding := _by_lines(old.lines, bill.lines):
        return finding
    tolerance = _CENT * max(len(bill.lines), len(old.lines))
    adds_up = old.gross == old.net + old.vat and old.due == old.gross - old.paid
    if not adds_up:
        return Finding("unexplained", Message("takeover.does-not-add-up"))
    if abs(bill.net - old.net) > tolerance:
        return Finding("unexplained", _figures(Message("takeover.net"), [bill.net], [old.net]))
    if abs(vat - old.vat) > tolerance:
        return Finding("unexplained", _figures(Message("takeover.vat"), [vat], [old.vat]))
    if paid != old.paid:
        return Finding("advances", _figures(Message("takeover.paid"), [paid], [old.paid]))
    return Finding("rounding")


_Lines = Sequence[Line] | Sequence[OldLine]
_Test = Callable[[Sequence[OldLine], Sequence[Line]], tuple[list[Decimal], list[Decimal]] | None]
"""Compares the lines of one price, and returns the figures here and the old ones if they differ."""


def _by_lines(old: Sequence[OldLine], new: Sequence[Line]) -> Finding | None:
    pairs = {
        price: ([line for line in old if line.price == price], [line for line in new if line.price == price])
        for price in sorted({line.price for line in old} & {line.price for line in new})
    }
    tests: dict[Verdict, _Test] = {"quantity": _size, "price": _price, "split": _split, "days": _days}
    for verdict, test in tests.items():
        for price, (was, now) in pairs.items():
            if figures := test(was, now):
                return Finding(verdict, _figures(price, *figures))
    return None


def _is_metered(lines: Sequence[Line]) -> bool:
    return lines[0].unit.endswith(_METERED)


def _different(here: Iterable[Decimal], old: Iterable[Decimal | None]) -> tuple[list[Decimal], list[Decimal]] | None:
    """Return both sets of values if they differ. A figure that the old lines leave out is not compared."""
    ours = sorted(set(here))
    stated = sorted({value for value in old if value is not None})
    return (ours, stated) if stated and ours != stated else None


def _size(old: Sequence[OldLine], new: Sequence[Line]) -> tuple[list[Decimal], list[Decimal]] | None:
    if not _is_metered(new):
        return _different((line.quantity for line in new), (line.quantity for line in old))
    # The heat was compared already, and may be shared otherwise among the prices.
    if "Wh" in new[0].unit or "GJ" in new[0].unit or any(line.quantity is None for line in old):
        return None
    return _different([sum(_shares(new).values(), Decimal(0))], [sum(_shares(old).values(), Decimal(0))])


def _price(old: Sequence[OldLine], new: Sequence[Line]) -> tuple[list[Decimal], list[Decimal]] | None:
    return _different((line.unit_price for line in new), (line.unit_price for line in old))


def _split(old: Sequence[OldLine], new: Sequence[Line]) -> tuple[list[Decimal], list[Decimal]] | None:
    if rates := _different((line.vat_rate for line in new), (line.vat_rate for line in old)):
        return rates
    if not _is_metered(new) or any(None in (line.quantity, line.unit_price, line.vat_rate) for line in old):
        return None
    here = _shares(new)
    was = _shares(old)
    return (list(here.values()), list(was.values())) if here != was else None


def _shares(lines: _Lines) -> dict[tuple[Decimal | None, Decimal | None], Decimal]:
    """Return the quantity at each unit price and VAT rate."""
    shares: defaultdict[tuple[Decimal | None, Decimal | None], Decimal] = defaultdict(Decimal)
    for line in lines:
        shares[line.unit_price, line.vat_rate] += line.quantity or 0
    return dict(shares)


def _days(old: Sequence[OldLine], new: Sequence[Line]) -> tuple[list[Decimal], list[Decimal]] | None:
    here = euros(line.net for line in new)
    was = euros(line.net for line in old)
    is_beyond_rounding = abs(here - was) > _CENT * max(len(old), len(new))
    return ([here], [was]) if is_beyond_rounding and not _is_metered(new) else None


def _figures(subject: Message | str, here: Sequence[Decimal], old: Sequence[Decimal]) -> Message:
    return Message("takeover.figures", subject=subject, here=_listed(here), old=_listed(old))


def _listed(values: Sequence[Decimal]) -> list[Message]:
    return [Message("takeover.figure", value=value) for value in values]
