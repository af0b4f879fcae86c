"""A customer moves out."""

from collections.abc import Sequence

from attrs import evolve

from waermekonto.application.billing.orders import Order
from waermekonto.application.billing.running import run_one
from waermekonto.application.imports.handovers import warn_of_handovers
from waermekonto.application.imports.importing import PreparedImport, billed_and_changed, run_import
from waermekonto.application.imports.readings import ReadingRow, record_reading_rows
from waermekonto.application.ports.readers import Parsed
from waermekonto.application.results import RunResult
from waermekonto.application.storage.store import Store
from waermekonto.domain.contracts.agreements import ContractRow, record_agreements
from waermekonto.domain.contracts.contract import Contract
from waermekonto.domain.contracts.customer import Customer
from waermekonto.domain.kernel.recording import Recording
from waermekonto.domain.kernel.streams import CommandStamp


def move_out(
    store: Store,
    name: str,
    changes: Parsed[ContractRow],
    readings: Parsed[ReadingRow],
    stamp: CommandStamp,
    *,
    estimate: bool,
    release: bool,
    replace: bool,
) -> RunResult:
    """Record the end, a forwarding address and the last readings together, then bill what is left."""

    def decide(store: Store, rows: Sequence[ContractRow], recording: Recording) -> PreparedImport:
        contracts, customer = {name: store.require(Contract, name)}, store.load(Customer, name)
        record_agreements(contracts[name], customer, rows, recording)
        record_reading_rows(store, contracts, {}, readings.rows, recording)
        warn_of_handovers(store, contracts, recording)
        return PreparedImport([*contracts.values(), customer], billed_and_changed(contracts))

    recorded = run_import(
        store, evolve(changes, faults=[*changes.faults, *readings.faults]), decide, stamp, replace=replace
    )
    result = run_one(store, Order(command="settle", act=stamp, estimate=estimate, release=release), name)
    owed = [f"{name}: bill {number} is affected. Run `correct`." for number in recorded.affected_bills]
    return evolve(result, warnings=(*recorded.warnings, *owed, *result.warnings))
