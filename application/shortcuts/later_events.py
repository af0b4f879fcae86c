"""What leaves a contract's settled past alone. Whatever is not named here has the whole stream loaded."""

from collections.abc import Sequence

from waermekonto.domain.contracts import events as own
from waermekonto.domain.contracts import money_events as money
from waermekonto.domain.kernel.facts import Fact
from waermekonto.domain.kernel.streams import Event
from waermekonto.domain.receivables.bank import Transaction
from waermekonto.domain.receivables.matching import invoice_numbers_in
from waermekonto.domain.receivables.orders import order_key
from waermekonto.domain.receivables.settled_past import AbridgedContract, SettledPast
from waermekonto.domain.settlement.invoice import Invoice
from waermekonto.domain.supply.collection import Dispatch, PrintedTerms, Reminder
from waermekonto.domain.supply.facts import PAYMENTS_LOG
from waermekonto.domain.supply.payments import AdvancePlan, Debit, Payment, Refund


def leaves_alone(contract: AbridgedContract, event: Event) -> bool:
    """Tell whether an event after the checkpoint changes nothing of the past. It may have been applied or not."""
    past = _past_of(contract)
    match event:
        case own.PaymentsReceived():
            return all(payment_leaves_alone(contract, payment, event.payments) for payment in event.payments)
        case own.DebitsCollected() | own.AdvancesPlanned() | money.FactNoted():
            return all(_fact_leaves_alone(contract, fact) for fact in event.facts)
        case own.BillIssued():
            return _bill_leaves_alone(contract, event.invoice)
        case own.CorrectionIssued():
            return event.invoice.issued_on > past.day and not past.has_claim(event.invoice.corrects)
        case own.BillRechecked():
            return event.number in contract.billed
    return isinstance(event, own.TermsAgreed | own.MeterRecorded | own.ConditionGranted | own.ChargesRecorded)


def payment_leaves_alone(contract: AbridgedContract, payment: Payment, beside: Sequence[Payment]) -> bool:
    """Tell whether a payment neither belongs to the past, nor pays, books, returns or repeats anything of it."""
    past = _past_of(contract)
    if payment.replaces or payment.day <= past.day or past.has_payment(payment) or past.has_claim(payment.claim):
        return False
    if payment.kind == "bill" and payment.for_date <= past.day:
        # A return of store format 1 is paired by this day.
        return False
    if payment.order and not _is_later_order(contract, payment.order):
        return False
    if payment.reverses is None:
        return payment.origin != "returned"
    if any(each.serial == payment.reverses for each in beside):
        return True
    return any(each.serial == payment.reverses and not past.has_payment(each) for each in contract.payments)


def complete_for(contract: AbridgedContract, transaction: Transaction, order: str | None) -> None:
    """Load the past if deciding on a bank's transaction may need it. `order` is the key of the one that it names."""
    past = contract.past
    if past is None:
        return
    if order:
        is_later = _is_later_order(contract, order)
    else:
        named = invoice_numbers_in(transaction.reference, past.numbers)
        is_later = transaction.amount > 0 and not transaction.undoes and not any(map(past.has_claim, named))
    if not is_later or transaction.day <= past.day:
        contract.complete()


def _past_of(contract: AbridgedContract) -> SettledPast:
    assert contract.past, "only a contract that lacks its past is asked"
    return contract.past


def _is_later_order(contract: AbridgedContract, key: str) -> bool:
    orders: list[Debit | Refund] = [*contract.debits, *contract.refunds]
    return any(order_key(order) == key and not _past_of(contract).has_order(order) for order in reversed(orders))


def _fact_leaves_alone(contract: AbridgedContract, fact: Fact) -> bool:
    past = _past_of(contract)
    match fact:
        case Debit() | Refund():
            number = fact.number if isinstance(fact, Debit) else None
            return fact.known_on > past.day and not (fact.replaces or past.has_order(fact) or past.has_claim(number))
        case AdvancePlan():
            named = {*fact.replaces, *([fact.adjusts] if fact.adjusts else ())}
            # Its first advances may wait for the letter of the bill that it follows.
            has_bill = fact.after_bill is None or fact.after_bill in contract.invoices
            return fact.first_due > past.day and has_bill and named <= {plan.serial for plan in contract.plans}
        case PrintedTerms():
            return not past.has_claim(fact.number)
        case Dispatch():
            old_letters = (reminder.file for reminder in contract.reminders if reminder.day <= past.day)
            return not past.has_claim(fact.subject) and fact.subject not in old_letters
        case Reminder():
            return fact.day > past.day and not any(map(past.has_claim, fact.levels))
    return False


def _bill_leaves_alone(contract: AbridgedContract, invoice: Invoice) -> bool:
    past = _past_of(contract)
    is_later = invoice.period.start > past.day if invoice.bill.one_off else invoice.period.start >= past.days.stop
    later_payments = {payment.serial for payment in contract.payments if not past.has_payment(payment)}
    deducted = invoice.bill.inputs.get(PAYMENTS_LOG, ())
    return invoice.issued_on > past.day and is_later and later_payments.issuperset(deducted)
