"""Finding the day up to which an account is settled. An import of payments looks for it, as money brings it about."""

from collections.abc import Iterable, Iterator, Sequence

from attrs import evolve
from pendulum import Date

from waermekonto.application.shortcuts.accounts import ABRIDGED_LOGS, Account, LedgerCheckpoint
from waermekonto.application.shortcuts.kept_events import kept_versions
from waermekonto.domain.contracts import events as own
from waermekonto.domain.contracts import money_events as money
from waermekonto.domain.contracts.taking_over import AccountTakenOver, EarlierUseRecorded
from waermekonto.domain.kernel.amounts import euros
from waermekonto.domain.kernel.days import Period, day_at
from waermekonto.domain.kernel.streams import FactWithdrawn
from waermekonto.domain.receivables.batches import latest_day
from waermekonto.domain.receivables.claims import CreditTerms
from waermekonto.domain.receivables.ledger import Ledger
from waermekonto.domain.receivables.orders import BankOrder, undone_payments
from waermekonto.domain.receivables.settled_past import SettledPast, counting_as, digest_of
from waermekonto.domain.receivables.withdrawing import all_orders
from waermekonto.domain.receivables.working_out import ledger_of
from waermekonto.domain.supply.collection import ClaimFact
from waermekonto.domain.supply.payments import Payment

_UNDERSTOOD = (
    *(own.SupplyAgreed, own.TermsAgreed, own.MeterRecorded, own.ConditionGranted, own.ChargesRecorded),
    *(own.AdvancesPlanned, own.PaymentsReceived, own.DebitsCollected, own.InvoiceIssued, own.BillRechecked),
    *(money.RefundOrdered, money.LetterSent, money.TermsPrinted, money.ReminderWritten, money.CostPassedOn),
    *(money.ChargesWaived, money.ClaimWrittenOff, money.LimitationPostponed),
    *(AccountTakenOver, EarlierUseRecorded, FactWithdrawn),
)
"""An account with any other event, such as a hold, an instalment agreement or a redating, gets no checkpoint."""


def has_new_invoices(account: Account) -> bool:
    """Tell whether there is anything that a new checkpoint could add to an account's past."""
    return bool(account.invoices.keys() - (account.past.numbers if account.past else ()))


def checkpoint_of(account: Account, terms: CreditTerms, on: Date) -> LedgerCheckpoint | None:
    """Return an account's checkpoint if all of its invoices are settled on a day, and nothing is in doubt."""
    if not account.is_known_by(on) or latest_day(account, on) > on:
        return None
    if not all(isinstance(event, _UNDERSTOOD) for event in account.events):
        return None
    if _may_bill_charges_again(account):
        return None
    past = _all_that_is_billed(account, on)
    if past is None or not _may_be_at_rest(past, account, terms):
        return None
    orders = all_orders(account)
    day = max(_days_of(past, account, orders))
    past = evolve(past, day=day, terms=digest_of(terms, day))
    if day > on or not (_stands_apart(past, account, orders) and _is_charged_alike(past, account, terms)):
        return None
    if not _is_at_rest(past, ledger_of(account, terms, day, known_by=on)):
        return None
    return LedgerCheckpoint(
        version=account.version,
        past=past,
        kept=tuple(_runs(kept_versions(account, past, terms))),
        lengths=tuple(len(getattr(account, log)) for log in ABRIDGED_LOGS),
    )


def is_right(checkpoint: LedgerCheckpoint, whole: Account, terms: CreditTerms) -> bool:
    """Tell whether a checkpoint follows from all events up to its version. One for other terms is never relied on."""
    past = checkpoint.past
    return digest_of(terms, past.day) != past.terms or checkpoint == checkpoint_of(whole, terms, past.known_on)


def _may_bill_charges_again(account: Account) -> bool:
    """Tell whether a later invoice may still take over the money of a cancelled one for one-off charges."""
    one_offs = [billed for billed in account.billed.values() if billed.is_one_off]
    return any(
        billed.cancellation and not any(later.invoice.competes_with(billed.invoice) for later in one_offs[position:])
        for position, billed in enumerate(one_offs, start=1)
    )


def _all_that_is_billed(account: Account, on: Date) -> SettledPast | None:
    """Return a past with all invoices so far, unless their days have a gap. Its day and terms are yet to be set."""
    earlier = account.past
    periods = [*account.billed_periods, *([earlier.days] if earlier else ())]
    if not periods:
        return None
    ever = [*periods, *(billed.invoice.period for billed in account.heat_bills)]
    billed = Period(min(period.start for period in ever), max(period.stop for period in ever))
    supply = account.supply_known_by().period
    if billed.without(periods) or not billed.overlap(supply):
        return None
    numbers = {*account.invoices, *(item.number for item in account.old_items), *(earlier.numbers if earlier else ())}
    return SettledPast(day=on, known_on=on, days=counting_as(billed, supply), numbers=tuple(sorted(numbers)), terms="")


def _may_be_at_rest(past: SettledPast, account: Account, terms: CreditTerms) -> bool:
    """Spare the ledger where nothing but invoices and payments counts, and their sums differ."""
    if terms.interest.switches or any((account.reminders, account.costs, account.write_offs, account.old_items)):
        return True
    later = account.after_past()
    paid = euros(payment.amount for payment in later.payments.current().values() if past.has_payment(payment))
    return paid == euros(invoice.gross for invoice in later.invoices.values())


def _days_of(past: SettledPast, account: Account, orders: Sequence[BankOrder]) -> Iterator[Date]:
    """Yield the days that a past must reach."""
    if account.past:
        yield account.past.day
    for invoice in account.invoices.values():
        yield from (invoice.issued_on, invoice.period.last)
    yield from (item.day for item in account.old_items)
    for payment in filter(past.has_payment, account.payments):
        yield max(payment.day, payment.for_date) if payment.kind == "bill" else payment.day
    decisions: list[ClaimFact] = [*account.costs, *account.waivers, *account.write_offs]
    yield from (decision.day for decision in decisions if past.has_claim(decision.claim))
    yield from (reminder.day for reminder in account.reminders if any(map(past.has_claim, reminder.levels)))
    for order in orders:
        if past.has_order(order.fact):
            yield order.fact.known_on
            if order.booking and not order.booking.order:
                # No later payment may lie nearer to the order than the one that is taken for its booking.
                yield day_at(order.fact.bank_day.toordinal() + _distance(order, order.booking))


def _stands_apart(past: SettledPast, account: Account, orders: Sequence[BankOrder]) -> bool:
    """Tell whether no payment or order ties the past to what comes after it."""
    payments = {payment.serial: payment for payment in account.payments.current().values()}
    is_past = {serial: past.has_payment(payment) for serial, payment in payments.items()}
    undone = undone_payments(list(payments.values()))
    unnamed = [payment for payment in payments.values() if not (payment.order or payment.claim or payment.from_bank)]
    return (
        all(is_past[p.serial] == past.has_claim(p.claim) for p in payments.values() if p.claim)
        and all(is_past[serial] == is_past[returned.serial] for serial, returned in undone.items())
        and all(is_past.get(serial, True) for serial in account.deducted)
        and all(_order_stands_apart(past, order, unnamed) for order in orders)
    )


def _order_stands_apart(past: SettledPast, order: BankOrder, unnamed: Sequence[Payment]) -> bool:
    is_past = past.has_order(order.fact)
    if is_past and order.state == "sent":
        return False
    if any(past.has_payment(payment) != is_past for payment in (order.booking, order.return_) if payment):
        return False
    if order.booking and order.booking.order:
        return True
    # A payment without an end-to-end id books the nearest order of its amount, which must stay on its own side.
    rivals = [
        payment
        for payment in unnamed
        if (payment.amount, past.has_payment(payment)) == (order.fact.signed_amount, not is_past)
        and payment.day >= order.fact.known_on
    ]
    if is_past and order.booking:
        return all(_distance(order, rival) > _distance(order, order.booking) for rival in rivals)
    return not rivals


def _distance(order: BankOrder, payment: Payment) -> int:
    return abs(payment.day.toordinal() - order.fact.bank_day.toordinal())


def _is_charged_alike(past: SettledPast, account: Account, terms: CreditTerms) -> bool:
    """An entry decides on the interest of the days before it. Those beside the later advances must all agree."""
    interest = terms.interest
    if not interest.switches:
        return True
    firsts = (plan.first_due for plan in account.plans if plan.first_due < past.days.start)
    since = min([past.days.stop, *firsts, *(each.day for each in account.payments if not past.has_payment(each))])
    entries: list[tuple[Date, int | str]] = [(payment.day, payment.serial) for payment in account.payments]
    entries += ((invoice.issued_on, number) for number, invoice in account.invoices.items())
    entries += ((reminder.day, reminder.file) for reminder in account.reminders)
    entries += ((item.day, item.number) for item in account.old_items)
    now = interest.is_charged(None)
    return all(interest.is_charged(account.recorded_at.get(key)) == now for day, key in entries if day >= since)


def _is_at_rest(past: SettledPast, ledger: Ledger) -> bool:
    claims = [claim for claim in ledger.claims if past.has_claim(claim.key)]
    return not (
        ledger.credit
        or ledger.awaits_bill
        or past.is_touched_by(ledger)
        or any(claim.is_open or claim.written_off or claim.charges_written_off.total for claim in claims)
    )


def _runs(versions: Iterable[int]) -> list[tuple[int, int]]:
    runs: list[tuple[int, int]] = []
    for version in sorted(versions):
        if runs and runs[-1][1] == version - 1:
            runs[-1] = (runs[-1][0], version)
        else:
            runs.append((version, version))
    return runs
