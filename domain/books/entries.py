"""An entry of the books, before a chart gives it account numbers."""

from collections import Counter
from collections.abc import Iterable
from decimal import Decimal
from typing import Literal, NamedTuple

from attrs import frozen
from pendulum import Date

from waermekonto.domain.kernel.amounts import ZERO_EUROS

Use = Literal[
    "debtor",
    "transit",
    "advances",
    "revenue",
    "bad_debts",
    "fees",
    "interest",
    "bank_charges",
    "unassigned",
    "unbilled",
]
"""What an account is for."""

EntryKind = Literal[
    "advance",
    "advance_return",
    "offset",
    "bill",
    "correction",
    "cancellation",
    "deduction",
    "release",
    "payment",
    "return",
    "refund",
    "fee",
    "passed_on_fee",
    "interest",
    "write_off",
    "recovery",
    "bank_fee",
    "unassigned",
]

ACCOUNTS: dict[EntryKind, tuple[Use, Use]] = {
    "advance": ("transit", "advances"),
    "advance_return": ("transit", "advances"),
    "offset": ("debtor", "advances"),
    "bill": ("debtor", "revenue"),
    "correction": ("debtor", "revenue"),
    "cancellation": ("debtor", "revenue"),
    "deduction": ("debtor", "advances"),
    "release": ("debtor", "advances"),
    "payment": ("transit", "debtor"),
    "return": ("transit", "debtor"),
    "refund": ("transit", "debtor"),
    "fee": ("debtor", "fees"),
    "passed_on_fee": ("debtor", "bank_charges"),
    "interest": ("debtor", "interest"),
    "write_off": ("debtor", "bad_debts"),
    "recovery": ("debtor", "bad_debts"),
    "bank_fee": ("bank_charges", "transit"),
    "unassigned": ("transit", "unassigned"),
}
"""The accounts that a positive amount is debited and credited to. Only the second can hold VAT."""


class Entry(NamedTuple):
    """One amount for the books. It is stored as a list, so a new field goes last and has a default."""

    kind: EntryKind
    day: Date
    """The day that it belongs to, for revenue and for VAT."""
    amount: Decimal
    """Gross. A negative amount changes sides."""
    document: str
    """The key of the claim that it concerns, or the bank's id. It may be empty."""
    rate: Decimal | None = None
    """None for what is no turnover."""
    vat: Decimal = ZERO_EUROS
    """Positive if it is owed to the tax office."""
    paid_on: Date | None = None
    """The day of the advance that it deducts or releases."""
    issued_on: Date | None = None
    """The date of the invoice behind it."""
    supplied_on: Date | None = None
    """The last day of that invoice's period."""

    @property
    def net(self) -> Decimal:
        return self.amount - self.vat

    def reversed(self) -> "Entry":
        """Return the entry that takes this one back."""
        return self._replace(amount=ZERO_EUROS - self.amount, vat=ZERO_EUROS - self.vat)


@frozen
class Changes:
    """The entries to add, and the booked ones to take back."""

    added: tuple[Entry, ...] = ()
    removed: tuple[Entry, ...] = ()

    def __bool__(self) -> bool:
        return bool(self.added or self.removed)

    @property
    def entries(self) -> list[Entry]:
        """The reversals, and then the new entries."""
        return [*(entry.reversed() for entry in self.removed), *self.added]

    def cut_after(self, day: Date) -> tuple["Changes", "Changes"]:
        """Return the changes up to a day, and the later ones."""
        return (
            Changes(tuple(e for e in self.added if e.day <= day), tuple(e for e in self.removed if e.day <= day)),
            Changes(tuple(e for e in self.added if e.day > day), tuple(e for e in self.removed if e.day > day)),
        )


def changes_between(booked: Iterable[Entry], right: Iterable[Entry]) -> Changes:
    """Return what turns the booked entries into the right ones.

    An entry that has changed is reversed whole, so that an automatic account takes back exactly the VAT that it took.
    """
    before = Counter(booked)
    after = Counter(right)
    return Changes(tuple((after - before).elements()), tuple((before - after).elements()))
