"""The facts of one contract."""

from collections.abc import Iterator, Sequence

from attrs import frozen
from pendulum import Date

from waermekonto.domain.kernel.days import Period
from waermekonto.domain.kernel.facts import ALWAYS, Fact
from waermekonto.domain.supply.billing_years import BillingYears
from waermekonto.domain.supply.meters import Meter, MeterValue, Reading
from waermekonto.domain.supply.payments import Payment
from waermekonto.domain.supply.taken_over import EarlierUse
from waermekonto.domain.supply.terms import Charge, Condition, Supply, Terms, begun_by, merged

SUPPLY_LOG = "supply"
TERMS_LOG = "terms"
METERS_LOG = "meters"
READINGS_LOG = "readings"
CONDITIONS_LOG = "conditions"
CHARGES_LOG = "charges"
PAYMENTS_LOG = "payments"
PLANS_LOG = "plans"
DEBITS_LOG = "debits"


@frozen(kw_only=True)
class ContractFacts:
    """A contract as known at some time."""

    supply: Supply
    terms: Sequence[Terms]
    meters: Sequence[Meter]
    readings: Sequence[Reading]
    conditions: Sequence[Condition] = ()
    charges: Sequence[Charge] = ()
    advances: Sequence[Payment] = ()
    """Those that no bill has deducted."""
    earlier_use: Sequence[EarlierUse] = ()
    fixed: Sequence[MeterValue] = ()
    """Interpolated and estimated values at which issued bills open or close."""
    estimate: bool = False
    """Whether a missing reading may be estimated."""
    one_off: bool = False
    """Whether the charges that have an invoice of their own are settled, and not the heat."""
    cuts: Sequence[Date] = ()
    """The days on which issued bills begin, and those after they end. A rolling billing year turns there."""

    def __iter__(self) -> Iterator[Fact]:
        own = (self.terms, self.meters, self.readings, self.conditions, self.charges, self.advances, self.earlier_use)
        return iter([self.supply, *(fact for facts in own for fact in facts)])

    @property
    def use_before_start(self) -> list[EarlierUse]:
        """The earlier consumption, without any for days that have become the contract's own since."""
        return [use for use in self.earlier_use if use.last_day < self.supply.start]

    def terms_on(self, day: Date) -> Terms:
        """Return the terms in force on a day."""
        return self.terms[0] if len(self.terms) == 1 else merged(begun_by(self.terms, day))

    def terms_over(self, period: Period) -> list[tuple[Period, Terms]]:
        """Return the pieces of a period between changes of the terms, each with its terms."""
        pieces = period.split(terms.valid_from for terms in self.terms if terms.valid_from)
        return [(piece, self.terms_on(piece.start)) for piece in pieces]

    def condition_on(self, day: Date, price: str, tier: int | None) -> Condition | None:
        """Return the latest condition for a tier, or for its whole price."""
        if not self.conditions:
            return None
        begun = (
            each
            for each in self.conditions
            if each.price == price and each.tier in (None, tier) and (each.valid_from or day) <= day
        )
        return max(begun, key=lambda each: (each.valid_from or ALWAYS, each.tier or 0), default=None)

    @property
    def years(self) -> BillingYears:
        """The contract's billing years, with any days before its start or after its end."""
        return BillingYears(self.terms, (self.supply.start, *self.cuts))

    def meters_on(self, day: Date) -> list[Meter]:
        """Return the meters that serve on a day."""
        return [meter for meter in self.meters if day in meter.period(self.supply.start)]

    def meter(self, slot: int) -> Meter:
        """Return the meter in a slot."""
        return next(meter for meter in self.meters if meter.slot == slot)

    def readings_of(self, meter: Meter) -> list[Reading]:
        """Return a meter's readings in order, beginning with its start reading."""
        life = meter.period(self.supply.start)
        own = (reading for reading in self.readings if reading.meter == meter.slot and reading.day in life)
        return [meter.first_reading(self.supply.start), *sorted(own, key=lambda reading: reading.day)]
