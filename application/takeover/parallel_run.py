"""The parallel run: settling the old system's bills again. It issues nothing, and records nothing."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from decimal import Decimal
from functools import partial
from typing import get_args

from attrs import Factory, evolve, field, frozen
from pendulum import Date

from waermekonto.application import arguments, results
from waermekonto.application.arguments import Day
from waermekonto.application.context import Context
from waermekonto.application.ports.readers import Options, Source
from waermekonto.application.shortcuts.reference_data import ReferenceData
from waermekonto.application.spellings import DecimalMark
from waermekonto.application.storage.store import Store, batches
from waermekonto.application.takeover.old_files import Case, OldFiles
from waermekonto.application.use_case import use_case
from waermekonto.domain.contracts.contract import Contract
from waermekonto.domain.contracts.settling import facts_known_by
from waermekonto.domain.kernel.amounts import ZERO_EUROS, euros
from waermekonto.domain.kernel.days import Period
from waermekonto.domain.kernel.errors import RefusedError
from waermekonto.domain.kernel.messages import Message, say
from waermekonto.domain.settlement.settle import settle
from waermekonto.domain.takeover.old_year import before_start
from waermekonto.domain.takeover.verdicts import PASSING, Finding, OldBill, Verdict, judged
from waermekonto.domain.tariffs.prices import PriceBook


@frozen(kw_only=True)
class RunInParallel:
    """The request to compare a table of the old system's bills with what is settled here."""

    file: Source = field(kw_only=False)
    lines: Source | None = None
    """The lines of those bills, by which a difference in price, split or days is told."""
    readings: Source | None = None
    """Readings from before the contracts' starts. By default the consumption that was taken over stands in."""
    payments: Source | None = None
    """The advances for those days. Without them, what the old bills deducted is not checked."""
    decimal: DecimalMark | None = None
    workers: int | None = None
    on: Day | None = None


@use_case(RunInParallel)
def parallel_run(context: Context, request: RunInParallel) -> results.ParallelRun:
    """Settle each bill of the old system again, and give each difference its verdict."""
    on = context.day(request.on)
    if request.decimal:
        arguments.one_of(request.decimal, ("comma", "point"), "decimal")
    files = OldFiles(context, Options(on, context.today(), request.decimal))
    cases = files.cases(request.file, lines=request.lines, readings=request.readings, payments=request.payments)
    periods = [bill.period for case in cases for bill in case.bills]
    if not periods:
        raise RefusedError(Message("takeover.no-old-bills"))
    span = Period(min(period.start for period in periods), max(period.stop for period in periods))
    executor = context.executor(request.workers)
    parts = list(executor(context.store, partial(_compare, span=span, on=on), list(batches(cases))))
    unknown = sorted({price for part in parts for price in part.unknown_prices})
    warnings = [say("takeover.unknown-price", tariff=tariff, price=price) for tariff, price in unknown]
    compared = sorted(
        (bill for part in parts for bill in part.bills),
        key=lambda bill: (-abs(bill.difference), -abs(bill.due_difference), bill.contract),
    )
    return results.ParallelRun(
        passed=all(bill.verdict in PASSING or bill.accepted for bill in compared),
        contracts=tuple(compared),
        totals=tuple(_totals(compared)),
        warnings=(*files.warnings, *warnings),
    )


@frozen
class _Compared:
    bills: list[results.ComparedBill] = Factory(list)
    unknown_prices: set[tuple[str, str]] = Factory(set)
    """The tariff and price id of each old line that has no counterpart in the bill here."""


def _compare(store: Store, cases: Sequence[Case], span: Period, on: Date) -> _Compared:
    loaded = store.load_all(Contract, (case.contract for case in cases))
    contracts = {name: contract for name, contract in loaded.items() if contract.is_known_by(on)}
    book = ReferenceData.for_contracts(store, contracts.values()).on(on)
    compared = _Compared()
    for case in cases:
        contract = contracts.get(case.contract)
        for old in case.bills:
            if contract:
                compared.bills.append(_settled_again(contract, case, old, book, on, compared.unknown_prices))
            else:
                compared.bills.append(_view(case.contract, None, old, Finding("missing", Message("takeover.only-old"))))
        if contract and not case.bills and _was_supplied(contract, span, on):
            tariff = contract.metering_known_by(on).terms_on(span.last).tariff_id
            compared.bills.append(_view(case.contract, tariff, None, Finding("missing", Message("takeover.only-here"))))
    return compared


def _was_supplied(contract: Contract, span: Period, on: Date) -> bool:
    supply = contract.supply_known_by(on)
    began = min([supply.began, *(use.first_day for use in contract.earlier_use.known_by(on))])
    return began < span.stop and span.start < supply.period.stop


def _settled_again(
    contract: Contract, case: Case, old: OldBill, book: PriceBook, on: Date, unknown_prices: set[tuple[str, str]]
) -> results.ComparedBill:
    facts = facts_known_by(contract, on)
    tariff = facts.terms_on(old.period.last).tariff_id
    advances = case.advances
    days = old.period
    try:
        if days.stop <= facts.supply.start:
            facts, days = before_start(facts, days, case.readings)
        elif advances is None:
            recorded = [payment for payment in contract.payments.known_by(on) if payment.kind == "advance"]
            advances = [evolve(each, for_date=facts.supply.nearest_day(each.for_date)) for each in recorded]
        bill = settle(facts, book, days).bill
        if not bill.meters:
            raise RefusedError(Message("billing.outside-contract", period=days))
    except RefusedError as error:
        return _view(contract.name, tariff, old, Finding("missing", error.message))
    here = {line.price for line in bill.lines}
    unknown_prices.update((tariff, line.price) for line in old.lines if line.price not in here)
    paid = old.paid if advances is None else euros(each.amount for each in advances if each.for_date in old.period)
    return _view(contract.name, tariff, old, judged(old, bill, paid), bill.net, bill.gross - paid)


def _view(
    name: str,
    tariff: str | None,
    old: OldBill | None,
    finding: Finding,
    net: Decimal = ZERO_EUROS,
    due: Decimal = ZERO_EUROS,
) -> results.ComparedBill:
    return results.ComparedBill(
        contract=name,
        tariff=tariff,
        first_day=old.period.start if old else None,
        last_day=old.period.last if old else None,
        verdict=finding.verdict,
        difference=net - old.net if old else net,
        due_difference=due - old.due if old else due,
        accepted=old.accepted if old else None,
        notes=(finding.note,) if finding.note else (),
    )


def _totals(compared: Sequence[results.ComparedBill]) -> Iterator[results.VerdictTotal]:
    groups = defaultdict(list)
    for bill in compared:
        groups[bill.verdict, bill.tariff].append(bill.difference)
    for verdict, tariff in sorted(groups, key=lambda key: (get_args(Verdict).index(key[0]), key[1] or "")):
        differences = groups[verdict, tariff]
        yield results.VerdictTotal(
            verdict=verdict,
            tariff=tariff,
            count=len(differences),
            difference=euros(differences),
            absolute=euros(map(abs, differences)),
        )
