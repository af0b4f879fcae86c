"""What a download holds."""

from decimal import Decimal

from attrs import field, frozen

from waermekonto.application.spellings import Cell
from waermekonto.domain.kernel.errors import Fault, Place
from waermekonto.domain.kernel.messages import Worded, all_worded


@frozen(kw_only=True)
class DownloadValue:
    """One value of a series, as a download gives it."""

    place: Place
    series: str
    period: str
    """In its stored spelling."""
    value: Decimal
    base_year: int | None
    provisional: bool


@frozen
class Download:
    """What was read from a download. One with faults has no values."""

    values: tuple[DownloadValue, ...] = ()
    faults: tuple[Fault, ...] = ()
    warnings: tuple[Worded, ...] = field(default=(), converter=all_worded)


@frozen
class Subject:
    """What a figure is about, as far as its file says."""

    statistic: str | None
    """The five digits of a Destatis statistic."""
    keys: tuple[str, ...]
    """Codes, regions and the like, which are always part of the series' name."""
    measure: tuple[str, ...] = ()
    """Part of the name only where it tells the series of a file apart."""


@frozen
class Figure:
    """A cell in a value's position, not yet read."""

    place: Place
    subject: Subject
    period: str
    cell: Cell
    flag: str
    base_year: int | None
