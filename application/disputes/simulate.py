"""What would have been billed under other facts. Nothing is recorded."""

from collections.abc import Iterator

from attrs import evolve, frozen
from pendulum import Date

from waermekonto.application.billing.affected import contracts_on
from waermekonto.application.results import Notice, SimulatedPeriod, Simulation
from waermekonto.application.results.views import invoice_view
from waermekonto.application.shortcuts.reference_data import ReferenceData
from waermekonto.application.storage.store import Store, batches
from waermekonto.domain.billing.relief import changes_a_braked_price
from waermekonto.domain.contracts.contract import Contract
from waermekonto.domain.contracts.customer import Customer
from waermekonto.domain.contracts.settling import facts_known_by
from waermekonto.domain.kernel.amounts import euros
from waermekonto.domain.kernel.days import Period
from waermekonto.domain.kernel.errors import RefusedError
from waermekonto.domain.kernel.messages import Message
from waermekonto.domain.settlement.bill import Bill
from waermekonto.domain.settlement.fixed_values import with_ends_fixed
from waermekonto.domain.settlement.invoice import Invoice
from waermekonto.domain.settlement.scenario import Scenario
from waermekonto.domain.settlement.settle import settle
from waermekonto.domain.supply.facts import ContractFacts
from waermekonto.domain.tariffs.prices import PriceBook
from waermekonto.domain.tariffs.tariff import Tariff


@frozen
class _Days:
    """A period to simulate, with its bill as that stands, if it has one."""

    period: Period
    number: str | None = None
    bill: Bill | None = None


@frozen
class _Pair:
    """A period as it is, and as it would be."""

    number: str | None
    actual: Bill
    simulated: Bill


def simulate(
    store: Store, contract: str | None, tariff: str | None, scenario: Scenario, within: Period | None, on: Date
) -> Simulation:
    """Settle each bill again and, if a period is named, its unbilled days by calendar year.

    Like a correction, a simulation uses the newest rules.
    """
    if contract is not None:
        names = [store.require(Contract, contract).name]
    else:
        names = sorted(contracts_on(store, [store.require(Tariff, str(tariff)).name]))
    periods: list[SimulatedPeriod] = []
    bills: list[Bill] = []
    refused: list[Notice] = []
    warnings: list[Message] = []
    touches_relief = False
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
            touches_relief |= any(changes_a_braked_price(pair.actual, pair.simulated) for pair in pairs)
    if touches_relief:
        warnings.append(Message("guards.relief-not-recomputed"))
    if bills:
        warnings += scenario.unused(bills)
    else:
        warnings.append(Message("simulation.no-bill"))
    return Simulation(
        periods=tuple(periods),
        difference_net=euros(period.difference_net for period in periods),
        difference_gross=euros(period.difference_gross for period in periods),
        refused=tuple(refused),
        warnings=tuple(warnings),
    )


def _periods(contract: Contract, facts: ContractFacts, within: Period | None, on: Date) -> list[_Days]:
    """Return the periods to simulate, earliest first."""
    found = []
    for billed in contract.heat_bills:
        bill = billed.standing_on(on)
        if bill and (within is None or billed.invoice.period.overlap(within)):
            found.append(_Days(billed.invoice.period, billed.number, bill))
    days = within.overlap(facts.supply.period) if within else None
    gaps = days.without(entry.period for entry in found) if days else []
    for gap in gaps:
        turns = facts.years.turns(gap.start.year, gap.stop.year)
        found += map(_Days, gap.split(turn.first_day for turn in turns))
    return sorted(found, key=lambda entry: entry.period)


def _pairs(
    contract: Contract,
    book: PriceBook,
    supposed: PriceBook,
    scenario: Scenario,
    within: Period | None,
    on: Date,
    warnings: list[Message],
) -> Iterator[_Pair]:
    facts = evolve(facts_known_by(contract, on), advances=())
    changed = scenario.facts(facts)
    for days in _periods(contract, facts, within, on):
        estimate = days.number is not None and contract.billed[days.number].was_estimated
        fresh = settle(evolve(facts, estimate=estimate), book, days.period).bill
        simulated = settle(evolve(changed, estimate=estimate), supposed, days.period).bill
        facts = with_ends_fixed(facts, fresh.ends)
        changed = with_ends_fixed(changed, simulated.ends)
        actual = days.bill or fresh
        if fresh.gross != actual.gross:
            owed = fresh.gross - actual.gross
            warnings.append(Message("simulation.correction-owed", number=days.number, amount=owed))
        yield _Pair(days.number, actual, simulated)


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
