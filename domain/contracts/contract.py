"""A contract: its facts and its invoices. Its stream alone suffices to recompute each of them."""

from collections.abc import Iterable, Sequence

from attrs import evolve
from pendulum import Date

from waermekonto.domain.contracts import events
from waermekonto.domain.contracts.applied import AppliedFacts
from waermekonto.domain.kernel.days import Period
from waermekonto.domain.kernel.errors import RefusedError
from waermekonto.domain.kernel.facts import ALWAYS, EVER, FactLog
from waermekonto.domain.kernel.streams import CommandStamp, Stream
from waermekonto.domain.settlement.bill import Bill
from waermekonto.domain.settlement.fixed_values import with_standing
from waermekonto.domain.settlement.invoice import BilledPeriod, Invoice, Recheck, difference, reversal
from waermekonto.domain.settlement.settle import Settlement, settle
from waermekonto.domain.supply.facts import (
    CHARGES_LOG,
    CONDITIONS_LOG,
    METERS_LOG,
    PAYMENTS_LOG,
    PLANS_LOG,
    READINGS_LOG,
    SUPPLY_LOG,
    TERMS_LOG,
    ContractFacts,
)
from waermekonto.domain.supply.meters import Meter, Reading
from waermekonto.domain.supply.payments import AdvancePlan, Debit, Payment
from waermekonto.domain.supply.terms import Charge, Condition, Supply, Terms
from waermekonto.domain.tariffs.shared import SharedFacts

_ISSUED = {"bill": events.BillIssued, "correction": events.CorrectionIssued, "cancellation": events.BillCancelled}


class Contract(Stream):
    KIND = "contract"

    def __init__(self) -> None:
        self.supply: FactLog[Supply] = FactLog(SUPPLY_LOG)
        self.terms: FactLog[Terms] = FactLog(TERMS_LOG)
        self.meters: FactLog[Meter] = FactLog(METERS_LOG)
        self.conditions: FactLog[Condition] = FactLog(CONDITIONS_LOG)
        self.charges: FactLog[Charge] = FactLog(CHARGES_LOG)
        self.plans: FactLog[AdvancePlan] = FactLog(PLANS_LOG)
        self.debits: FactLog[Debit] = FactLog("debits")
        self.readings: FactLog[Reading] = FactLog(READINGS_LOG)
        self.payments: FactLog[Payment] = FactLog(PAYMENTS_LOG)
        self.applied = AppliedFacts()
        self.invoices: dict[str, Invoice] = {}
        self.billed: dict[str, BilledPeriod] = {}
        self.last_billed_on: Date | None = None

    def is_known_by(self, day: Date) -> bool:
        return bool(self.supply.known_by(day)) and None in self.terms.current(day)

    def supply_known_by(self, day: Date = EVER) -> Supply:
        supplies = self.supply.known_by(day)
        if not (supplies and None in self.terms.current(day)):
            since = max(min(fact.known_on for fact in log) for log in (self.supply, self.terms))
            raise RefusedError(f"Contract {self.name} is known only from {since}. Act on that day or later (--on).")
        return supplies[-1]

    @property
    def tariffs(self) -> set[str]:
        return {terms.tariff for terms in self.terms if terms.tariff}

    @property
    def last_change(self) -> Date:
        """The day by which everything was known that a correction can depend on."""
        logs = (self.supply, self.terms, self.meters, self.conditions, self.charges, self.readings)
        return max(self.last_billed_on or ALWAYS, *(log.last_change for log in logs))

    @property
    def bills(self) -> list[BilledPeriod]:
        """The bills that stand, earliest period first."""
        return sorted((b for b in self.billed.values() if not b.cancellation), key=lambda billed: billed.invoice.period)

    @property
    def billed_periods(self) -> list[Period]:
        """The days that a standing bill covers."""
        return [billed.invoice.period for billed in self.bills]

    @property
    def first_billed_day(self) -> Date | None:
        """The earliest day that a bill has covered, even one that was cancelled."""
        return min((billed.invoice.period.start for billed in self.billed.values()), default=None)

    @property
    def deducted(self) -> dict[int, str]:
        """The number of the bill that deducted each advance, by the advance's serial."""
        return {
            serial: billed.number
            for billed in self.bills
            for serial in billed.invoice.bill.inputs.get(PAYMENTS_LOG, ())
        }

    def billed_with(self, invoice: Invoice) -> BilledPeriod:
        return self.billed[str(invoice.corrects or invoice.number)]

    def metering_known_by(self, day: Date) -> ContractFacts:
        """Return the facts of a day, as far as they concern the meters."""
        return ContractFacts(
            supply=self.supply_known_by(day),
            terms=list(self.terms.current(day).values()),
            meters=list(self.meters.current(day).values()),
            readings=list(self.readings.current(day).values()),
        )

    def facts_known_by(self, day: Date, *, rebilling: str | None = None) -> ContractFacts:
        """Return the facts of a day. The advances that the bill `rebilling` deducted count as free."""
        own = self.invoices[rebilling].bill.inputs.get(PAYMENTS_LOG, ()) if rebilling else ()
        deducted = self.deducted.keys() - own
        facts = evolve(
            self.metering_known_by(day),
            conditions=list(self.conditions.current(day).values()),
            charges=list(self.charges.current(day).values()),
            advances=[
                payment
                for payment in self.payments.current(day).values()
                if payment.kind == "advance" and payment.day <= day and payment.serial not in deducted
            ],
        )
        in_order = sorted(self.billed.values(), key=lambda billed: billed.invoice.period)
        standing = filter(None, (billed.standing_on(day) for billed in in_order))
        return with_standing(facts, (end for bill in standing for end in bill.ends))

    def facts_named_by(self, bill: Bill) -> ContractFacts:
        return ContractFacts(
            supply=self.supply.named_in(bill.inputs)[0],
            terms=self.terms.named_in(bill.inputs),
            meters=self.meters.named_in(bill.inputs),
            readings=self.readings.named_in(bill.inputs),
            conditions=self.conditions.named_in(bill.inputs),
            charges=self.charges.named_in(bill.inputs),
            advances=self.payments.named_in(bill.inputs),
            fixed=bill.fixed,
            estimate=bill.closes_estimated,
        )

    def recompute(self, bill: Bill) -> Settlement:
        """Settle a bill again from the inputs it names, whatever has been recorded since."""
        return settle(self.facts_named_by(bill), self.applied.book_for(bill.inputs), bill.period, rules=bill.rules)

    def reissued(self, invoice: Invoice, fresh: Bill) -> Invoice:
        """Return an invoice as it would be, had its period been settled like this."""
        if invoice.kind == "bill":
            return evolve(invoice, bill=fresh, period=fresh.period)
        earlier = self.billed_with(invoice).before(invoice)
        change = difference(earlier, fresh) if invoice.kind == "correction" else reversal(earlier)
        return evolve(invoice, bill=fresh, difference=change)

    def require_invoice_day(self, day: Date) -> None:
        if self.last_billed_on and day < self.last_billed_on:
            raise RefusedError(
                f"The contract was last invoiced on {self.last_billed_on}, so no invoice can be dated {day}. "
                "Act on that day or later (--on)."
            )

    def agree(self, supply: Iterable[Supply], terms: Iterable[Terms], stamp: CommandStamp) -> None:
        for new_supply in supply:
            moves_out = new_supply.end and new_supply.replaces and not self.supply[new_supply.replaces[0]].end
            self._record(events.MovedOut if moves_out else events.SupplyAgreed, stamp, supply=new_supply)
        for new_terms in terms:
            self._record(events.TermsAgreed, stamp, terms=new_terms)

    def record_meter(self, meter: Meter, stamp: CommandStamp) -> None:
        self._record(events.MeterRecorded, stamp, meter=meter)

    def grant(self, condition: Condition, stamp: CommandStamp) -> None:
        self._record(events.ConditionGranted, stamp, condition=condition)

    def charge(self, charges: Sequence[Charge], stamp: CommandStamp) -> None:
        if charges:
            self._record(events.ChargesRecorded, stamp, charges=tuple(charges))

    def plan(self, plan: AdvancePlan, stamp: CommandStamp) -> None:
        self._record(events.AdvancesPlanned, stamp, plan=plan)

    def collect(self, debits: Sequence[Debit], stamp: CommandStamp) -> None:
        numbered = (evolve(debit, serial=serial) for serial, debit in enumerate(debits, start=len(self.debits) + 1))
        self._record(events.DebitsCollected, stamp, debits=tuple(numbered))

    def record_readings(self, readings: Sequence[Reading], stamp: CommandStamp) -> None:
        if readings:
            self._record(events.ReadingsRecorded, stamp, readings=tuple(readings))

    def receive(self, payments: Sequence[Payment], stamp: CommandStamp) -> None:
        if payments:
            self._record(events.PaymentsReceived, stamp, payments=tuple(payments))

    def issue(self, invoice: Invoice, shared: SharedFacts, stamp: CommandStamp) -> None:
        self._apply_inputs(invoice.bill, shared, stamp)
        self._record(_ISSUED[invoice.kind], stamp, invoice=invoice)

    def recheck(self, recheck: Recheck, shared: SharedFacts, stamp: CommandStamp) -> None:
        self._apply_inputs(recheck.bill, shared, stamp)
        self._record(events.BillRechecked, stamp, number=recheck.number, bill=recheck.bill)

    def _apply_inputs(self, bill: Bill, shared: SharedFacts, stamp: CommandStamp) -> None:
        missing = shared.named_in(self.applied.missing(bill.inputs))
        for clauses in missing.clauses.values():
            for clause in clauses:
                self._record(events.ClauseApplied, stamp, clause=clause)
        if missing.publications:
            self._record(events.PublicationsApplied, stamp, publications=missing.publications)
        if missing.vat_changes:
            self._record(events.VatChangesApplied, stamp, changes=tuple(missing.vat_changes))
