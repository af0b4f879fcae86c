"""The results of pricing the standard customers."""

from datetime import date
from decimal import Decimal

from attrs import frozen


@frozen(kw_only=True)
class StandardCase:
    """What a standard customer pays in a year, and its mixed price with VAT."""

    name: str
    kw: Decimal
    kwh: Decimal
    net: Decimal
    gross: Decimal
    ct_per_kwh: Decimal
    provisional: bool


@frozen(kw_only=True)
class StandardCases:
    """A tariff's three comparison prices on a day."""

    tariff: str
    day: date
    cases: tuple[StandardCase, ...]
