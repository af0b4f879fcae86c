"""The rows of an import of readings, kept small and quick to send to another process."""

from datetime import time
from decimal import Decimal
from typing import NamedTuple

from pendulum import Date

from waermekonto.domain.kernel.errors import Place
from waermekonto.domain.supply.meters import MeterUnit, Reading


class ReadingRow(NamedTuple):
    """A reading whose meter is not found yet. It is a flat tuple, because an import may have a million of them."""

    contract: str | None
    meter: str | None
    known_on: Date
    file: str
    line: int | None
    day: Date
    at: time | None
    value: Decimal
    unit: MeterUnit | None
    logged: bool = False
    """From a receiver's log, which also holds the neighbours' meters and far more values than are needed."""

    @property
    def source(self) -> Place:
        return Place(self.file, self.line)

    def reading(self, slot: int) -> Reading:
        """Return the row as a reading of the meter in a slot."""
        _, _, known_on, file, line, day, at, value, unit, _ = self
        return Reading(known_on=known_on, source=Place(file, line), day=day, at=at, value=value, unit=unit, meter=slot)
