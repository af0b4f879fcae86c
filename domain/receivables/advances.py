"""Planning the next period's advances (§ 25 AVBFernwärmeV)."""

from decimal import Decimal
from fractions import Fraction
from typing import get_args

from attrs import evolve
from pendulum import Date

from waermekonto.domain.billing.holds import heat_over
from waermekonto.domain.contracts.contract import Contract
from waermekonto.domain.kernel.amounts import euros, rounded
from waermekonto.domain.kernel.days import Period
from waermekonto.domain.kernel.errors import Place, RefusedError
from waermekonto.domain.kernel.recording import Recording
from waermekonto.domain.kernel.streams import CommandStamp
from waermekonto.domain.kernel.units import Water
from waermekonto.domain.receivables.account import account_of
from waermekonto.domain.settings import Settings
from waermekonto.domain.settlement.bill import Bill
from waermekonto.domain.settlement.settle import weights_of
from waermekonto.domain.settlement.supposed_year import supposed_year
from waermekonto.domain.supply.payments import AdvancePlan, Payment
from waermekonto.domain.tariffs.prices import PriceBook

_DAYS_OF_NOTICE = 17
"""Two weeks after receipt (§ 27 Abs. 1), and three days in the post."""
_PLANNED = Place("plan")


def draft_plan(contract: Contract, book: PriceBook, settings: Settings, on: Date, kwh: Decimal | None) -> AdvancePlan:
    """Price a year like the last billed one at the prices of today, and divide it into whole euros."""
    facts = contract.facts_known_by(on)
    standing = [(billed.number, bill) for billed in contract.bills if (bill := billed.standing_on(on)) and bill.meters]
    start = standing[-1][1].period.stop if standing else facts.supply.start
    earliest = max(start, on.add(days=_DAYS_OF_NOTICE))
    first_due = earliest.replace(day=settings.due_day).add(months=int(earliest.day > settings.due_day))
    if first_due not in facts.supply.period:
        raise RefusedError(f"The contract ends on {facts.supply.end}, before an advance would be due.")
    year, price_day = Period(start, start.add(years=1)), max(on, start)
    bills = [bill for _, bill in standing]
    if kwh is None:
        weights = weights_of(book.clause_on(facts.terms_on(price_day).tariff_id, price_day))
        heat, covered = heat_over(Period(start.subtract(years=1), start), bills, weights)
        if not covered:
            raise RefusedError("No bill shows the contract's consumption yet. Name a comparable one with --kwh.")
        kwh = rounded(heat / covered * weights.of(year), 0)
    water = {medium: _water(bills, year, medium) for medium in get_args(Water)}
    gross = supposed_year(facts, book, year, price_day, {"heat": kwh, **water}).gross
    return AdvancePlan(
        known_on=on,
        source=_PLANNED,
        first_due=first_due,
        instalments=settings.instalments,
        amount=euros([rounded(max(Fraction(gross), Fraction()) / settings.instalments, 0)]),
        expected_kwh=kwh,
        expected_gross=gross,
        after_bill=standing[-1][0] if standing else None,
    )


def record_plan(contract: Contract, plan: AdvancePlan, recording: Recording) -> None:
    """Record a plan, and set a credit against its first advance (§ 25 Abs. 3). What is left is to be refunded."""
    new = recording.new_facts(
        contract.plans,
        [plan],
        describe_conflict=lambda row, rival: (
            f"the plan from {row.first_due} is {row.instalments} × {row.amount} here, "
            f"but {rival.instalments} × {rival.amount} before"
        ),
    )
    if not new:
        return
    on = recording.stamp.on
    if recording.replace:
        _withdraw_unbegun(contract, new[0], recording.stamp)
    contract.plan(new[0], recording.stamp)
    if plan.first_due < on or not contract.is_known_by(on):
        return
    account = account_of(contract, on)
    first = next((each for each in account.instalments if each.due_on == plan.first_due), None)
    if (
        first
        and not any(each.offset for each in account.instalments)
        and (offset := min(-account.open, first.amount)) > 0
    ):
        credit = Payment(
            known_on=on, source=plan.source, day=on, amount=-offset, for_date=on, kind="bill", origin="offset"
        )
        advance = evolve(credit, amount=offset, for_date=plan.first_due, kind="advance")
        pair = [
            evolve(payment, id=name)
            for payment, name in zip((credit, advance), _offset_ids(contract, new[0]), strict=True)
        ]
        contract.receive([recording.admit(contract.payments, p, after=n) for n, p in enumerate(pair)], recording.stamp)


def _withdraw_unbegun(contract: Contract, plan: AdvancePlan, stamp: CommandStamp) -> None:
    """Take back the plans of which nothing is due yet, with the credit that was set against them."""
    unbegun = [old for old in contract.plans.known_by() if old.first_due > stamp.on and plan.expected_gross is not None]
    collected = contract.debits.current()
    for old in (old for old in unbegun if old.first_due not in collected):
        contract.withdraw(contract.plans, old, stamp)
        for payment in contract.payments.known_by():
            if payment.id in _offset_ids(contract, old):
                contract.withdraw(contract.payments, payment, stamp)


def _offset_ids(contract: Contract, plan: AdvancePlan) -> list[str]:
    return [f"offset {contract.name} {plan.serial}{half}" for half in "ab"]


def _water(bills: list[Bill], year: Period, medium: Water) -> Decimal:
    recent = [bill for bill in bills if bill.period.stop > year.start.subtract(years=1)]
    used = sum(Fraction(meter.used) for bill in recent for meter in bill.meters if meter.medium == medium)
    days = sum(bill.period.days for bill in recent)
    return rounded(Fraction(used) * year.days / days, 3) if days else Decimal(0)
