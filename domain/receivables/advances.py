"""Planning the next period's advances (§ 25 AVBFernwärmeV)."""

from collections.abc import Sequence
from decimal import Decimal
from fractions import Fraction
from typing import get_args

from pendulum import Date

from waermekonto.domain.billing.holds import heat_over
from waermekonto.domain.contracts.contract import Contract
from waermekonto.domain.contracts.settling import facts_known_by
from waermekonto.domain.kernel.amounts import euros, rounded
from waermekonto.domain.kernel.days import Period
from waermekonto.domain.kernel.errors import Place, RefusedError
from waermekonto.domain.kernel.facts import ALWAYS
from waermekonto.domain.kernel.messages import Message
from waermekonto.domain.kernel.units import Medium, Water
from waermekonto.domain.receivables.arising import due_days
from waermekonto.domain.receivables.due_days import end_of_notice
from waermekonto.domain.settings import Settings
from waermekonto.domain.settlement.bill import Bill
from waermekonto.domain.settlement.settle import weights_of
from waermekonto.domain.settlement.supposed_year import Freezing, supposed_year
from waermekonto.domain.supply.facts import ContractFacts
from waermekonto.domain.supply.payments import AdvancePlan
from waermekonto.domain.tariffs.prices import Price, PriceBook

_PLANNED = Place("plan")


def draft_plan(
    contract: Contract, book: PriceBook, settings: Settings, on: Date, kwh: Decimal | None, freeze: Freezing
) -> tuple[AdvancePlan, tuple[Price, ...]]:
    """Price a year like the last billed one at today's prices. Return its plan in whole euros, and those prices."""
    facts = facts_known_by(contract, on)
    standing = metered_bills(contract, on)
    start = standing[-1][1].period.stop if standing else facts.supply.start
    first_due = _first_due(start, settings, on)
    if first_due not in facts.supply.period:
        raise RefusedError(Message("advances.ends-before", end=facts.supply.end))
    year = Period(start, start.add(years=1))
    price_day = max(on, start)
    used = expected_use(facts, [bill for _, bill in standing], book, year, price_day, kwh)
    supposed = supposed_year(facts, book, year, price_day, used, freeze)
    gross = supposed.bill.gross
    plan = AdvancePlan(
        known_on=on,
        source=_PLANNED,
        first_due=first_due,
        instalments=settings.instalments,
        amount=euros([rounded(max(Fraction(gross), Fraction()) / settings.instalments, 0)]),
        expected_kwh=used["heat"],
        expected_gross=gross,
        after_bill=standing[-1][0] if standing else None,
        priced_on=price_day,
    )
    return plan, supposed.prices


def metered_bills(contract: Contract, on: Date) -> list[tuple[str, Bill]]:
    """Return the bills that show a consumption, with their numbers, earliest period first."""
    return [(billed.number, bill) for billed in contract.bills if (bill := billed.standing_on(on)) and bill.meters]


def expected_use(
    facts: ContractFacts, bills: Sequence[Bill], book: PriceBook, year: Period, price_day: Date, kwh: Decimal | None
) -> dict[Medium, Decimal]:
    """Return what a year is expected to take of each medium: as the bills of the year before show, or `kwh` of heat."""
    if kwh is None:
        weights = weights_of(book.clause_on(facts.terms_on(price_day).tariff_id, price_day))
        heat, covered = heat_over(
            Period(year.start.subtract(years=1), year.start), bills, facts.use_before_start, weights
        )
        if not covered:
            raise RefusedError(Message("advances.no-consumption"))
        kwh = rounded(heat / covered * weights.of(year), 0)
    return {"heat": kwh, **{medium: _water(bills, year, medium) for medium in get_args(Water)}}


def why_unplanned(contract: Contract, settings: Settings, on: Date) -> Message | None:
    """Return why a run over all contracts gives this one no plan, if so."""
    if not contract.is_known_by(on) or not (contract.bills or contract.earlier_use.known_by(on)):
        return Message("advances.no-bill")
    facts = contract.metering_known_by(on)
    start = contract.bills[-1].invoice.period.stop if contract.bills else facts.supply.start
    if facts.supply.end and facts.supply.end < _first_due(start, settings, on):
        return Message("advances.ends", end=facts.supply.end)
    return Message("advances.quarterly") if facts.terms_on(on).cycle == "quarterly" else None


def why_not_anew(contract: Contract, on: Date) -> Message | None:
    """Return why a contract is planned only if the clerk insists, if so."""
    if not contract.is_known_by(on):
        return None
    billed_until = max((period.stop for period in contract.billed_periods), default=ALWAYS)
    supply = contract.supply_known_by(on)
    for billed in contract.heat_bills:
        if billed.cancellation and min(billed.invoice.period.stop, supply.period.stop) > max(
            billed_until, supply.start
        ):
            return Message("advances.awaits-bill", number=billed.number)
    if any(_is_for_now(plan, contract, billed_until, on) for plan in contract.plans.known_by(on)):
        return Message("advances.planned")
    return None


def _is_for_now(plan: AdvancePlan, contract: Contract, billed_until: Date, on: Date) -> bool:
    """A computed plan counts for the bill that it followed. An agreed one may be older than that bill."""
    while plan.adjusts:
        plan = contract.plans[plan.adjusts]
    standing = metered_bills(contract, on)
    if plan.expected_gross is not None:
        return plan.after_bill == (standing[-1][0] if standing else None)
    since = contract.invoices[standing[-1][0]].issued_on if standing else ALWAYS
    return plan.first_due >= billed_until and (plan.known_on >= since or due_days(plan)[-1] >= end_of_notice(on))


def _first_due(start: Date, settings: Settings, on: Date) -> Date:
    earliest = max(start, end_of_notice(on))
    return earliest.replace(day=settings.due_day).add(months=int(earliest.day > settings.due_day))


def _water(bills: Sequence[Bill], year: Period, medium: Water) -> Decimal:
    recent = [bill for bill in bills if bill.period.stop > year.start.subtract(years=1)]
    used = sum(Fraction(meter.used) for bill in recent for meter in bill.meters if meter.medium == medium)
    days = sum(bill.period.days for bill in recent)
    return rounded(Fraction(used) * year.days / days, 3) if days else Decimal(0)
