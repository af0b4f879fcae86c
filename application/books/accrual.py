"""The unbilled heat on a balance day."""

from collections.abc import Iterator, Sequence
from decimal import Decimal
from functools import partial

from attrs import frozen
from pendulum import Date

from waermekonto.application import arguments, results
from waermekonto.application.arguments import Day
from waermekonto.application.books.rows import bookkeeping_on, vat_rates_on
from waermekonto.application.books.surveys import ReportRequest
from waermekonto.application.context import Context
from waermekonto.application.ports.bookkeeping import Sheet
from waermekonto.application.shortcuts.accruing import reviewed_accounts
from waermekonto.application.shortcuts.reference_data import ReferenceData
from waermekonto.application.shortcuts.reviewed_marks import owed_nothing
from waermekonto.application.storage.store import Store, batches
from waermekonto.application.use_case import use_case
from waermekonto.application.wording import german_books
from waermekonto.application.wording.wording import Wording
from waermekonto.domain.books.accrual import BalanceDay, accrued, advances_held
from waermekonto.domain.books.charts import chart_of
from waermekonto.domain.books.closing import Books
from waermekonto.domain.contracts.contract import Contract
from waermekonto.domain.kernel.amounts import euros
from waermekonto.domain.kernel.errors import RefusedError
from waermekonto.domain.kernel.messages import Message
from waermekonto.domain.tariffs.prices import PriceBook
from waermekonto.domain.vat import VatRates

_MOST_NAMED = 10

_Answer = results.AccruedContract | results.Notice | str


@frozen
class ShowAccrual(ReportRequest):
    """The request for the heat that was supplied by a day, and is not in that day's books."""

    day: Day


@use_case(ShowAccrual)
def accrual(context: Context, request: ShowAccrual) -> results.Accrual:
    """Settle each contract's unbilled days on trial, and add the corrections that are owed. Nothing is recorded."""
    day = arguments.day(request.day, "date")
    chart = chart_of(bookkeeping_on(context.store, context.day(request.on)))
    task = partial(_value_part, day=day, on=context.day(request.on))
    parts = list(batches(context.store.names(Contract)))
    answers = [each for part in context.executor(request.workers)(context.store, task, parts) for each in part]
    contracts = tuple(each for each in answers if isinstance(each, results.AccruedContract))
    begun_elsewhere = [each for each in answers if isinstance(each, str)]
    warning = Message("books.days-before-first-bill", count=len(begun_elsewhere), first=begun_elsewhere[:_MOST_NAMED])
    result = results.Accrual(
        day=day,
        net=euros(each.net for each in contracts),
        kwh=sum((each.kwh for each in contracts), Decimal(0)),
        advances=euros(each.advances for each in contracts),
        debit=chart.account("unbilled"),
        credit=chart.account("revenue"),
        contracts=contracts,
        refused=tuple(each for each in answers if isinstance(each, results.Notice)),
        warnings=(warning,) if begun_elsewhere else (),
    )
    if request.out:
        context.writers.write_workbook(request.out, _sheets(result))
    return result


def _value_part(store: Store, names: Sequence[str], *, day: Date, on: Date) -> list[_Answer]:
    books = store.load(Books, Books.NAME)
    balance = BalanceDay(day=day, on=on, issued_by=min(books.closed_on(day) or on, on))
    abridged = reviewed_accounts(store, names, balance, books)
    others = store.load_all(Contract, (name for name in names if name not in abridged))
    whole = {name: contract for name, contract in others.items() if contract.is_known_by(on)}
    contracts = {**whole, **abridged}
    reference_data = ReferenceData.for_contracts(store, contracts.values())
    reviewed = abridged.keys() | owed_nothing(store, list(whole.values()), reference_data, on)
    value = partial(_value, prices=reference_data.on(on), rates=vat_rates_on(store, on), balance=balance, books=books)
    return [
        each for name in names if name in contracts for each in value(contracts[name], is_reviewed=name in reviewed)
    ]


def _value(
    contract: Contract, *, prices: PriceBook, rates: VatRates, balance: BalanceDay, books: Books, is_reviewed: bool
) -> Iterator[_Answer]:
    """Yield a contract's value or why it has none, and its name if days before its first bill are left out."""
    placements = books.placements(contract.name, balance.on)
    try:
        items = accrued(contract, prices, balance, placements, is_reviewed=is_reviewed)
    except RefusedError as error:
        yield results.Notice(contract.name, error.message)
        return
    start = contract.supply_known_by(balance.on).start
    if start <= balance.day and start < (contract.first_billed_day or start):
        yield contract.name
    advances = advances_held(contract, rates, balance, placements)
    parts = tuple(
        results.AccruedDays(
            first_day=item.period.start,
            last_day=item.period.last,
            method=item.method,
            kwh=item.kwh,
            net=item.net,
            provisional=item.provisional,
        )
        for item in items
    )
    if parts or advances:
        kwh = sum((part.kwh for part in parts), Decimal(0))
        net = euros(part.net for part in parts)
        yield results.AccruedContract(contract=contract.name, kwh=kwh, net=net, advances=advances, parts=parts)


def _sheets(result: results.Accrual) -> list[Sheet]:
    contracts = [(each.contract, each.kwh, each.net, each.advances) for each in result.contracts]
    parts = [
        (
            c.contract,
            p.first_day,
            p.last_day,
            german_books.METHODS[p.method],
            "ja" if p.provisional else "nein",
            p.kwh,
            p.net,
        )
        for c in result.contracts
        for p in c.parts
    ]
    total = [(result.day, result.kwh, result.net, str(result.debit), str(result.credit), result.advances)]
    return [
        Sheet("Abgrenzung", ("Stichtag", "kWh", "Netto €", "Soll", "Haben", "Abschläge brutto €"), total),
        Sheet("Verträge", ("Vertrag", "kWh", "Netto €", "Abschläge brutto €"), contracts),
        Sheet("Einzelposten", ("Vertrag", "Von", "Bis", "Verfahren", "Vorläufige Preise", "kWh", "Netto €"), parts),
        Sheet(
            "Nicht bewertet",
            ("Vertrag", "Grund"),
            [(each.contract, Wording("de")(each.reason)) for each in result.refused],
        ),
    ]
