"""The supplier's own data, its letterhead and its bookkeeping settings."""

from collections import Counter
from collections.abc import Container, Iterable
from decimal import Decimal
from typing import Literal

from attrs import Factory, evolve, frozen
from pendulum import Date

from waermekonto.domain.kernel.errors import UsageError
from waermekonto.domain.kernel.facts import Fact, FactLog
from waermekonto.domain.kernel.messages import Message
from waermekonto.domain.kernel.recording import Recording
from waermekonto.domain.kernel.streams import Event, Stream

NEEDED = ("name", "street", "postcode", "city", "vat_id", "iban", "contact", "phone", "email")
"""The details without which there is no final document. A `tax_number` serves in place of the `vat_id`."""
REGISTER_FACTS = ("seat", "register_court", "register_number", "directors", "board", "supervisory_chair")
LEAST_PAYMENT_DAYS = 14
"""The shortest time to pay, counted from receipt (§ 27 Abs. 1 AVBFernwärmeV)."""
DEFAULT_PAYMENT_DAYS = 17
"""From the day of sending. The due day is later where the post and the law need more."""


@frozen(kw_only=True)
class Bookkeeping:
    """The numbers and accounts under which DATEV books the invoices."""

    adviser: int
    client: int
    debtor: int
    """The collective account of all customers."""
    revenue: dict[Decimal, int]
    advances: dict[Decimal, int]
    """Both by VAT rate. Like all accounts that are named here, they overrule the chart's."""
    account_length: int = 4
    first_month: int = 1
    chart: Literal["SKR03", "SKR04"] | None = None
    bad_debts: dict[Decimal, int] = Factory(dict)
    accounts: dict[str, int] = Factory(dict)
    """Those without VAT, by their use."""
    debtor_per_contract: bool = False

    def __attrs_post_init__(self) -> None:
        """Refuse what DATEV would not take. A debtor's account has one digit more than a general ledger account."""
        _require(Message("exports.adviser-number"), self.adviser, 1001, 9_999_999)
        _require(Message("exports.client-number"), self.client, 1, 99_999)
        _require(Message("exports.account-length"), self.account_length, 4, 8)
        _require(Message("exports.first-month"), self.first_month, 1, 12)
        _require(Message("exports.debtor-account"), self.debtor, 1, 10 ** (self.account_length + 1) - 1)
        accounts = [*self.revenue.values(), *self.advances.values(), *self.bad_debts.values()]
        for account in (*accounts, *self.accounts.values()):
            _require(Message("exports.revenue-or-advance-account"), account, 1, 10**self.account_length - 1)
        for account, uses in Counter([self.debtor, *accounts, *set(self.accounts.values())]).items():
            if uses > 1:
                raise UsageError(Message("exports.account-named-twice", account=account))


def _require(setting: Message, value: int, least: int, most: int) -> None:
    if not least <= value <= most:
        raise UsageError(Message("exports.setting-out-of-range", setting=setting, value=value, least=least, most=most))


def absent_details(given: Container[str]) -> list[str]:
    """Return the keys that a final document needs and that are not among the given ones."""
    return [key for key in NEEDED if key not in given and not (key == "vat_id" and "tax_number" in given)]


@frozen(kw_only=True)
class Supplier(Fact):
    """One version of the supplier's data."""

    valid_from: Date
    details: dict[str, str]
    """Those that are NEEDED, as far as they are known, the REGISTER_FACTS and the optional ones, such as `bic`."""
    texts: dict[str, str] = Factory(dict)
    logo: bytes | None = None
    payment_days: int = DEFAULT_PAYMENT_DAYS
    bookkeeping: Bookkeeping | None = None
    single_bookings: bool = False
    """Whether the bank is asked to book each debit and refund by itself, and not a file's sum."""

    @property
    def key(self) -> Date:
        return self.valid_from


@frozen(kw_only=True)
class SupplierRecorded(Event):
    """A version of the supplier's data was recorded."""

    TOPIC = "supplier.recorded"
    supplier: Supplier

    @property
    def facts(self) -> Iterable[Fact]:
        return [self.supplier]

    def apply(self, book: "SupplierBook") -> None:
        book.versions.extend([self.supplier])


class SupplierBook(Stream):
    """The one stream that holds every version of the supplier's data."""

    KIND = "supplier"
    NAME = "own"

    def __init__(self) -> None:
        self.versions = FactLog[Supplier]("supplier")

    def on(self, day: Date) -> Supplier | None:
        """Return the version that is known and in force on a day."""
        begun = (version for version in self.versions.current(day).values() if version.valid_from <= day)
        return max(begun, key=lambda version: version.valid_from, default=None)

    def record(self, supplier: Supplier, recording: Recording) -> None:
        """Record a version, unless it says what is in force anyway.

        A new version never contradicts an old one: what was sent before is in the archive.
        """
        before = self.on(max(supplier.valid_from, supplier.known_on))
        if before and evolve(before, valid_from=supplier.valid_from) == supplier:
            recording.unchanged += 1
            return
        for new in recording.new_facts(self.versions, [supplier], describe_conflict=lambda *_: None):
            self._record(SupplierRecorded, recording.stamp, supplier=new)
