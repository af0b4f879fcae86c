"""Checking a tariff against its printed price sheet and its index values."""

from collections.abc import Iterator
from decimal import Decimal

from attrs import frozen
from pendulum import Date

from waermekonto.application.ports.readers import Parsed
from waermekonto.application.results import PrintedPrice, TariffCheck
from waermekonto.application.shortcuts.reference_data import ReferenceData
from waermekonto.application.storage.store import Store
from waermekonto.application.tariffs.prices import contract_facts, price_for
from waermekonto.domain.kernel.errors import InputError, Place, RefusedError
from waermekonto.domain.kernel.messages import suggestion
from waermekonto.domain.supply.facts import ContractFacts
from waermekonto.domain.tariffs.doubts import doubts_about
from waermekonto.domain.tariffs.prices import Price, PriceBook
from waermekonto.domain.tariffs.tariff import Tariff


@frozen
class PrintedRow:
    place: Place
    day: Date
    price: str
    tier: int | None
    figures: dict[str, Decimal]
    """`net`, `gross` or both."""


def check_tariff(store: Store, tariff: str, printed: Parsed[PrintedRow], contract: str | None, on: Date) -> TariffCheck:
    store.require(Tariff, tariff)
    if printed.faults:
        raise InputError(printed.faults)
    book, facts = ReferenceData(store, [tariff]).on(on), contract_facts(store, contract, tariff, on)
    warnings = [*printed.warnings, *doubts_about(tariff, book, on)]
    compared = [found for row in printed.rows for found in _compare(book, tariff, row, facts, warnings)]
    return TariffCheck(
        tariff=tariff,
        compared=len(compared),
        mismatches=tuple(found for found in compared if found.printed != found.computed),
        warnings=tuple(warnings),
    )


def _compare(
    book: PriceBook, tariff: str, row: PrintedRow, facts: ContractFacts | None, warnings: list[str]
) -> Iterator[PrintedPrice]:
    try:
        price = _price(book, tariff, row, facts)
        computed, reason = {"net": price.net, "gross": price.gross(book.vat.on(row.day).rate)}, None
        if price.provisional:
            warnings.append(f"{row.place}: price {row.price} on {row.day} still awaits index values.")
    except RefusedError as error:
        computed, reason = {}, str(error)
    for figure, value in row.figures.items():
        yield PrintedPrice(
            source=str(row.place),
            day=row.day,
            id=row.price,
            tier=row.tier,
            figure=figure,
            printed=value,
            computed=computed.get(figure),
            reason=reason,
        )


def _price(book: PriceBook, tariff: str, row: PrintedRow, facts: ContractFacts | None) -> Price:
    clause = book.clause_on(tariff, row.day)
    if row.price not in clause.prices:
        raise RefusedError(f"The tariff has no price {row.price}.{suggestion(row.price, clause.prices)}")
    rule = clause.prices[row.price]
    for tier in rule.tiers:
        if tier.number == row.tier:
            return price_for(book, clause, rule, tier, row.day, facts)
    raise RefusedError(f"Price {rule.id} has {f'tiers 1 to {len(rule.tiers)}' if rule.tier_by else 'no tiers'}.")
