"""Whom a contract's invoices go to.

Personal data has a stream of its own, which invoices refer to by serial, so that it can be erased
after the retention period without touching a calculation.
"""

from collections.abc import Iterable

from attrs import frozen
from pendulum import Date

from waermekonto.domain.kernel.facts import Fact, FactLog
from waermekonto.domain.kernel.streams import CommandStamp, Event, Stream
from waermekonto.domain.supply.terms import Dated, begun_by, merged


@frozen(kw_only=True)
class Addressee(Dated):
    name: str | None = None
    street: str | None = None
    postcode: str | None = None
    city: str | None = None
    email: str | None = None
    buyer_reference: str | None = None
    iban: str | None = None
    mandate: str | None = None
    mandate_date: Date | None = None
    direct_debit: bool | None = None
    """False once the mandate is revoked."""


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

    def record(self, addressee: Addressee, stamp: CommandStamp) -> None:
        self._record(AddresseeRecorded, stamp, addressee=addressee)

    def serials_on(self, day: Date) -> tuple[int, ...]:
        """Return the entries that together make up the addressee of a day."""
        return tuple(entry.serial for entry in begun_by(self.addressees.current(day).values(), day))

    def addressee(self, serials: Iterable[int]) -> Addressee | None:
        entries = [self.addressees[serial] for serial in serials]
        return merged(entries) if entries else None
