"""A tariff's comparison prices for three standard customers."""

from collections.abc import Mapping, Sequence
from decimal import Decimal

from attrs import field, frozen

from waermekonto.application import arguments
from waermekonto.application.arguments import Day
from waermekonto.application.context import Context
from waermekonto.application.results import StandardCase, StandardCases
from waermekonto.application.shortcuts.reference_data import ReferenceData
from waermekonto.application.use_case import use_case
from waermekonto.domain.kernel.errors import RefusedError, UsageError
from waermekonto.domain.kernel.messages import Message, suggestion
from waermekonto.domain.settlement.standard_cases import CASES, PricedCase, priced, sizes_to_give
from waermekonto.domain.tariffs.clause import Clause
from waermekonto.domain.tariffs.tariff import Tariff


@frozen
class PriceStandardCases:
    """A request for a tariff's comparison prices on a day."""

    tariff: str
    day: Day = field(kw_only=True)
    sizes: Mapping[str, Sequence[Decimal | str]] | None = field(default=None, kw_only=True)
    on: Day | None = field(default=None, kw_only=True)


@use_case(PriceStandardCases)
def standard_cases(context: Context, request: PriceStandardCases) -> StandardCases:
    """Price a year of a house, a block of flats and a business, at the prices and VAT of one day.

    Where the tariff goes by flow, area or a size of its own, `sizes` has that size's three values.
    """
    tariff = arguments.name(request.tariff, "tariff")
    day = arguments.day(request.day, "day")
    context.store.require(Tariff, tariff)
    book = ReferenceData(context.store, [tariff]).on(context.day(request.on))
    clause = book.clause_on(tariff, day)
    sizes = {name: _three_values(name, values, clause) for name, values in (request.sizes or {}).items()}
    cases = []
    for position, case in enumerate(CASES):
        own = {name: values[position] for name, values in sizes.items()}
        try:
            cases.append(_view(priced(case, book, clause, day, own)))
        except RefusedError as error:
            lacking = [name for name in sizes_needed(clause) if name not in sizes]
            if lacking:
                raise RefusedError(Message("standard_cases.sizes-needed", tariff=tariff, sizes=lacking)) from None
            raise RefusedError(error.message.within(Message("standard_cases.of-case", kw=case.kw))) from None
    return StandardCases(tariff=tariff, day=day, cases=tuple(cases))


def sizes_needed(clause: Clause) -> list[str]:
    """Return the sizes without which a tariff cannot price the standard customers."""
    billed = (rule for rule in clause.prices.values() if not rule.is_one_off)
    used = {size for rule in billed for size in clause.needs[rule.id].line_sizes}
    return [name for name in sizes_to_give(clause) if name in used and clause.size(name).default is None]


def _three_values(name: str, values: Sequence[Decimal | str], clause: Clause) -> list[Decimal]:
    known = sizes_to_give(clause)
    if name not in known:
        raise UsageError(Message("standard_cases.unknown-size", name=name, suggestion=suggestion(name, known)))
    numbers = [arguments.number(value, name) for value in values] if isinstance(values, list | tuple) else []
    if len(numbers) != len(CASES) or min(numbers) < 0:
        raise UsageError(Message("standard_cases.three-values", name=name))
    return numbers


def _view(each: PricedCase) -> StandardCase:
    return StandardCase(
        name=each.case.name,
        kw=each.case.kw,
        kwh=each.case.kwh,
        net=each.bill.net,
        gross=each.bill.gross,
        ct_per_kwh=each.ct_per_kwh,
        provisional=each.bill.provisional,
    )
