"""A contract with invoices and payments, without a store. Its bills are written down, not settled."""

from datetime import UTC, datetime
from decimal import Decimal

import pendulum
from attrs import evolve

from waermekonto.domain.contracts import events
from waermekonto.domain.contracts.contract import Contract
from waermekonto.domain.contracts.settling import facts_known_by
from waermekonto.domain.kernel.days import Period
from waermekonto.domain.kernel.errors import Place
from waermekonto.domain.kernel.facts import ALWAYS, EVER
from waermekonto.domain.kernel.streams import CommandStamp
from waermekonto.domain.receivables.allocation import Purpose, allocate
from waermekonto.domain.receivables.claims import CreditTerms
from waermekonto.domain.receivables.interest import InterestTerms
from waermekonto.domain.receivables.working_out import ledger_of
from waermekonto.domain.settlement.bill import Advance, Bill, VatTotal
from waermekonto.domain.settlement.invoice import Difference, Invoice
from waermekonto.domain.supply.collection import PrintedTerms
from waermekonto.domain.supply.payments import AdvancePlan, Debit, Payment
from waermekonto.domain.supply.terms import Supply, Terms

START = datetime(2026, 1, 1, tzinfo=UTC)
BASE_RATES = {"2024-01-01": "3.62", "2024-07-01": "3.37", "2025-01-01": "2.27", "2025-07-01": "1.27"} | {
    "2026-01-01": "1.27",
    "2026-07-01": "1.52",
}
"""The Bundesbank's."""


def day(text):
    return pendulum.parse(text, exact=True)


def with_interest(*switches):
    rates = {day(first): Decimal(rate) for first, rate in BASE_RATES.items()}
    return InterestTerms(switches=switches or [(START, True)], base_rates=rates)


def untaxed(gross):
    return (VatTotal(Decimal(0), Decimal(gross), Decimal(0)),)


class Account:
    def __init__(self, start="2024-01-01", **terms):
        self.contract = Contract.replayed("C")
        self.terms = CreditTerms(payment_days=17, **terms)
        self.now = START
        self._record(events.SupplyAgreed, supply=Supply(**self.origin(), serial=1, start=day(start)))
        self._record(events.TermsAgreed, terms=Terms(**self.origin(), serial=1, valid_from=None, tariff="T"))

    def origin(self, on=None):
        return {"known_on": day(on) if on else ALWAYS, "source": Place("test")}

    def stamp(self, on=None):
        return CommandStamp(day(on) if on else ALWAYS, "tester", self.now)

    def _record(self, kind, on=None, **fields):
        self.contract._record(kind, self.stamp(on), **fields)

    def _issue(self, event, on, **fields):
        number = f"WK-{len(self.contract.invoices) + 1}"
        self._record(event, on, invoice=Invoice(number=number, issued_on=day(on), **fields))
        return number

    def bill(self, year, gross, on, due_on=None):
        """Bill a year, deducting its advances. With `due_on`, a document that names that day is written at once."""
        period = Period.of_months(12 * year, 12)
        paid = [p for p in facts_known_by(self.contract, day(on)).advances if p.for_date in period]
        bill = Bill(
            period=period,
            inputs={"payments": tuple(payment.serial for payment in paid)},
            vat=untaxed(gross),
            advances=tuple(Advance(p.day, p.amount, Decimal(0), Decimal(0)) for p in paid),
        )
        number = self._issue(events.BillIssued, on, kind="bill", period=period, bill=bill)
        if due_on:
            self.note(PrintedTerms, on, number=number, due_on=day(due_on), asked=Decimal(gross))
        return number

    def correct(self, number, by, on):
        bill = self.contract.invoices[number].bill
        fields = {"period": bill.period, "bill": bill, "corrects": number, "difference": Difference((), untaxed(by))}
        return self._issue(events.CorrectionIssued, on, kind="correction", **fields)

    def cancel(self, number, on):
        billed = self.contract.billed[number]
        reversal = Difference((), untaxed(-sum(invoice.gross for invoice in billed.invoices)))
        fields = {"period": billed.invoice.period, "bill": billed.current, "corrects": number, "difference": reversal}
        self._issue(events.BillCancelled, on, kind="cancellation", **fields)

    def plan(self, first_due, count, amount, on=None):
        serial = len(self.contract.plans) + 1
        plan = AdvancePlan(
            **self.origin(on), serial=serial, first_due=day(first_due), instalments=count, amount=Decimal(amount)
        )
        self.contract.plan(plan, self.stamp(on))

    def pay(self, on, amount, kind="advance", for_date=None, **fields):
        """Record a payment as a table would, and return it."""
        money = self._money(on, amount)
        return self._receive(evolve(money, kind=kind, for_date=day(for_date or on), **fields))

    def transfer(self, on, amount, **purpose):
        """Record money as a statement would, and return its parts."""
        money = evolve(self._money(on, amount), from_bank=True)
        ledger = ledger_of(self.contract, self.terms, day(on), known_by=EVER)
        return [self._receive(part) for part in allocate(money, Purpose(**purpose), ledger, has_unbilled_days=True)]

    def take_back(self, payment, on):
        returned = evolve(payment, id=f"{payment.id} back", origin="returned", reverses=payment.serial)
        return self._receive(evolve(returned, day=day(on), known_on=day(on), amount=-payment.amount))

    def debit(self, on, amount, due_on, number=None):
        """Hand a debit to the bank, and return its end-to-end id."""
        name = f"E{len(self.contract.debits) + 1}"
        fields = {"due_on": day(due_on), "collected_on": day(due_on), "end_to_end_id": name, "batch": 1}
        self.contract.collect(
            [Debit(**self.origin(on), amount=Decimal(amount), number=number, **fields)], self.stamp(on)
        )
        return name

    def note(self, kind, on, **fields):
        return self.contract.note(kind(**self.origin(on), **fields), self.stamp(on))

    def _money(self, on, amount):
        name = f"P{len(self.contract.payments) + 1}"
        return Payment(**self.origin(on), id=name, day=day(on), for_date=day(on), amount=Decimal(amount))

    def _receive(self, payment):
        payment = evolve(payment, serial=len(self.contract.payments) + 1)
        self._record(events.PaymentsReceived, str(payment.known_on), payments=(payment,))
        return payment

    def ledger(self, on, **options):
        """Return the ledger, whose open items must add up to the balance."""
        ledger = ledger_of(self.contract, self.terms, day(on), **options)
        assert ledger.open == ledger.balance + ledger.advances
        return ledger

    def open(self, on, **options):
        """Return the principal, costs and interest of each open claim."""
        claims = self.ledger(on, **options).open_claims
        return {claim.key: (str(claim.principal), str(claim.costs), str(claim.interest)) for claim in claims}

    def principals(self, on, **options):
        return {claim.key: claim.principal for claim in self.ledger(on, **options).open_claims}
