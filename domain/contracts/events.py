"""What a contract's stream holds."""

from collections.abc import Iterable
from typing import TYPE_CHECKING

from attrs import evolve, frozen
from pendulum import Date

from waermekonto.domain.indices.publications import Publication
from waermekonto.domain.indices.series import IndexSeries
from waermekonto.domain.kernel.facts import Fact
from waermekonto.domain.kernel.streams import Event
from waermekonto.domain.settlement.bill import Bill
from waermekonto.domain.settlement.invoice import BilledPeriod, Invoice
from waermekonto.domain.supply.meters import Meter, Reading
from waermekonto.domain.supply.payments import AdvancePlan, Debit, Payment
from waermekonto.domain.supply.terms import Charge, Condition, Supply, Terms
from waermekonto.domain.tariffs.clause import Clause
from waermekonto.domain.tariffs.tariff import Tariff
from waermekonto.domain.vat import VAT_LOG, VatChange

if TYPE_CHECKING:
    from waermekonto.domain.contracts.contract import Contract


@frozen(kw_only=True)
class AccountEvent(Event):
    """The base of the events about money. None can make a bill wrong, as a correction deducts no advances."""


@frozen(kw_only=True)
class SupplyAgreed(Event):
    """A contract's days were agreed or put right."""

    TOPIC = "contract.supply-agreed"
    supply: Supply

    @property
    def facts(self) -> Iterable[Fact]:
        return [self.supply]

    def apply(self, contract: "Contract") -> None:
        contract.supply.extend([self.supply])


@frozen(kw_only=True)
class MovedOut(SupplyAgreed):
    """A running contract was given its last day."""

    TOPIC = "contract.moved-out"


@frozen(kw_only=True)
class TermsAgreed(Event):
    """A tariff, a size or a cycle was agreed, from the start or from a day."""

    TOPIC = "contract.terms-agreed"
    terms: Terms

    @property
    def facts(self) -> Iterable[Fact]:
        return [self.terms]

    def apply(self, contract: "Contract") -> None:
        contract.terms.extend([self.terms])


@frozen(kw_only=True)
class MeterRecorded(Event):
    """A meter was installed, removed or put right."""

    TOPIC = "contract.meter-recorded"
    meter: Meter

    @property
    def facts(self) -> Iterable[Fact]:
        return [self.meter]

    def apply(self, contract: "Contract") -> None:
        contract.meters.extend([self.meter])


@frozen(kw_only=True)
class ConditionGranted(Event):
    """A contract got its own base price or discount."""

    TOPIC = "contract.condition-granted"
    condition: Condition

    @property
    def facts(self) -> Iterable[Fact]:
        return [self.condition]

    def apply(self, contract: "Contract") -> None:
        contract.conditions.extend([self.condition])


@frozen(kw_only=True)
class ChargesRecorded(Event):
    """One-off charges were added."""

    TOPIC = "contract.charges-recorded"
    charges: tuple[Charge, ...]

    @property
    def facts(self) -> Iterable[Fact]:
        return self.charges

    def apply(self, contract: "Contract") -> None:
        contract.charges.extend(self.charges)


@frozen(kw_only=True)
class AdvancesPlanned(AccountEvent):
    """A plan of advances was made."""

    TOPIC = "contract.advances-planned"
    plan: AdvancePlan

    @property
    def facts(self) -> Iterable[Fact]:
        return [self.plan]

    def apply(self, contract: "Contract") -> None:
        contract.plans.extend([self.plan])


@frozen(kw_only=True)
class ReadingsRecorded(Event):
    """Meter readings became known."""

    TOPIC = "contract.readings-recorded"
    readings: tuple[Reading, ...]

    @property
    def facts(self) -> Iterable[Fact]:
        return self.readings

    def apply(self, contract: "Contract") -> None:
        contract.readings.extend(self.readings)


@frozen(kw_only=True)
class PaymentsReceived(AccountEvent):
    """Money came in or went back, or a credit was offset."""

    TOPIC = "contract.payments-received"
    payments: tuple[Payment, ...]

    @property
    def facts(self) -> Iterable[Fact]:
        return self.payments

    def apply(self, contract: "Contract") -> None:
        contract.payments.extend(self.payments)
        for payment in self.payments:
            contract.recorded_at[payment.serial] = self.timestamp


@frozen(kw_only=True)
class DebitsCollected(AccountEvent):
    """Direct debits were handed to the bank."""

    TOPIC = "contract.debits-collected"
    debits: tuple[Debit, ...]

    @property
    def facts(self) -> Iterable[Fact]:
        return self.debits

    def apply(self, contract: "Contract") -> None:
        contract.debits.extend(self.debits)


@frozen(kw_only=True)
class ClauseApplied(Event):
    """A clause was copied into the stream, because an invoice rests on it."""

    TOPIC = "contract.clause-applied"
    clause: Clause

    def apply(self, contract: "Contract") -> None:
        contract.applied.hold(Tariff.id_for(self.clause.tariff), [self.clause])


@frozen(kw_only=True)
class PublicationsApplied(Event):
    """Index values were copied into the stream, because an invoice rests on them."""

    TOPIC = "contract.publications-applied"
    publications: dict[str, tuple[Publication, ...]]
    """By series."""

    def apply(self, contract: "Contract") -> None:
        for series, publications in self.publications.items():
            contract.applied.hold(IndexSeries.id_for(series), publications)


@frozen(kw_only=True)
class VatChangesApplied(Event):
    """VAT rates were copied into the stream, because an invoice rests on them."""

    TOPIC = "contract.vat-changes-applied"
    changes: tuple[VatChange, ...]

    def apply(self, contract: "Contract") -> None:
        contract.applied.hold(VAT_LOG, self.changes)


@frozen(kw_only=True)
class InvoiceIssued(Event):
    """The base of the events that carry an invoice."""

    invoice: Invoice

    def apply(self, contract: "Contract") -> None:
        contract.invoices[str(self.invoice.number)] = self.invoice
        contract.recorded_at[str(self.invoice.number)] = self.timestamp
        contract.last_billed_on = self.invoice.issued_on


@frozen(kw_only=True)
class BillIssued(InvoiceIssued):
    """A period was billed."""

    TOPIC = "contract.bill-issued"

    def apply(self, contract: "Contract") -> None:
        super().apply(contract)
        contract.billed[str(self.invoice.number)] = BilledPeriod(self.invoice, [(self.on, self.invoice.bill)])


@frozen(kw_only=True)
class CorrectionIssued(InvoiceIssued):
    """A bill was corrected by the difference."""

    TOPIC = "contract.correction-issued"

    def apply(self, contract: "Contract") -> None:
        super().apply(contract)
        billed = contract.billed[str(self.invoice.corrects)]
        billed.corrections.append(self.invoice)
        billed.settlements.append((self.on, self.invoice.bill))
        billed.confirmed_on = None


@frozen(kw_only=True)
class BillCancelled(InvoiceIssued):
    """A bill and its corrections were reversed."""

    TOPIC = "contract.bill-cancelled"

    def apply(self, contract: "Contract") -> None:
        super().apply(contract)
        contract.billed[str(self.invoice.corrects)].cancellation = self.invoice


@frozen(kw_only=True)
class BillRechecked(Event):
    """A fresh settlement changed no amount. This confirms a provisional bill if it is final."""

    TOPIC = "contract.bill-rechecked"
    number: str
    bill: Bill

    def apply(self, contract: "Contract") -> None:
        billed = contract.billed[self.number]
        if billed.current.provisional != self.bill.provisional:
            billed.confirmed_on = None if self.bill.provisional else self.on
        billed.settlements.append((self.on, self.bill))
        contract.last_billed_on = self.on


@frozen(kw_only=True)
class InvoicesRedated(Event):
    """The invoices and rechecks that a wrong clock had dated in the future count from this event's day."""

    TOPIC = "contract.invoices-redated"
    wrong: Date
    numbers: tuple[str, ...]

    def apply(self, contract: "Contract") -> None:
        invoices = contract.invoices
        for number in invoices.keys() & self.numbers:
            invoices[number] = evolve(invoices[number], issued_on=self.on)
            contract.recorded_at[number] = self.timestamp
        for billed in contract.billed.values():
            billed.invoice = invoices[billed.number]
            billed.corrections = [invoices[str(each.number)] for each in billed.corrections]
            billed.cancellation = billed.cancellation and invoices[str(billed.cancellation.number)]
            billed.settlements = [(self.on if day == self.wrong else day, bill) for day, bill in billed.settlements]
            if billed.confirmed_on == self.wrong:
                billed.confirmed_on = self.on
        contract.last_billed_on = max([self.on, *contract.invoice_days])
