"""Finding the meter of a contract that is meant."""

from typing import TYPE_CHECKING, Literal, get_args

from pendulum import Date

from waermekonto.domain.kernel.errors import RefusedError
from waermekonto.domain.kernel.messages import Message
from waermekonto.domain.kernel.units import Medium, Water
from waermekonto.domain.supply.meters import Meter, meter_key

if TYPE_CHECKING:
    from waermekonto.domain.contracts.contract import Contract


def meter_named(contract: "Contract", number: str) -> Meter | None:
    """Return the meter with a number, or else one whose number differs only in its leading zeros."""
    alike = [meter for meter in contract.meters.current().values() if meter_key(meter.number) == meter_key(number)]
    return next((meter for meter in alike if meter.number == number), alike[0] if alike else None)


def meter_on(contract: "Contract", day: Date, number: str | None, medium: Medium | Literal["water"]) -> Meter:
    """Return the meter with a number or, without a number, the only one that can be meant on a day."""
    meters = sorted(contract.meters.current().values(), key=lambda meter: meter.slot)
    if number is not None:
        if named := meter_named(contract, number):
            return named
        numbers = [meter.number for meter in meters]
        raise RefusedError(Message("meters.not-of-contract", contract=contract.name, meters=numbers, meter=number))
    start = contract.supply_known_by().start
    media = get_args(Water) if medium == "water" else (medium,)
    meters = [meter for meter in meters if meter.medium in media] or meters
    serving = [meter for meter in meters if max(day, start) in meter.period(start)] or meters[-1:]
    if len(serving) > 1:
        numbers = [meter.number for meter in serving]
        raise RefusedError(Message("meters.ambiguous", contract=contract.name, meters=numbers, day=day))
    return serving[0]
