"""The use cases that answer a dispute. None of them records anything."""

from collections.abc import Mapping, Sequence
from decimal import Decimal

from attrs import field, frozen
from eventsourcing.persistence import StoredEvent
from pendulum import Date

from waermekonto.application import arguments, results
from waermekonto.application.arguments import Day
from waermekonto.application.context import Context
from waermekonto.application.disputes.compare import compare as comparison_of
from waermekonto.application.disputes.explain import explain as explanation_of
from waermekonto.application.disputes.history import history as history_of
from waermekonto.application.disputes.replay import replay as replay_of
from waermekonto.application.disputes.simulate import simulate as simulation_of
from waermekonto.application.ports.readers import Source
from waermekonto.application.use_case import use_case
from waermekonto.domain.contracts.contract import Contract
from waermekonto.domain.kernel.errors import InputError, UsageError
from waermekonto.domain.kernel.messages import Message
from waermekonto.domain.settlement.scenario import Scenario


@frozen
class ExplainInvoice:
    """The request for the steps behind an invoice."""

    number: str
    on: Day | None = field(default=None, kw_only=True)


@use_case(ExplainInvoice)
def explain(context: Context, request: ExplainInvoice) -> results.Explanation:
    """Return each line of an invoice as a tree, down to its sources."""
    return explanation_of(context.store, arguments.name(request.number, "number"), context.day(request.on))


@frozen
class CompareInvoices:
    """The request for why two invoices differ."""

    first: str
    second: str
    on: Day | None = field(default=None, kw_only=True)


@use_case(CompareInvoices)
def compare(context: Context, request: CompareInvoices) -> results.Comparison:
    """Split the difference between two invoices into consumption, each price and VAT."""
    first = arguments.name(request.first, "number")
    second = arguments.name(request.second, "number")
    return comparison_of(context.store, first, second, context.day(request.on))


@frozen
class ShowHistory:
    """The request for a contract's timeline."""

    contract: str
    on: Day | None = field(default=None, kw_only=True)


@use_case(ShowHistory)
def history(context: Context, request: ShowHistory) -> list[results.HistoryEntry]:
    """Return a contract's facts and invoices, by the day on which they became known."""
    return history_of(context.store, arguments.name(request.contract, "contract"), context.day(request.on))


@frozen
class ReplayInvoice:
    """The request to settle an invoice again."""

    number: str
    on: Day | None = field(default=None, kw_only=True)


@use_case(ReplayInvoice)
def replay(context: Context, request: ReplayInvoice) -> results.Replay:
    """Settle an invoice again under its own rules, with what was known on a day; by default, on its own."""
    number = arguments.name(request.number, "number")
    return replay_of(context.store, number, None if request.on is None else context.day(request.on))


@frozen
class Simulate:
    """The request to settle under supposed facts."""

    contract: str | None = None
    tariff: str | None = field(default=None, kw_only=True)
    clauses: Sequence[Source] = field(default=(), kw_only=True)
    index_values: Mapping[str, Decimal | str] | None = field(default=None, kw_only=True)
    readings: Mapping[Day, Decimal | str] | None = field(default=None, kw_only=True)
    freeze: Mapping[str, Day] | None = field(default=None, kw_only=True)
    ceiling: Mapping[str, Day] | None = field(default=None, kw_only=True)
    first_day: Day | None = field(default=None, kw_only=True)
    last_day: Day | None = field(default=None, kw_only=True)
    on: Day | None = field(default=None, kw_only=True)


@use_case(Simulate)
def simulate(context: Context, request: Simulate) -> results.Simulation:
    """Settle one contract's bills, or a whole tariff's, under other facts, and record nothing.

    The keys of `index_values` are `SERIES:PERIOD` or `SERIES:PERIOD@BASE_YEAR`; those of `freeze` and `ceiling`
    are price ids, or `*` for all. Under a ceiling, a lower price that was billed stands.
    """
    if (request.contract is None) == (request.tariff is None):
        raise UsageError(Message("simulation.contract-or-tariff"))
    if request.readings and request.contract is None:
        raise UsageError(Message("simulation.reading-without-contract"))
    if not (request.clauses or request.index_values or request.readings or request.freeze or request.ceiling):
        raise UsageError(Message("simulation.nothing-supposed"))
    on = context.day(request.on)
    scenario = _scenario(context, request, on)
    within = None
    if request.first_day is not None or request.last_day is not None:
        within = arguments.days(request.first_day, request.last_day)
    contract = arguments.optional_name(request.contract, "contract")
    tariff = arguments.optional_name(request.tariff, "tariff")
    return simulation_of(context.store, contract, tariff, scenario, within, on)


def _scenario(context: Context, request: Simulate, on: Date) -> Scenario:
    parsed = context.readers.clauses(request.clauses, on)
    if parsed.faults:
        raise InputError(parsed.faults)
    return Scenario(
        clauses=parsed.rows,
        values=[arguments.supposed_value(key, value) for key, value in (request.index_values or {}).items()],
        readings={
            arguments.day(day, "reading"): arguments.number(value, "reading")
            for day, value in (request.readings or {}).items()
        },
        frozen_on={price: arguments.day(since, "freeze") for price, since in (request.freeze or {}).items()},
        ceiling_on={price: arguments.day(since, "ceiling") for price, since in (request.ceiling or {}).items()},
    )


@frozen
class ExportContract:
    """The request for what a dispute file holds."""

    contract: str


@frozen
class ContractEvents:
    """A contract's whole stream, as it is stored."""

    contract: str
    events: Sequence[StoredEvent]


@use_case(ExportContract)
def contract_events(context: Context, request: ExportContract) -> ContractEvents:
    """Return a contract's stored events, from which each of its invoices can be recomputed."""
    contract = context.store.require(Contract, arguments.name(request.contract, "contract"))
    return ContractEvents(contract.name, context.store.recorder.select_streams([contract.id]))
