"""Whom a contract's invoices go to.

Personal data has a stream of its own, which invoices refer to by serial, so that it can be erased
after the retention period without touching a calculation.
"""

from collections.abc import Iterable

from attrs import frozen
from pendulum import Date

from waermekonto.domain.facts import Fact, FactLog
from waermekonto.domain.streams import Act, Event, Stream


@frozen(kw_only=True)
class Addressee(Fact):
    valid_from: Date | None
    name: str | None = None
    street: str | None = None
    postcode: str | None = None
    city: str | None = None
    email: str | None = None
    buyer_reference: str | None = None

    @property
    def key(self) -> Date | None:
        return self.valid_from


@frozen(kw_only=True)
class AddresseeRecorded(Event):
    TOPIC = "customer.addressee-recorded"
    addressee: Addressee

    @property
    def facts(self) -> Iterable[Fact]:
        return [self.addressee]

    def apply(self, customer: "Customer") -> None:
        customer.addressees.extend([self.addressee])


class Customer(Stream):
    """Named like its contract."""

    KIND = "customer"

    def __init__(self) -> None:
        self.addressees = FactLog[Addressee]("addressees")

    def record(self, addressee: Addressee, act: Act) -> None:
        self._record(AddresseeRecorded, act, addressee=addressee)

    def addressee_on(self, day: Date) -> Addressee | None:
        begun = (a for a in self.addressees.current(day).values() if a.valid_from is None or a.valid_from <= day)
        return max(begun, key=lambda addressee: addressee.valid_from or Date.min, default=None)
