"""The three customers by whom the trade's price platform compares tariffs."""

from collections.abc import Mapping
from decimal import Decimal
from fractions import Fraction
from itertools import count
from typing import Any, get_args

from attrs import frozen
from pendulum import Date

from waermekonto.domain.kernel.amounts import rounded
from waermekonto.domain.kernel.days import Period
from waermekonto.domain.kernel.errors import Place
from waermekonto.domain.kernel.units import Size
from waermekonto.domain.settlement.bill import Bill
from waermekonto.domain.settlement.supposed_year import supposed_year
from waermekonto.domain.supply.facts import ContractFacts
from waermekonto.domain.supply.terms import Supply, Terms
from waermekonto.domain.tariffs.clause import Clause
from waermekonto.domain.tariffs.prices import PriceBook

FULL_LOAD_HOURS = 1800
_SUPPOSED = Place("standard case")


@frozen
class Case:
    """A standard customer."""

    name: str
    kw: Decimal

    @property
    def kwh(self) -> Decimal:
        """The heat that it takes in a year."""
        return self.kw * FULL_LOAD_HOURS


CASES = (
    Case("Einfamilienhaus", Decimal(15)),
    Case("Mehrfamilienhaus", Decimal(160)),
    Case("Industrie, Gewerbe", Decimal(600)),
)


@frozen
class PricedCase:
    """A standard customer's bill for a year."""

    case: Case
    bill: Bill

    @property
    def ct_per_kwh(self) -> Decimal:
        """The mixed price, with VAT."""
        return rounded(100 * Fraction(self.bill.gross) / Fraction(self.case.kwh), 2)


def priced(case: Case, book: PriceBook, clause: Clause, day: Date, sizes: Mapping[str, Decimal]) -> PricedCase:
    """Settle a year at the prices and VAT of a day, for a customer whose supply begins on it. Raises RefusedError."""
    built_in: dict[str, Any] = {name: size for name, size in sizes.items() if name in get_args(Size)}
    terms = Terms(
        known_on=day,
        source=_SUPPOSED,
        valid_from=None,
        tariff=clause.tariff,
        sizes={name: size for name, size in sizes.items() if name not in built_in},
        capacity_kw=case.kw,
        **built_in,
    )
    supply = Supply(known_on=day, source=_SUPPOSED, start=day)
    facts = ContractFacts(supply=supply, terms=[terms], meters=[], readings=[])
    return PricedCase(case, supposed_year(facts, book, _common_year(clause, day), day, {"heat": case.kwh}).bill)


def sizes_to_give(clause: Clause) -> list[str]:
    """Return the names of the sizes that a standard customer has only if the user gives them."""
    return [name for name in dict.fromkeys([*get_args(Size), *clause.sizes]) if name != "capacity_kw"]


def _common_year(clause: Clause, day: Date) -> Period:
    """Return a price year without a leap day, in which every day count comes to exactly one year."""
    starts = (Date(year, *clause.year_starts) for year in count(day.year))
    years = (Period(start, start.add(years=1)) for start in starts)
    return next(year for year in years if year.days == 365)
