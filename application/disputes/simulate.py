"""What would have been billed under other facts. Nothing is recorded."""

from collections.abc import Iterator, Sequence

from attrs import evolve, frozen
from pendulum import Date

from waermekonto.application.billing.affected import contracts_on
from waermekonto.application.results import Notice, SimulatedPeriod, Simulation
from waermekonto.application.results.views import invoice_view
from waermekonto.application.shortcuts.reference_data import ReferenceData
from waermekonto.application.storage.store import Store, batches
from waermekonto.domain.contracts.contract import Contract
from waermekonto.domain.contracts.customer import Customer
from waermekonto.domain.kernel.amounts import euros
from waermekonto.domain.kernel.days import Period
from waermekonto.domain.kernel.errors import RefusedError
from waermekonto.domain.settlement.bill import Bill
from waermekonto.domain.settlement.fixed_values import with_ends_fixed
from waermekonto.domain.settlement.invoice import Invoice
from waermekonto.domain.settlement.scenario import Scenario
from waermekonto.domain.settlement.settle import settle
from waermekonto.domain.tariffs.prices import PriceBook
from waermekonto.domain.tariffs.tariff import Tariff


@frozen
class _Pair:
    number: str | None
    actual: Bill
    simulated: Bill


def simulate(
    store: Store, contract: str | None, tariff: str | None, scenario: Scenario, within: Period | None, on: Date
) -> Simulation:
    """Settle each bill again and, if a period is named, its unbilled days by calendar year."""
    if contract is not None:
        names = [store.require(Contract, contract).name]
    else:
        names = sorted(contracts_on(store, [store.require(Tariff, str(tariff)).name]))
    periods, bills, refused, warnings = [], [], [], list[str]()
    for batch in batches(names):
        contracts = [each for each in store.load_all(Contract, batch).values() if contract or each.is_known_by(on)]
        series = {name for clause in scenario.clauses for name in clause.series}
        book = ReferenceData(store, {name for each in contracts for name in each.tariffs}, series).on(on)
        supposed = scenario.book(book.facts, tariff)
        for each in contracts:
            try:
                pairs = list(_pairs(each, book, supposed, scenario, within, on, warnings))
            except RefusedError as error:
                refused.append(Notice(each.name, str(error)))
                continue
            periods += [_view(each, pair, on) for pair in pairs]
            bills += [pair.simulated for pair in pairs]
    warnings += (
        map(str, scenario.unused(bills))
        if bills
        else ["There is no bill to simulate. Name unbilled days with --from and --to."]
    )
    return Simulation(
        periods=tuple(periods),
        difference_net=euros(period.difference_net for period in periods),
        difference_gross=euros(period.difference_gross for period in periods),
        refused=tuple(refused),
        warnings=tuple(warnings),
    )


def _periods(
    contract: Contract, life: Period, within: Period | None, on: Date
) -> Sequence[tuple[Period, str | None, Bill | None]]:
    standing = [(b.invoice.period, b.number, bill) for b in contract.billed.values() if (bill := b.standing_on(on))]
    if within is None:
        return sorted(standing, key=lambda entry: entry[0])
    days = within.overlap(life)
    unbilled = [year for gap in (days.without(p for p, _, _ in standing) if days else []) for year in gap.by_months(12)]
    found = [*(entry for entry in standing if entry[0].overlap(within)), *((year, None, None) for year in unbilled)]
    return sorted(found, key=lambda entry: entry[0])


def _pairs(
    contract: Contract,
    book: PriceBook,
    supposed: PriceBook,
    scenario: Scenario,
    within: Period | None,
    on: Date,
    warnings: list[str],
) -> Iterator[_Pair]:
    facts = evolve(contract.facts_known_by(on), advances=())
    changed = scenario.facts(facts)
    for period, number, invoiced in _periods(contract, facts.supply.period, within, on):
        estimate = number is not None and contract.billed[number].was_estimated
        facts, changed = evolve(facts, estimate=estimate), evolve(changed, estimate=estimate)
        fresh, simulated = settle(facts, book, period).bill, settle(changed, supposed, period).bill
        facts, changed = with_ends_fixed(facts, fresh.ends), with_ends_fixed(changed, simulated.ends)
        if invoiced and (owed := fresh.gross - invoiced.gross):
            warnings.append(f"{number} is owed a correction of {owed} anyway, and the difference includes it.")
        yield _Pair(number, invoiced or fresh, simulated)


def _view(contract: Contract, pair: _Pair, on: Date) -> SimulatedPeriod:
    draft = Invoice(kind="bill", period=pair.simulated.period, issued_on=on, bill=pair.simulated)
    return SimulatedPeriod(
        contract=contract.name,
        bill=pair.number,
        actual_net=pair.actual.net,
        actual_gross=pair.actual.gross,
        simulated=invoice_view(draft, contract, Customer.replayed(contract.name), on),
        difference_net=pair.simulated.net - pair.actual.net,
        difference_gross=pair.simulated.gross - pair.actual.gross,
    )
