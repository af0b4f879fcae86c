"""How a contract's copies of index values are written. Written in full, they would be most of a store."""

from collections.abc import Iterable, Iterator
from itertools import groupby
from typing import Any

from waermekonto.domain.indices.periods import IndexPeriod, PeriodKind, parse_period
from waermekonto.domain.kernel.days import day_at, month_label, month_of

Json = dict[str, Any]

_BLANK: Json = {"base_year": None, "provisional": False, "citation": None, "replaces": [], "line": None}
_COUNTED = ("serial", "line", "period")
"""In these columns, numbers, days or months that follow each other are written as `FIRST to LAST`."""
_SHORTEST_RUN = 3


def as_tables(publications: dict[str, list[Json]]) -> dict[str, Json]:
    """Return a table for each series: `all` has what its values share, and `each` a list for every other field."""
    return {series: _table([_flat(each) for each in values]) for series, values in publications.items()}


def from_tables(tables: dict[str, Json]) -> dict[str, list[Json]]:
    """Return the publications that `as_tables` was given."""
    return {series: [_nested(row) for row in _rows(table)] for series, table in tables.items()}


def _table(rows: list[Json]) -> Json:
    shared: Json = {}
    # The values are always listed one by one, so that they say how many there are.
    listed: Json = {"value": [row["value"] for row in rows]}
    for name in rows[0] if rows else ():
        cells = [row[name] for row in rows]
        if name == "value" or cells.count(cells[0]) < len(cells):
            listed[name] = list(_with_runs(cells)) if name in _COUNTED else cells
        elif name not in _BLANK or cells[0] != _BLANK[name]:
            shared[name] = cells[0]
    return {"all": shared, "each": listed}


def _rows(table: Json) -> list[Json]:
    columns = {name: _without_runs(cells) if name in _COUNTED else cells for name, cells in table["each"].items()}
    # A damaged run may be of any length, so no more of it is read than there are values.
    rows = zip(table["each"]["value"], *columns.values(), strict=True)
    return [_BLANK | table["all"] | dict(zip(columns, cells, strict=True)) for _, *cells in rows]


def _with_runs(cells: list[Any]) -> Iterator[Any]:
    def run_of(placed: tuple[int, Any]) -> int | None:
        position, cell = placed
        ordinal = _ordinal(cell)
        return None if ordinal is None else ordinal - position

    for run, members in groupby(enumerate(cells), key=run_of):
        following = [cell for _, cell in members]
        if run is None or len(following) < _SHORTEST_RUN:
            yield from following
        else:
            yield f"{following[0]} to {following[-1]}"


def _ordinal(cell: int | str | None) -> int | None:
    """Return a number as it is, the count of a day or a month, and None for anything else, such as a quarter."""
    if not isinstance(cell, str):
        return cell
    period = parse_period(cell)
    if period.kind is PeriodKind.QUOTE:
        return period.first.toordinal()
    return month_of(period.first) if period.kind is PeriodKind.MONTH else None


def _without_runs(cells: Iterable[Any]) -> Iterator[Any]:
    for cell in cells:
        first, _, last = str(cell).partition(" to ")
        if not last:
            yield cell
        elif first.isdigit():
            yield from range(int(first), int(last) + 1)
        else:
            yield from _periods(parse_period(first), parse_period(last))


def _periods(first: IndexPeriod, last: IndexPeriod) -> Iterator[str]:
    if first.kind is PeriodKind.MONTH:
        return map(month_label, range(month_of(first.first), month_of(last.first) + 1))
    return (day_at(day).isoformat() for day in range(first.first.toordinal(), last.first.toordinal() + 1))


def _flat(publication: Json) -> Json:
    return {name: value for name, value in publication.items() if name != "source"} | dict(publication["source"])


def _nested(row: Json) -> Json:
    source = {"file": row.pop("file"), "line": row.pop("line")}
    return row | {"source": source}
