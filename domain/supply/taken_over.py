"""What a contract brings along from the system that billed it before."""

from decimal import Decimal

from attrs import frozen
from pendulum import Date

from waermekonto.domain.kernel.amounts import ZERO_EUROS
from waermekonto.domain.kernel.days import Period
from waermekonto.domain.kernel.facts import Fact

EARLIER_USE_LOG = "earlier_use"


@frozen
class GrossAtRate:
    """The part of an old invoice's gross that was taxed at one rate."""

    rate: Decimal
    gross: Decimal


@frozen(kw_only=True)
class OldItem(Fact):
    """What is open of an invoice of the old system. It is a claim, but no revenue: that system has booked it."""

    number: str
    day: Date
    due_on: Date
    amount: Decimal
    """The open principal; negative for a credit."""
    taxed: tuple[GrossAtRate, ...] = ()
    """A write-off takes VAT back in these proportions."""
    costs: Decimal = ZERO_EUROS
    interest: Decimal = ZERO_EUROS
    interest_until: Date | None = None
    reminder_level: int = 0
    reminded_on: Date | None = None
    being_debited: bool = False
    """Whether the old system has handed a debit for it to the bank."""
    barred_after: Date | None = None

    @property
    def key(self) -> str:
        return self.number

    @property
    def total(self) -> Decimal:
        """The principal with costs and interest."""
        return self.amount + self.costs + self.interest


@frozen(kw_only=True)
class EarlierUse(Fact):
    """The heat of some days before the contract's start. It is compared with and estimated from, and never billed."""

    first_day: Date
    last_day: Date
    kwh: Decimal
    estimated: bool = False

    @property
    def key(self) -> Date:
        return self.first_day

    @property
    def period(self) -> Period:
        """Its days."""
        return Period.inclusive(self.first_day, self.last_day)


@frozen(kw_only=True)
class CutOff(Fact):
    """The last day whose money the old system has booked for a contract."""

    day: Date

    @property
    def key(self) -> None:
        return None


@frozen(kw_only=True)
class MandateUse(Fact):
    """The last debit that the old system drew under a mandate."""

    day: Date
    addressee: tuple[int, ...]
    """The serials of the customer's entries that give the mandate, which is personal data."""

    @property
    def key(self) -> tuple[int, ...]:
        return self.addressee
