"""Checking a tariff against its printed price sheet and its index values."""

from decimal import Decimal

from attrs import field, frozen

from waermekonto.application import arguments
from waermekonto.application.arguments import Day
from waermekonto.application.context import Context
from waermekonto.application.ports.readers import PrintedRow, Source
from waermekonto.application.results import PrintedPrice, TariffCheck
from waermekonto.application.shortcuts.reference_data import ReferenceData
from waermekonto.application.tariffs.prices import contract_facts, price_for, summed_price
from waermekonto.application.use_case import use_case
from waermekonto.domain.kernel.errors import InputError, RefusedError
from waermekonto.domain.kernel.messages import Message, Worded, suggestion, worded
from waermekonto.domain.supply.facts import ContractFacts
from waermekonto.domain.tariffs.doubts import doubts_about, likely_typos
from waermekonto.domain.tariffs.prices import Price, PriceBook
from waermekonto.domain.tariffs.tariff import Tariff


@frozen
class CheckTariff:
    """A request to check a tariff and, if one is given, a table of its printed prices."""

    tariff: str
    printed: Source | None = field(default=None, kw_only=True)
    contract: str | None = field(default=None, kw_only=True)
    on: Day | None = field(default=None, kw_only=True)


@use_case(CheckTariff)
def check(context: Context, request: CheckTariff) -> TariffCheck:
    """Compare a table of printed prices with the clause, and list doubts about the tariff."""
    on = context.day(request.on)
    tariff = arguments.name(request.tariff, "tariff")
    contract = arguments.optional_name(request.contract, "contract")
    context.store.require(Tariff, tariff)
    printed = context.readers.printed_prices(request.printed or None, on, context.today())
    if printed.faults:
        raise InputError(printed.faults)
    reference_data = ReferenceData(context.store, [tariff])
    book = reference_data.on(on)
    facts = contract_facts(context.store, contract, tariff, on)
    warnings: list[Message | str] = [
        *printed.warnings,
        *doubts_about(tariff, book, on),
        *likely_typos(tariff, book, reference_data.settings),
    ]
    compared: list[PrintedPrice] = []
    for row in printed.rows:
        try:
            price = _price(book, tariff, row, facts)
            rate = book.vat.on(row.day).rate
            computed = {"net": price.without_vat(rate), "gross": price.gross(rate)}
        except RefusedError as error:
            compared += _side_by_side(row, {}, worded(error.message))
            continue
        compared += _side_by_side(row, computed, None)
        if price.provisional:
            warnings.append(row.place.about(Message("tariffs.printed-price-provisional", price=row.price, day=row.day)))
    return TariffCheck(
        tariff=tariff,
        compared=len(compared),
        mismatches=tuple(figure for figure in compared if figure.printed != figure.computed),
        warnings=warnings,
    )


def _side_by_side(row: PrintedRow, computed: dict[str, Decimal], reason: Worded | None) -> list[PrintedPrice]:
    return [
        PrintedPrice(
            source=str(row.place),
            day=row.day,
            id=row.price,
            tier=row.tier,
            figure="net" if figure == "net" else "gross",
            printed=value,
            computed=computed.get(figure),
            reason=reason,
        )
        for figure, value in row.figures.items()
    ]


def _price(book: PriceBook, tariff: str, row: PrintedRow, facts: ContractFacts | None) -> Price:
    clause = book.clause_on(tariff, row.day)
    if row.price not in clause.rules:
        raise RefusedError(
            Message("tariffs.no-such-price", price=row.price, suggestion=suggestion(row.price, clause.rules))
        )
    rule = clause.rules[row.price]
    for tier in rule.tiers:
        if tier.number == row.tier:
            return price_for(book, clause, rule, tier, row.day, facts)
    if row.tier is None and (summed := next(summed_price(book, clause, rule, row.day, facts), None)):
        return summed
    if rule.tier_by:
        raise RefusedError(Message("tariffs.no-such-tier", price=rule.id, tiers=len(rule.tiers)))
    raise RefusedError(Message("tariffs.price-without-tiers", price=rule.id))
