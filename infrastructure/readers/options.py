"""What a user can tell the readers."""

from collections.abc import Mapping

from attrs import Factory, frozen
from pendulum import Date

from waermekonto.application.spellings import DecimalMark


@frozen
class Options:
    on: Date
    today: Date
    decimal: DecimalMark | None = None
    series: str | None = None
    headers: Mapping[str, str] = Factory(dict)
    """The column that each foreign header means; an empty name leaves it out."""
    fill: Mapping[str, str] = Factory(dict)
    """Values for columns that the table lacks."""

    @property
    def latest_day(self) -> Date:
        """Nothing can have been read or paid after this day."""
        return max(self.on, self.today)
