"""Amounts for automatic accounts, which take the VAT out of each booking themselves."""

from decimal import Decimal
from fractions import Fraction
from functools import lru_cache

from waermekonto.domain.books.entries import Entry
from waermekonto.domain.kernel.amounts import cents
from waermekonto.domain.kernel.errors import RefusedError
from waermekonto.domain.kernel.messages import Message

_CENT = Decimal("0.01")
_MOST_ROUNDING = Decimal("0.50")


def amounts_for(entry: Entry) -> tuple[Decimal, ...]:
    """Split an entry's amount, if need be, so that the VAT in the parts is exactly the entry's.

    A bill's amount never needs it. A correction's is the difference of two that do not, and can be a cent off.
    """
    if not entry.rate:
        return (entry.amount,)
    if parts := _split(entry.amount, entry.rate, entry.vat):
        return parts
    raise RefusedError(
        Message("exports.vat-does-not-fit", number=entry.document, vat=entry.vat, gross=entry.amount, rate=entry.rate)
    )


@lru_cache(maxsize=4096)
def _split(gross: Decimal, rate: Decimal, vat: Decimal) -> tuple[Decimal, ...]:
    share = Fraction(rate) / (100 + Fraction(rate))
    lacking = vat - cents(Fraction(gross) * share)
    if abs(lacking) > _MOST_ROUNDING:
        return ()
    # The rounding repeats after as many cents as the share's denominator.
    for size in range(share.denominator + 1):
        for small in (size * _CENT, -size * _CENT):
            parts = tuple(part for part in (gross - small, small) if part)
            if sum(cents(Fraction(part) * share) for part in parts) == vat:
                return parts
    # The least amount that holds a cent of VAT, less two parts that hold none, moves that cent alone.
    step = _CENT.copy_sign(lacking)
    least = next(size * step for size in range(1, share.denominator + 1) if cents(Fraction(size * step) * share))
    return tuple(part for part in (gross, *(least, step - least, -step) * int(lacking / step)) if part)
