"""The heat that was supplied by a balance day and is not in its books (§ 252 Abs. 1 Nr. 5 HGB)."""

from collections.abc import Iterator
from copy import copy
from decimal import Decimal
from typing import Literal

from attrs import evolve, frozen
from pendulum import Date

from waermekonto.domain.billing.corrections import review_bills
from waermekonto.domain.books.invoices import Placements, shares_of
from waermekonto.domain.books.proofs import balances_of
from waermekonto.domain.books.sub_ledger import supply_entries
from waermekonto.domain.contracts.contract import Contract
from waermekonto.domain.contracts.settling import facts_known_by
from waermekonto.domain.kernel.amounts import euros
from waermekonto.domain.kernel.days import Period, day_after
from waermekonto.domain.receivables.settled_past import AbridgedContract
from waermekonto.domain.settlement.bill import Bill
from waermekonto.domain.settlement.fixed_values import with_ends_fixed
from waermekonto.domain.settlement.invoice import BilledPeriod
from waermekonto.domain.settlement.settle import settle
from waermekonto.domain.tariffs.prices import PriceBook
from waermekonto.domain.vat import VatRates

Method = Literal["read", "interpolated", "estimated", "correction", "charge"]


@frozen
class Accrued:
    """Some days' revenue that the books lack."""

    period: Period
    method: Method
    kwh: Decimal
    net: Decimal
    provisional: bool


@frozen(kw_only=True)
class BalanceDay:
    """The day to value, and what is known of it."""

    day: Date
    on: Date
    issued_by: Date
    """Invoices of a later date are not in that day's books, because its month was closed."""


def accrued(
    contract: Contract, book: PriceBook, balance: BalanceDay, placements: Placements, *, is_reviewed: bool = False
) -> list[Accrued]:
    """Settle the unbilled days on trial, and add what is owed on billed ones. Raises RefusedError with the cause.

    Days before the contract's earliest bill are left alone, as in billing: another system may have billed them.
    `is_reviewed` says that it is known to be owed no correction.
    """
    booked = {number: _booked(contract, billed, balance, placements) for number, billed in contract.billed.items()}
    standing = [billed for billed in contract.all_bills if billed.invoice.period.last <= balance.day]
    standing = [billed for billed in standing if billed.invoice.issued_on <= balance.issued_by]
    billed_days = [each.invoice.period for each in standing if not each.is_one_off]
    if isinstance(contract, AbridgedContract) and contract.past:
        billed_days.append(contract.past.days)
    items = list(_unbilled(contract, book, balance, billed_days))
    items += _uninvoiced(contract, book, balance, {each.invoice.period.start for each in standing if each.is_one_off})
    if is_reviewed and all(billed.current.net == booked[billed.number][0] for billed in standing):
        fresh = {billed.number: billed.current for billed in standing}
    else:
        reviews = review_bills(_without_later_bills(contract, balance.on), book, balance.on, requested=False)
        fresh = {review.billed.number: review.fresh.bill for review in reviews}
    for number, billed in contract.billed.items():
        net, kwh = booked[number]
        # A cancelled bill should have left nothing, since its days are settled anew.
        right = fresh[number] if billed in standing else Bill(period=billed.invoice.period, inputs={})
        if right.net != net:
            items.append(
                Accrued(billed.invoice.period, "correction", right.kwh - kwh, right.net - net, right.provisional)
            )
    return items


def advances_held(contract: Contract, rates: VatRates, balance: BalanceDay, placements: Placements) -> Decimal:
    """Return the advances that the books of the balance day hold, because no bill has deducted them by then."""
    # All advances of a settled past are deducted or released.
    later = contract.after_past() if isinstance(contract, AbridgedContract) else contract
    entries = supply_entries(later, rates, placements, balance.on)
    day = balance.day
    booked = (each for each in entries if each.day <= day and (each.issued_on or day) <= max(balance.issued_by, day))
    return balances_of(booked).advances


def _without_later_bills(contract: Contract, on: Date) -> Contract:
    """Return a view of a contract without the bills of later days, whose readings may not have been known yet."""
    view = copy(contract)
    view.billed = {number: billed for number, billed in contract.billed.items() if billed.invoice.issued_on <= on}
    return view


def _unbilled(contract: Contract, book: PriceBook, balance: BalanceDay, billed: list[Period]) -> Iterator[Accrued]:
    facts = evolve(facts_known_by(contract, balance.on), advances=(), estimate=True)
    life = facts.supply.period
    start = max(life.start, contract.first_billed_day or life.start)
    stop = min(life.stop, day_after(balance.day))
    for period in Period(start, stop).without(billed) if start < stop else ():
        bill = settle(facts, book, period).bill
        facts = with_ends_fixed(facts, bill.ends)
        yield Accrued(period, _method_of(bill), bill.kwh, bill.net, bill.provisional)


def _uninvoiced(contract: Contract, book: PriceBook, balance: BalanceDay, invoiced: set[Date]) -> Iterator[Accrued]:
    """Yield the one-off charges up to the balance day whose own invoice is not in the books."""
    days = {charge.day for charge in contract.charges.current(balance.on).values() if charge.own_invoice}
    for day in sorted(day for day in days - invoiced if day <= balance.day):
        facts = evolve(facts_known_by(contract, balance.on), one_off=True)
        bill = settle(facts, book, Period.inclusive(day, day)).bill
        yield Accrued(bill.period, "charge", bill.kwh, bill.net, bill.provisional)


def _method_of(bill: Bill) -> Method:
    if bill.closes_estimated:
        return "estimated"
    return "interpolated" if any(meter.closing.is_derived for meter in bill.meters) else "read"


def _booked(
    contract: Contract, billed: BilledPeriod, balance: BalanceDay, placements: Placements
) -> tuple[Decimal, Decimal]:
    """Return the net amount and the heat that a bill and its sequels have put into the books by the balance day."""
    invoices = [*billed.invoices, *([billed.cancellation] if billed.cancellation else [])]
    shares = [
        share
        for invoice in invoices
        if invoice.issued_on <= balance.issued_by
        for share in shares_of(contract, invoice, placements)
        if share.day <= balance.day
    ]
    is_void = not shares or shares[-1].sign < 0
    return euros(share.sign * share.source.net for share in shares), Decimal(0) if is_void else shares[
        -1
    ].source.bill.kwh
