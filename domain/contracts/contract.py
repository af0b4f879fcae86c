"""A contract: its facts and its invoices. Its stream alone suffices to recompute each of them."""

from collections.abc import Iterable, Sequence
from datetime import datetime
from decimal import Decimal
from typing import cast

from attrs import evolve
from pendulum import Date

from waermekonto.domain.contracts import (
    agreements,
    charges,
    collecting,
    conditions,
    events,
    handover,
    invoicing,
    meter_changes,
    payments,
    readings,
    taking_over,
    withdrawn,
)
from waermekonto.domain.contracts.applied import AppliedFacts
from waermekonto.domain.contracts.conditions import Clauses
from waermekonto.domain.contracts.decisions import NewEvent, withdrawal
from waermekonto.domain.contracts.erased import ContractErased, erased
from waermekonto.domain.contracts.meter_changes import MeterChange
from waermekonto.domain.contracts.particulars import Agreement
from waermekonto.domain.kernel.amounts import euros
from waermekonto.domain.kernel.days import Period
from waermekonto.domain.kernel.errors import Place, RefusedError
from waermekonto.domain.kernel.facts import ALWAYS, EVER, F, FactLog
from waermekonto.domain.kernel.messages import Message
from waermekonto.domain.kernel.recording import Recording
from waermekonto.domain.kernel.streams import CommandStamp, Stream
from waermekonto.domain.settlement.bill import Bill
from waermekonto.domain.settlement.invoice import BilledPeriod, Invoice, Recheck, difference, reversal
from waermekonto.domain.supply import facts as logs
from waermekonto.domain.supply.collection import (
    Cost,
    Dispatch,
    InstalmentAgreement,
    Limitation,
    Objection,
    PrintedTerms,
    Reminder,
    Waiver,
    WriteOff,
)
from waermekonto.domain.supply.facts import ContractFacts
from waermekonto.domain.supply.meters import Meter, Reading
from waermekonto.domain.supply.payments import AdvancePlan, Debit, Payment, Refund
from waermekonto.domain.supply.taken_over import EARLIER_USE_LOG, CutOff, EarlierUse, MandateUse, OldItem
from waermekonto.domain.supply.terms import Charge, Condition, Supply, Terms
from waermekonto.domain.tariffs.prices import PriceBook
from waermekonto.domain.tariffs.shared import SharedFacts


class Contract(Stream):
    """A customer's supply. Each command has a module of rules check it, and records what they decide.

    A command that takes a `Recording` notes its faults there, so that an import can name them all. The others raise.
    """

    KIND = "contract"

    def __init__(self) -> None:
        self.supply: FactLog[Supply] = FactLog(logs.SUPPLY_LOG)
        self.terms: FactLog[Terms] = FactLog(logs.TERMS_LOG)
        self.meters: FactLog[Meter] = FactLog(logs.METERS_LOG)
        self.conditions: FactLog[Condition] = FactLog(logs.CONDITIONS_LOG)
        self.charges: FactLog[Charge] = FactLog(logs.CHARGES_LOG)
        self.plans: FactLog[AdvancePlan] = FactLog(logs.PLANS_LOG)
        self.debits: FactLog[Debit] = FactLog(logs.DEBITS_LOG)
        self.readings: FactLog[Reading] = FactLog(logs.READINGS_LOG)
        self.payments: FactLog[Payment] = FactLog(logs.PAYMENTS_LOG)
        self.refunds: FactLog[Refund] = FactLog("refunds")
        self.dispatches: FactLog[Dispatch] = FactLog("dispatches")
        self.printed_terms: FactLog[PrintedTerms] = FactLog("printed_terms")
        self.reminders: FactLog[Reminder] = FactLog("reminders")
        self.costs: FactLog[Cost] = FactLog("costs")
        self.objections: FactLog[Objection] = FactLog("objections")
        self.agreements: FactLog[InstalmentAgreement] = FactLog("agreements")
        self.waivers: FactLog[Waiver] = FactLog("waivers")
        self.write_offs: FactLog[WriteOff] = FactLog("write_offs")
        self.limitations: FactLog[Limitation] = FactLog("limitations")
        self.old_items: FactLog[OldItem] = FactLog("old_items")
        self.earlier_use: FactLog[EarlierUse] = FactLog(EARLIER_USE_LOG)
        self.cut_offs: FactLog[CutOff] = FactLog("cut_offs")
        self.mandate_uses: FactLog[MandateUse] = FactLog("mandate_uses")
        self.recorded_at: dict[int | str, datetime] = {}
        """When each payment, invoice and reminder was recorded, by its serial, number or file."""
        self.applied = AppliedFacts()
        self.invoices: dict[str, Invoice] = {}
        self.billed: dict[str, BilledPeriod] = {}
        self.last_billed_on: Date | None = None
        self.is_withdrawn = False
        """Whether it should never have been entered."""
        self.erased_on: Date | None = None

    def is_known_by(self, day: Date) -> bool:
        """Tell whether the contract was known on a day. A withdrawn one never was."""
        return not self.is_withdrawn and bool(self.supply.known_by(day)) and None in self.terms.current(day)

    def supply_known_by(self, day: Date = EVER) -> Supply:
        """Return the contract's days as they were known on a day."""
        supplies = self.supply.known_by(day)
        if not (supplies and None in self.terms.current(day)):
            since = max(min(fact.known_on for fact in log) for log in (self.supply, self.terms))
            raise RefusedError(Message("contracts.not-known-yet", contract=self.name, since=since))
        return supplies[-1]

    @property
    def tariffs(self) -> set[str]:
        """Every tariff that the contract has ever named."""
        return {terms.tariff for terms in self.terms if terms.tariff}

    @property
    def last_change(self) -> Date:
        """The day by which everything was known that a correction can depend on."""
        billable = (self.supply, self.terms, self.meters, self.conditions, self.charges, self.readings)
        return max(self.last_billed_on or ALWAYS, *(log.last_change for log in (*billable, self.earlier_use)))

    @property
    def invoice_days(self) -> set[Date]:
        """The days on which it was invoiced or rechecked."""
        rechecks = {day for billed in self.billed.values() for day, _ in billed.settlements}
        return rechecks | {invoice.issued_on for invoice in self.invoices.values()}

    def days_after(self, today: Date) -> set[Date]:
        """Return the days in the future on which a fact, a withdrawal or an invoice takes effect."""
        return super().days_after(today) | {day for day in self.invoice_days if day > today}

    @property
    def heat_bills(self) -> list[BilledPeriod]:
        """Every bill for days of supply, cancelled or not, in the order of issue."""
        return [billed for billed in self.billed.values() if not billed.is_one_off]

    @property
    def bills(self) -> list[BilledPeriod]:
        """The bills for days of supply that stand, earliest period first."""
        return [billed for billed in self.all_bills if not billed.is_one_off]

    @property
    def all_bills(self) -> list[BilledPeriod]:
        """The bills that stand, those for one-off charges too, earliest period first."""
        standing = (billed for billed in self.billed.values() if not billed.cancellation)
        return sorted(standing, key=lambda billed: billed.invoice.period)

    @property
    def billed_periods(self) -> list[Period]:
        """The days that a standing bill covers."""
        return [billed.invoice.period for billed in self.bills]

    @property
    def first_billed_day(self) -> Date | None:
        """The earliest day that a bill has covered, even one that was cancelled."""
        return min((billed.invoice.period.start for billed in self.heat_bills), default=None)

    @property
    def deducted(self) -> dict[int, str]:
        """The number of the bill that deducted each advance, by the advance's serial."""
        return {
            serial: billed.number
            for billed in self.bills
            for serial in billed.invoice.bill.inputs.get(logs.PAYMENTS_LOG, ())
        }

    @property
    def cut_off(self) -> Date | None:
        """The last day whose money another system has booked, if the contract was taken over from one."""
        return next((cut_off.day for cut_off in self.cut_offs.known_by()), None)

    def was_booked_elsewhere(self, payment: Payment) -> bool:
        """Tell whether a payment is in the books of the system that the contract was taken over from."""
        return payment.origin != "offset" and payment.day <= (self.cut_off or ALWAYS)

    def billed_with(self, invoice: Invoice) -> BilledPeriod:
        """Return the bill that an invoice is, corrects or cancels."""
        return self.billed[str(invoice.corrects or invoice.number)]

    def metering_known_by(self, day: Date) -> ContractFacts:
        """Return the facts of a day, as far as they concern the meters."""
        return ContractFacts(
            supply=self.supply_known_by(day),
            terms=list(self.terms.current(day).values()),
            meters=list(self.meters.current(day).values()),
            readings=list(self.readings.current(day).values()),
            earlier_use=self.earlier_use.known_by(day),
        )

    def reissued(self, invoice: Invoice, fresh: Bill) -> Invoice:
        """Return an invoice as it would be, had its period been settled like this."""
        if invoice.kind == "bill":
            return evolve(invoice, bill=fresh, period=fresh.period)
        earlier = self.billed_with(invoice).before(invoice)
        change = difference(earlier, fresh) if invoice.kind == "correction" else reversal(earlier)
        return evolve(invoice, bill=fresh, difference=change)

    def require_invoice_day(self, day: Date) -> None:
        """Refuse a day before that of the last invoice."""
        invoicing.require_invoice_day(self, day)

    def agree(self, agreement: Agreement, recording: Recording) -> None:
        """Open the contract, change it from a day on, or complete it."""
        self._carry_out(agreements.agree(self, agreement, recording), recording.stamp)

    def move_out(self, last_day: Date, source: Place, recording: Recording) -> None:
        """End the contract."""
        self.agree(Agreement(source, self.name, None, {"end": last_day}), recording)

    def follow_readings(self, before: "Contract", recording: Recording) -> None:
        """Start at the last readings of the contract that this one follows."""
        self._carry_out(handover.follow_readings(before, self, recording), recording.stamp)

    def exchange_meter(self, change: MeterChange, recording: Recording) -> None:
        """Remove a meter, install one, or both."""
        self._carry_out(meter_changes.exchange(self, change, recording), recording.stamp)

    def record_readings(self, offered: Iterable[Reading], recording: Recording) -> None:
        """Record the readings that are new."""
        self._carry_out(readings.record(self, offered, recording), recording.stamp)

    def grant_conditions(self, offered: Iterable[Condition], clauses: Clauses, recording: Recording) -> None:
        """Give the contract its own base prices or discounts."""
        self._carry_out(conditions.grant(self, offered, clauses, recording), recording.stamp)

    def add_charges(self, offered: Iterable[Charge], book: PriceBook, recording: Recording) -> None:
        """Add one-off charges to the bills of their days."""
        self._carry_out(charges.add(self, offered, book, recording), recording.stamp)

    def receive_payments(self, offered: Sequence[Payment], recording: Recording) -> None:
        """Record the payments that are new."""
        self._carry_out(payments.receive(self, offered, recording), recording.stamp)

    def take_over_items(self, offered: Sequence[OldItem], recording: Recording) -> None:
        """Record the open items of another system that are new."""
        self._carry_out(taking_over.open_items(self, offered, recording), recording.stamp)

    def record_earlier_use(self, offered: Sequence[EarlierUse], recording: Recording) -> None:
        """Record the consumption of days before the start that is new."""
        self._carry_out(taking_over.earlier_use(self, offered, recording), recording.stamp)

    def set_cut_off(self, cut_off: CutOff, recording: Recording) -> None:
        """Record the last day whose money another system has booked."""
        self._carry_out(taking_over.cut_off(self, [cut_off], recording), recording.stamp)

    def note_mandate_use(self, offered: Sequence[MandateUse], recording: Recording) -> None:
        """Record when another system last drew a debit."""
        self._carry_out(taking_over.mandate_uses(self, offered, recording), recording.stamp)

    def withdraw_taken_over(self, fact: OldItem | EarlierUse, stamp: CommandStamp) -> None:
        """Take back an open item or a consumption that came from another system."""
        if isinstance(fact, OldItem):
            self._carry_out([withdrawal(self.old_items, fact)], stamp)
        else:
            self._carry_out([withdrawal(self.earlier_use, fact)], stamp)

    def plan(self, plan: AdvancePlan, stamp: CommandStamp) -> None:
        """Record a plan of advances."""
        self._carry_out(collecting.plan(self, plan), stamp)

    def receive(self, halves: Sequence[Payment], stamp: CommandStamp) -> None:
        """Record the two halves of an offset, which set a credit against an advance."""
        self._carry_out(collecting.offset(self, halves), stamp)

    def collect(self, debits: Sequence[Debit], stamp: CommandStamp) -> None:
        """Record direct debits that are handed to the bank."""
        self._carry_out(collecting.collect(self, debits), stamp)

    def note(self, fact: F, stamp: CommandStamp) -> F:
        """Record a refund, the sending of a letter, or a step in collecting a claim. Return it with its serial."""
        event = collecting.note(self, fact)
        self._carry_out([event], stamp)
        return cast(F, event.fields["fact"])

    def issue(self, invoice: Invoice, shared: SharedFacts, stamp: CommandStamp) -> None:
        """Issue a bill, a correction or a cancellation, and keep copies of the shared facts that it rests on."""
        self._carry_out(invoicing.issue(self, invoice, shared), stamp)

    def recheck(self, recheck: Recheck, shared: SharedFacts, stamp: CommandStamp) -> None:
        """Record a fresh settlement of a bill that changes no amount."""
        self._carry_out(invoicing.recheck(self, recheck, shared, stamp.on), stamp)

    def withdraw_reading(
        self, day: Date, stamp: CommandStamp, *, meter: str | None = None, successor: str | None = None
    ) -> Reading:
        """Take back a day's reading, and return it. `successor` is the contract that follows this one, if any."""
        reading = readings.to_withdraw(self, day, meter, successor, stamp.on)
        self._carry_out([withdrawal(self.readings, reading)], stamp)
        return reading

    def withdraw_meter(self, number: str, stamp: CommandStamp) -> Meter:
        """Take back an installation or an exchange that never took place, and return the meter."""
        meter = meter_changes.to_withdraw(self, number)
        self._carry_out(meter_changes.undo_installation(self, meter, stamp.on), stamp)
        return meter

    def withdraw_meter_removal(self, number: str, stamp: CommandStamp) -> Meter:
        """Take back a removal that never took place, and return the meter as it was recorded."""
        meter = meter_changes.removed_alone(self, number)
        self._carry_out(meter_changes.undo_removal(self, meter, stamp.on), stamp)
        return meter

    def withdraw_payment(self, id_or_day: str, stamp: CommandStamp) -> Payment:
        """Take back a payment with all its parts, and return it."""
        parts = payments.to_withdraw(self, id_or_day, stamp.on)
        self._carry_out(payments.give_up(self, parts, stamp.on), stamp)
        return evolve(parts[0], amount=euros(part.amount for part in parts))

    def give_up_payment(self, payment_id: str, stamp: CommandStamp) -> Decimal:
        """Take a payment off the account because it belongs elsewhere, and return its amount."""
        parts = payments.to_give_up(self, payment_id)
        self._carry_out(payments.give_up(self, parts, stamp.on), stamp)
        return euros(part.amount for part in parts)

    def withdraw_charge(self, which: str, stamp: CommandStamp) -> Charge:
        """Take back the charge with an id, a day or a text, and return it."""
        charge = charges.to_withdraw(self, which, stamp.on)
        self._carry_out([withdrawal(self.charges, charge)], stamp)
        return charge

    def withdraw(self, log: FactLog[F], fact: F, stamp: CommandStamp) -> None:
        """Take back a plan, half of an offset, a debit, or what `note` has recorded."""
        self._carry_out(collecting.withdraw(self, log, fact), stamp)

    def withdraw_whole(self, stamp: CommandStamp) -> None:
        """Take back the contract itself."""
        self._carry_out(withdrawn.withdraw(self), stamp)

    def reinstate(self, stamp: CommandStamp) -> None:
        """Undo the contract's withdrawal."""
        self._carry_out([NewEvent(withdrawn.ContractReinstated)], stamp)

    def note_erasure(self, stamp: CommandStamp) -> None:
        """Record that the personal data are erased, after which the contract takes no more commands."""
        self._record(ContractErased, stamp)

    def redate(self, wrong: Date, stamp: CommandStamp) -> None:
        """Let the facts and the invoices that are dated on a day in the future count from the stamp's day."""
        super().redate(wrong, stamp)
        if wrong in self.invoice_days:
            numbers = tuple(number for number, invoice in self.invoices.items() if invoice.issued_on == wrong)
            self._carry_out([NewEvent(events.InvoicesRedated, wrong=wrong, numbers=numbers)], stamp)

    def _carry_out(self, decision: Iterable[NewEvent], stamp: CommandStamp) -> None:
        for event in decision:
            if self.erased_on:
                raise RefusedError(erased(self))
            if self.is_withdrawn:
                withdrawn.require_allowed(self, event.kind)
            self._record(event.kind, stamp, **event.fields)
