"""Which letters of a contract are still to be sent."""

from collections.abc import Iterator

from attrs import frozen
from pendulum import Date

from waermekonto.application.documents.formats import monthly_file_name, plan_file_name
from waermekonto.application.ledgers.loading import Ledgers
from waermekonto.application.wording import german
from waermekonto.domain.contracts.contract import Contract
from waermekonto.domain.kernel.days import Period, month_of
from waermekonto.domain.kernel.facts import EVER
from waermekonto.domain.receivables.arising import Requests, due_days
from waermekonto.domain.settlement.invoice import BilledPeriod, Invoice
from waermekonto.domain.supply.collection import Reminder
from waermekonto.domain.supply.payments import AdvancePlan

_INVOICES = {"bill": "Rechnung", "correction": "Rechnungskorrektur", "cancellation": "Stornorechnung"}


def month_before(day: Date) -> Period:
    """Return the month about which a run of a day informs."""
    return Period.of_months(month_of(day) - 1, 1)


@frozen
class DueLetter:
    """A letter that has no day of sending. One about a period is that month's information."""

    subject: str
    title: str
    dated: Date
    about: Invoice | Reminder | AdvancePlan | Period

    @property
    def is_invoice(self) -> bool:
        return isinstance(self.about, Invoice)


class DueLetters:
    """A contract's letters that have not been sent, and still say something true."""

    def __init__(self, contract: Contract, ledgers: Ledgers, since: Date) -> None:
        self._contract = contract
        self._ledgers = ledgers
        self._on = ledgers.on
        self._since = since
        self._requests = Requests(contract, ledgers.terms(contract), EVER)
        self._dispatches = contract.dispatches.current()

    def __iter__(self) -> Iterator[DueLetter]:
        letters = list(self._invoices())
        if not self._contract.is_withdrawn:
            letters += (*self._plans(), *self._reminder(), *self._last_month())
        for letter in letters:
            if self._since <= letter.dated <= self._on and letter.subject not in self._dispatches:
                yield letter

    @property
    def older_invoices(self) -> int:
        """How many invoices are left alone for their age, though no sending is recorded."""
        return sum(each.dated < self._since and each.subject not in self._dispatches for each in self._invoices())

    @property
    def misses_a_reading(self) -> bool:
        """Whether last month's information is not sent for want of a reading, though the meter is read by the month.

        A reading at the month's end, or at the two before, shows that. One that closes a bill does not.
        """
        contract = self._contract
        month = month_before(self._on)
        days = None if contract.is_withdrawn else month.overlap(contract.supply_known_by(self._on).period)
        if days is None or monthly_file_name(contract.name, month, draft=False) in self._dispatches:
            return False
        read = {each.day for each in contract.readings.known_by(self._on)}
        if days.last in read:
            is_billed = any(billed.invoice.period.stop == days.stop for billed in contract.heat_bills)
            return not self.is_read_at_start(month) and not is_billed
        return {days.start.subtract(days=1), month_before(month.start).start.subtract(days=1)} <= read

    def is_read_at_start(self, month: Period) -> bool:
        """Tell whether a month begins with a reading, or with the supply. Without one it gets no information."""
        opening = month.start.subtract(days=1)
        is_read = any(each.day == opening for each in self._contract.readings.known_by(self._on))
        return is_read or self._contract.supply_known_by(self._on).start >= month.start

    def _invoices(self) -> Iterator[DueLetter]:
        """Of a cancelled bill only the cancellation is sent, and only if the customer may have the bill."""
        for billed in self._contract.billed.values():
            invoices = billed.invoices
            if billed.cancellation:
                invoices = [billed.cancellation] if any(map(self._may_have_left, invoices)) else []
            for invoice in invoices:
                number = str(invoice.number)
                yield DueLetter(number, f"{_INVOICES[invoice.kind]} {number}", invoice.issued_on, invoice)

    def _may_have_left(self, invoice: Invoice) -> bool:
        return invoice.issued_on < self._since or self._requests.sending(str(invoice.number)) is not None

    def _plans(self) -> Iterator[DueLetter]:
        """An agreed plan is known to the customer. So is one that a bill announces."""
        contract = self._contract
        for plan in contract.plans.known_by(self._on):
            is_agreed = plan.expected_gross is None and plan.adjusts is None
            is_over = due_days(plan)[-1] < self._on or contract.supply_known_by().period.stop <= plan.first_due
            if not (is_agreed or is_over or any(self._announces(billed, plan) for billed in contract.billed.values())):
                title = "Änderung Ihrer Abschläge" if plan.adjusts else "Abschlagsplan"
                yield DueLetter(plan_file_name(contract.name, plan), title, plan.known_on, plan)

    def _announces(self, billed: BilledPeriod, plan: AdvancePlan) -> bool:
        """Tell whether page one of a bill names a plan, or will when it is sent."""
        if plan.adjusts or plan.after_bill is None:
            return False
        if self._contract.invoices[plan.after_bill].period.stop != billed.invoice.period.stop:
            return False
        printed = self._requests.printed(billed.number)
        if printed is None:
            return not billed.cancellation and not self._may_have_left(billed.invoice)
        return plan.known_on <= printed.known_on if printed.plans is None else plan.serial <= printed.plans

    def _reminder(self) -> Iterator[DueLetter]:
        """Only the last reminder is sent, and only while something that it asks for is open."""
        for reminder in self._contract.reminders.known_by(self._on)[-1:]:
            if reminder.file in self._dispatches or reminder.day < self._since:
                continue
            ledger = self._ledgers.of(self._contract, expecting=True)
            if any(claim.key in reminder.levels for claim in ledger.open_claims):
                yield DueLetter(reminder.file, "Offene Zahlung", reminder.day, reminder)

    def _last_month(self) -> Iterator[DueLetter]:
        """A month's information is dated the day on which its closing reading became known."""
        month = month_before(self._on)
        days = month.overlap(self._contract.supply_known_by(self._on).period)
        if days is None:
            return
        known = [each.known_on for each in self._contract.readings.known_by(self._on) if each.day == days.last]
        if known:
            file = monthly_file_name(self._contract.name, month, draft=False)
            yield DueLetter(file, f"Verbrauchsinformation {german.month(month.start)}", max(*known, month.stop), month)
