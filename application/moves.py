"""A customer moves out."""

from collections.abc import Sequence

from attrs import evolve

from waermekonto.application.imports.handovers import warn_of_handovers
from waermekonto.application.imports.importing import Decided, Parsed, billed_and_changed, run_import
from waermekonto.application.imports.readings import ReadingRow, record_reading_rows
from waermekonto.application.results import RunResult
from waermekonto.application.runs.orders import Order
from waermekonto.application.runs.running import run_one
from waermekonto.application.store import Store
from waermekonto.domain.contracts.agreements import ContractRow, record_agreements
from waermekonto.domain.contracts.contract import Contract
from waermekonto.domain.contracts.customer import Customer
from waermekonto.domain.intake import Intake
from waermekonto.domain.streams import Act


def move_out(
    store: Store,
    name: str,
    changes: Parsed[ContractRow],
    readings: Parsed[ReadingRow],
    act: Act,
    *,
    estimate: bool,
    release: bool,
    replace: bool,
) -> RunResult:
    """Record the end, a forwarding address and the last readings together, then bill what is left."""

    def decide(store: Store, rows: Sequence[ContractRow], intake: Intake) -> Decided:
        contracts, customer = {name: store.require(Contract, name)}, store.load(Customer, name)
        record_agreements(contracts[name], customer, rows, intake)
        record_reading_rows(store, contracts, {}, readings.rows, intake)
        warn_of_handovers(store, contracts, intake)
        return Decided([*contracts.values(), customer], billed_and_changed(contracts))

    recorded = run_import(
        store, evolve(changes, faults=[*changes.faults, *readings.faults]), decide, act, replace=replace
    )
    result = run_one(store, Order(command="settle", act=act, estimate=estimate, release=release), name)
    owed = [f"{name}: bill {number} is affected. Run `correct`." for number in recorded.affected_bills]
    return evolve(result, warnings=(*recorded.warnings, *owed, *result.warnings))
