"""Which events of a settled past are still loaded: no ledger plays them, but plans, debits and refunds look them up."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from waermekonto.application.shortcuts.accounts import Account
from waermekonto.domain.contracts import events as own
from waermekonto.domain.contracts import money_events as money
from waermekonto.domain.kernel.facts import Fact
from waermekonto.domain.kernel.streams import Event, FactWithdrawn
from waermekonto.domain.receivables.arising import due_days
from waermekonto.domain.receivables.claims import CreditTerms
from waermekonto.domain.receivables.orders import BankOrder, undone_payments
from waermekonto.domain.receivables.refunds import WEEKS_OF_RECALL
from waermekonto.domain.receivables.settled_past import SettledPast
from waermekonto.domain.receivables.withdrawing import all_orders
from waermekonto.domain.supply.payments import Debit, Refund

_Item = tuple[str, int | str]
"""A fact by its kind and serial, or a bill or an invoice's letter by its number."""


def kept_versions(account: Account, past: SettledPast, terms: CreditTerms) -> set[int]:
    """Return the versions of the events that are needed, with all that those refer to."""
    orders = all_orders(account)
    items = {event.originator_version: _items_of(event, past) for event in account.events}
    ties: defaultdict[_Item, list[_Item]] = defaultdict(list)
    for together in (*items.values(), *_belonging_together(account, orders)):
        # A ring is enough to lead from each to all.
        for position, item in enumerate(together):
            ties[together[position - 1]].append(item)
    for number, invoice in account.invoices.items():
        ties["bill", invoice.corrects or number].append(("letter", number))
    for plan in account.plans:
        ties[_item(plan)].append(("letter", plan.after_bill or ""))

    needed: set[_Item] = set()
    waiting = [*_needed_bills(account, terms), *map(_item, _needed_facts(account, past, orders))]
    while waiting:
        if (item := waiting.pop()) not in needed:
            needed.add(item)
            waiting += ties[item]
    return {version for version, own_items in items.items() if not own_items or own_items[0] in needed}


def _item(fact: Fact) -> _Item:
    return type(fact).__name__, fact.serial


def _items_of(event: Event, past: SettledPast) -> list[_Item]:
    """Return what an event holds, or nothing for a kind that is always loaded."""
    match event:
        case own.PaymentsReceived() | own.DebitsCollected() | own.AdvancesPlanned() | money.RefundOrdered():
            return [_item(fact) for fact in event.facts]
        case own.InvoiceIssued():
            return [("bill", str(event.invoice.corrects or event.invoice.number))]
        case own.BillRechecked():
            return [("bill", event.number)]
        case money.TermsPrinted() | money.LetterSent() if event.fact.key in past.numbers:
            return [("letter", event.fact.key), _item(event.fact)]
    return []


def _belonging_together(account: Account, orders: Sequence[BankOrder]) -> Iterator[list[_Item]]:
    """Yield the facts of which none may be loaded without the others, or it would seem to be in another state."""
    for order in orders:
        yield [_item(fact) for fact in (order.fact, order.booking, order.return_) if fact]
    for serial, returned in undone_payments(list(account.payments.current().values())).items():
        yield [("Payment", serial), _item(returned)]
    facts: list[Fact] = [*account.payments, *account.debits, *account.refunds, *account.plans]
    for fact in facts:
        if fact.replaces:
            yield [_item(fact), *((type(fact).__name__, serial) for serial in fact.replaces)]
    for plan in account.plans:
        if plan.adjusts:
            yield [_item(plan), _item(account.plans[plan.adjusts])]


def _needed_bills(account: Account, terms: CreditTerms) -> Iterator[_Item]:
    """A plan rests on the last year that was read. The due days of format 1 are looked up for the loaded bills only."""
    yield from (("bill", number) for number in _last_bills(account))
    yield from (
        ("bill", each.corrects or number) for number, each in account.invoices.items() if number in terms.printed
    )


def _last_bills(account: Account) -> list[str]:
    bills = account.bills
    metered = [billed for billed in bills if billed.current.meters] or bills
    since = metered[-1].invoice.period.stop.subtract(years=1)
    return [billed.number for billed in bills if billed.invoice.period.stop > since]


def _needed_facts(account: Account, past: SettledPast, orders: Sequence[BankOrder]) -> Iterator[Fact]:
    yield from (account.log(event.log)[event.serial] for event in account.events if isinstance(event, FactWithdrawn))
    yield from (payment for payment in account.payments if payment.replaces or not past.has_payment(payment))
    # The day of the last payment tells how old the last statement is.
    paid = [payment for payment in account.payments.known_by() if payment.origin != "offset"]
    yield from sorted(paid, key=lambda payment: payment.day)[-1:]
    yield from _needed_plans(account, past)
    yield from (order.fact for order in orders if not past.has_order(order.fact))
    yield from _needed_orders([order for order in orders if past.has_order(order.fact)], past)


def _needed_plans(account: Account, past: SettledPast) -> Iterator[Fact]:
    """A plan ends those before it, so all are needed from the first one that reaches beyond the past."""
    plans = sorted(account.plans.known_by(), key=lambda plan: plan.first_due)
    # A plan that follows no bill counts until one shows a consumption.
    is_metered = any(billed.current.meters for billed in account.bills)
    last_bills = [*_last_bills(account), *(() if is_metered else [None])]
    is_needed = False
    for plan in plans:
        last_day = due_days(plan)[-1]
        is_over = plan.first_due in past.days and last_day in past.days and last_day <= past.day
        is_needed = is_needed or not is_over or plan.after_bill in last_bills
        if is_needed:
            yield plan


def _needed_orders(orders: Sequence[BankOrder], past: SettledPast) -> Iterator[Fact]:
    """Yield those that can be recalled, the last refund, and what says how and when each mandate was last used."""
    recallable_from = past.day.subtract(weeks=WEEKS_OF_RECALL)
    by_mandate: defaultdict[tuple[int, ...], list[BankOrder]] = defaultdict(list)
    for order in orders:
        if max(order.fact.bank_day, order.booking.day if order.booking else order.fact.bank_day) >= recallable_from:
            yield order.fact
        if isinstance(order.fact, Debit) and order.state != "withdrawn":
            by_mandate[order.fact.addressee].append(order)
    yield from [order.fact for order in orders if isinstance(order.fact, Refund) and order.state != "withdrawn"][-1:]
    for addressee, debits in by_mandate.items():
        # A debit of store format 1 does not name its mandate.
        booked = [position for position, order in enumerate(debits) if order.state == "booked" and addressee]
        yield from (order.fact for order in debits[booked[-1] if booked else 0 :])
        standing = [order.fact for order in debits if not order.is_withdrawn]
        yield from sorted(standing, key=lambda debit: debit.bank_day)[-1:]
