"""Whom a contract's invoices go to.

Personal data has a stream of its own, which invoices refer to by serial. No calculation of a bill reads it.
"""

from collections.abc import Iterable
from itertools import takewhile

from attrs import evolve, frozen
from pendulum import Date

from waermekonto.domain.contracts.bank_accounts import BankAccount, bank_account, warnings_on_change
from waermekonto.domain.contracts.particulars import Agreement, new_dated_facts, warn_if_before_start
from waermekonto.domain.contracts.premises import Premises, premises
from waermekonto.domain.kernel.errors import Place, RefusedError
from waermekonto.domain.kernel.facts import EVER, Fact, FactLog
from waermekonto.domain.kernel.messages import Message
from waermekonto.domain.kernel.recording import Recording
from waermekonto.domain.kernel.streams import Event, Stream
from waermekonto.domain.supply.terms import Dated, Delivery, begun_by, merged

_TAKEN_BACK = Place("withdrawal")
_NONE = "-"
"""Ends a c/o line, since an empty cell changes nothing."""
_FOUR_DIGIT_POSTCODES = ("AL", "AT", "BE", "BG", "CH", "CY", "DK", "HU", "LI", "LU", "MK", "NO", "SI")


@frozen(kw_only=True)
class Addressee(Dated):
    """A customer's name, address and bank details, as far as they change on a day."""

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
    consumer: bool | None = None
    """Whether the customer is a consumer (§ 13 BGB). One of whom nothing is said is."""
    account_holder: str | None = None
    """The name under which the bank keeps the account, if it is not the customer's."""
    country: str | None = None
    """The address's, as in ISO 3166. An address without one is in Germany."""
    care_of: str | None = None
    """The line of the address below the name, such as "c/o Hausverwaltung Muster". It ends with its street."""
    business: bool | None = None
    """Whether the heat is for the customer's business (§ 14 Abs. 2 UStG). A private landlord is also a consumer."""
    delivery: Delivery | None = None
    """None is by post."""
    customer: str | None = None
    """The number that the contracts of one customer share."""
    old_number: str | None = None
    """The contract's number in an earlier system."""
    supply_street: str | None = None
    supply_postcode: str | None = None
    supply_city: str | None = None
    debtor: int | None = None
    """The customer's account in the bookkeeping."""


@frozen(kw_only=True)
class AddresseeRecorded(Event):
    """An addressee was recorded or changed."""

    TOPIC = "customer.addressee-recorded"
    addressee: Addressee

    @property
    def facts(self) -> Iterable[Fact]:
        return [self.addressee]

    def apply(self, customer: "Customer") -> None:
        customer.addressees.extend([self.addressee])


class Customer(Stream):
    """The addressees of the contract with the same name."""

    KIND = "customer"

    def __init__(self) -> None:
        self.addressees: FactLog[Addressee] = FactLog("addressees")

    def address(self, agreement: Agreement, start: Date | None, recording: Recording) -> None:
        """Record what an agreement says of the addressee.

        `start` is the contract's first day, or None if the agreement opens the contract.
        """
        if start is None:
            agreement = evolve(agreement, valid_from=None)
        agreement = _with_foreign_postcode(agreement)
        for addressee in new_dated_facts(Addressee, self.addressees, agreement, start, recording):
            warn_if_before_start(agreement, start, recording)
            before = self.bank_account(EVER)
            self._record(AddresseeRecorded, recording.stamp, addressee=addressee)
            for warning in warnings_on_change(before, self.bank_account(EVER), addressee):
                recording.warn(agreement.place, warning.within(Message("mandates.of-contract", contract=self.name)))

    def take_back(self, day: Date, source: str, recording: Recording) -> bool:
        """Undo what a source has changed from a day on, and return whether there was anything.

        Raises RefusedError if another source has added to that change since.
        """
        latest = self.addressees.current().get(day)
        chain = []
        entry = latest
        while entry:
            chain.append(entry)
            entry = self.addressees[entry.replaces[0]] if entry.replaces else None
        since_last_undoing = list(takewhile(lambda each: each.source != _TAKEN_BACK, chain))
        if latest is None or all(each.source.file != source for each in since_last_undoing):
            return False
        if latest.source.file != source:
            raise RefusedError(Message("customers.changed-since", contract=self.name, day=day))
        said = next((each.said for each in chain if each.source.file != source), {})
        former = Addressee(known_on=recording.stamp.on, source=_TAKEN_BACK, valid_from=day, **said)
        restored = recording.admit(self.addressees, former, after=0, replaces=[latest])
        self._record(AddresseeRecorded, recording.stamp, addressee=restored)
        return True

    def serials_on(self, day: Date) -> tuple[int, ...]:
        """Return the entries that together make up the addressee of a day."""
        return tuple(entry.serial for entry in begun_by(self.addressees.current(day).values(), day))

    def addressee(self, serials: Iterable[int]) -> Addressee | None:
        """Return the addressee that some entries make up together, with its place of supply, or None without any."""
        entries = [self.addressees[serial] for serial in serials]
        if not entries:
            return None
        building = premises(entries)
        return evolve(merged(entries), care_of=_care_of(entries), **(building.particulars if building else {}))

    def premises_on(self, day: Date) -> Premises | None:
        """Return the place of supply as it is on a day."""
        return premises(begun_by(self.addressees.current(day).values(), day))

    def bank_account(self, day: Date, known_by: Date = EVER) -> BankAccount | None:
        """Return the account that holds on a day, if the customer has named one."""
        return bank_account(begun_by(self.addressees.current(known_by).values(), day))

    def bank_account_of(self, serials: Iterable[int]) -> BankAccount | None:
        """Return the account that some entries give together."""
        return bank_account([self.addressees[serial] for serial in serials])


def _care_of(entries: Iterable[Addressee]) -> str | None:
    """Return the c/o line, unless the customer has moved to another street since it was given."""
    street: str | None = None
    care_of = None
    for entry in entries:
        has_moved = street is not None and entry.street not in (None, street)
        if entry.care_of or has_moved:
            care_of = entry.care_of
        street = entry.street or street
    return None if care_of == _NONE else care_of


def _with_foreign_postcode(agreement: Agreement) -> Agreement:
    """A table's postcode of four digits is read as a German one that has lost its zero. Abroad it may have none."""
    stated = agreement.particulars
    postcode = stated.get("postcode") or ""
    if stated.get("country") in _FOUR_DIGIT_POSTCODES and len(postcode) == len("01234"):
        return evolve(agreement, particulars={**stated, "postcode": postcode.removeprefix("0")})
    return agreement
