"""The meters of some contracts, for a list on which their readings are typed."""

from collections.abc import Sequence

from attrs import frozen

from waermekonto.application import arguments
from waermekonto.application.context import Context
from waermekonto.application.queries.metering import ReadingWithUse, readings_with_use
from waermekonto.application.queries.search import addressee_on
from waermekonto.application.use_case import use_case
from waermekonto.domain.contracts.contract import Contract
from waermekonto.domain.contracts.customer import Addressee, Customer
from waermekonto.domain.supply.meters import Meter


@frozen
class ListedMeter:
    """A meter with its readings, of which the first is its start reading."""

    contract: str
    addressee: Addressee | None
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
    customers = context.store.load_all(Customer, names)
    listed = []
    for name in names:
        contract = contracts[name]
        if not contract.is_known_by(on):
            continue
        facts = contract.metering_known_by(on)
        if any(facts.supply.end == period.last for period in contract.billed_periods):
            continue
        readings = list(readings_with_use(facts))
        addressee = addressee_on(customers[name], on)
        listed += [
            ListedMeter(name, addressee, meter, [each for each in readings if each.meter.slot == meter.slot])
            for meter in sorted(facts.meters, key=lambda meter: meter.slot)
            if meter.last_day is None
        ]
    return listed
