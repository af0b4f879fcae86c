"""The meters of some contracts, for a list on which their readings are typed."""

from collections.abc import Sequence

from attrs import frozen

from waermekonto.application import arguments
from waermekonto.application.context import Context
from waermekonto.application.projections.projecting import meters_in_use
from waermekonto.application.projections.reading import cells_of
from waermekonto.application.projections.rows import METERS, MeterRow
from waermekonto.application.queries.metering import ReadingWithUse, readings_with_use
from waermekonto.application.use_case import use_case
from waermekonto.domain.contracts.contract import Contract
from waermekonto.domain.supply.meters import Meter


@frozen
class ListedMeter:
    """A meter with its readings, of which the first is its start reading."""

    contract: str
    meter: Meter
    readings: Sequence[ReadingWithUse]


@frozen
class ListMetersToRead:
    """The request for the meters of some contracts."""

    contracts: Sequence[str]


@use_case(ListMetersToRead)
def meters_to_read(context: Context, request: ListMetersToRead) -> list[ListedMeter]:
    """Return the meters that are installed, but for those of a contract that has ended and is billed."""
    on = context.today()
    names = [arguments.name(name, "contract") for name in request.contracts]
    contracts = context.store.load_all(Contract, names)
    listed = []
    for name in names:
        contract = contracts[name]
        if not contract.is_known_by(on):
            continue
        facts = contract.metering_known_by(on)
        readings = list(readings_with_use(facts))
        listed += [
            ListedMeter(name, meter, [each for each in readings if each.meter.slot == meter.slot])
            for meter in meters_in_use(contract, facts)
        ]
    return listed


@use_case(ListMetersToRead)
def listed_meters(context: Context, request: ListMetersToRead) -> list[MeterRow]:
    """Return the same meters from the projection, which the page of their contracts has caught up."""
    rows = map(METERS.read, cells_of(context, METERS, request.contracts))
    return sorted(rows, key=lambda row: (request.contracts.index(row.contract), row.slot))
