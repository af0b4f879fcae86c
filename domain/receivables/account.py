"""What a customer owes or is owed."""

from decimal import Decimal

from attrs import frozen
from pendulum import Date

from waermekonto.domain.contracts.contract import Contract
from waermekonto.domain.kernel.amounts import ZERO_EUROS, euros
from waermekonto.domain.kernel.facts import EVER
from waermekonto.domain.settlement.invoice import Invoice
from waermekonto.domain.supply.facts import PAYMENTS_LOG
from waermekonto.domain.supply.payments import AdvancePlan, Payment


@frozen
class Instalment:
    due_on: Date
    amount: Decimal
    offset: Decimal
    """The part that a credit has paid."""


@frozen(kw_only=True)
class Account:
    invoices: list[Invoice]
    payments: list[Payment]
    advances: Decimal
    """Received for days that are not billed yet."""
    instalments: list[Instalment]
    """For days that are not billed yet. A bill takes the place of those that went unpaid."""
    on: Date

    @property
    def balance(self) -> Decimal:
        return euros(invoice.gross for invoice in self.invoices) - euros(payment.amount for payment in self.payments)

    @property
    def open(self) -> Decimal:
        """What is owed on the invoices; negative for a credit."""
        return self.balance + self.advances

    @property
    def arrears(self) -> Decimal:
        return max(
            ZERO_EUROS, euros(each.amount for each in self.instalments if each.due_on <= self.on) - self.advances
        )


def account_of(contract: Contract, on: Date) -> Account:
    supply = contract.supply_known_by(on)
    standing = [billed.invoice for billed in contract.billed.values() if billed.standing_on(on)]
    deducted = {serial for invoice in standing for serial in invoice.bill.inputs.get(PAYMENTS_LOG, ())}
    payments = [payment for payment in contract.payments.current(on).values() if payment.day <= on]

    def unbilled(day: Date) -> bool:
        return not any(supply.nearest_day(day) in invoice.period for invoice in standing)

    waiting = [p for p in payments if p.kind == "advance" and p.serial not in deducted and unbilled(p.for_date)]
    plans = sorted(contract.plans.current(on).values(), key=lambda plan: plan.first_due)
    stops = [*(plan.first_due for plan in plans[1:]), EVER]
    return Account(
        invoices=[invoice for invoice in contract.invoices.values() if invoice.issued_on <= on],
        payments=payments,
        advances=euros(payment.amount for payment in waiting),
        instalments=[
            Instalment(day, plan.amount, euros(p.amount for p in waiting if (p.origin, p.for_date) == ("offset", day)))
            for plan, stop in zip(plans, stops, strict=False)
            for day in due_days(plan)
            if day < min(stop, supply.period.stop) and unbilled(day)
        ],
        on=on,
    )


def due_days(plan: AdvancePlan) -> list[Date]:
    return [plan.first_due.add(months=n) for n in range(plan.instalments)]
