"""Telling which layout a download has, and reading it."""

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress

from attrs import frozen

from waermekonto.application.spellings import DecimalMark
from waermekonto.domain.kernel.errors import Fault, Place
from waermekonto.domain.kernel.messages import Message, say
from waermekonto.infrastructure.readers import columns
from waermekonto.infrastructure.readers.archives import unpacked
from waermekonto.infrastructure.readers.downloads import bundesbank, classic, flat
from waermekonto.infrastructure.readers.downloads.figures import split_flag, values_of
from waermekonto.infrastructure.readers.downloads.frame import TABLE_LINE
from waermekonto.infrastructure.readers.downloads.naming import names_of
from waermekonto.infrastructure.readers.downloads.times import read_time
from waermekonto.infrastructure.readers.downloads.values import Download, Figure
from waermekonto.infrastructure.readers.files import File, UnreadableError
from waermekonto.infrastructure.readers.grids import Grid, GridRow, grids, is_workbook
from waermekonto.infrastructure.readers.sniffing import decimal_mark, glimpse, peeked
from waermekonto.infrastructure.readers.tables import folded

_TRACES = re.compile(
    rb"statisti(?:cs|k).?code|tab(?:elle|le):|statistisches bundesamt|federal statistical|bb[a-z0-9]{2,5}\.\w", re.I
)
_COPYRIGHT = re.compile(r"(?:.{1,2}|\(C\).{0,12}) ?(?:Statistisches Bundesamt|Federal Statistical Office)")


@frozen
class _Table:
    """A table of a download, with its layout and its first rows."""

    name: str
    layout: str
    top: Sequence[GridRow]
    grid: Grid

    def figures(self, faults: list[Fault], warnings: list[Message]) -> Iterator[Figure]:
        if self.layout == "flat":
            return flat.figures(self.name, self.grid, faults)
        read = bundesbank.figures if self.layout == "bundesbank" else classic.figures
        return read(self.name, self.grid, faults, warnings)

    @property
    def usual_mark(self) -> DecimalMark:
        if self.layout == "bundesbank":
            return bundesbank.usual_mark(self.top)
        return "point" if self.grid.delimiter == "," else "comma"


def read_download(file: File, *, series: str | None = None, decimal: DecimalMark | None = None) -> Download | None:
    """Read a download of Destatis or the Bundesbank. Return None for any other file.

    `series` renames the only series of a file, or picks one of several by its code.
    """
    faults: list[Fault] = []
    warnings: list[Message] = []
    try:
        tables = _tables(file, warnings)
        if not tables:
            return None
        figures = [pair for table in tables for pair in _figures(table, decimal, faults, warnings)]
        if not figures and not faults:
            raise UnreadableError(say("downloads.only-rates"))
        subjects = dict.fromkeys(figure.subject for figure, _ in figures)
        names = names_of(subjects, series, file.name, warnings) if figures else {}
    except UnreadableError as error:
        return Download((), (*faults, error.fault_in(file.name)), tuple(warnings))
    named = ((names[figure.subject], figure, mark) for figure, mark in figures if figure.subject in names)
    values = values_of(named, faults, warnings)
    if not values and not faults:
        warnings.append(Place(file.name).about(Message("downloads.only-signs")))
    return Download(() if faults else tuple(values), tuple(faults), tuple(warnings))


def _figures(
    table: _Table, decimal: DecimalMark | None, faults: list[Fault], warnings: list[Message]
) -> list[tuple[Figure, DecimalMark | None]]:
    try:
        figures = list(table.figures(faults, warnings))
    except UnreadableError as error:
        faults.append(error.fault_in(table.name))
        return []
    mark = decimal or decimal_mark((split_flag(figure.cell)[0] for figure in figures), table.usual_mark)
    return [(figure, mark) for figure in figures]


def _tables(file: File, warnings: list[Message]) -> list[_Table]:
    tables = []
    for member in unpacked(file):
        found = _tables_in(member, warnings)
        tables += found
        if not found:
            warnings.append(Place(member.name).about(Message("downloads.archive-member-skipped")))
    return tables


def _tables_in(file: File, warnings: list[Message]) -> list[_Table]:
    if not is_workbook(file) and not _TRACES.search(glimpse(file)):
        return []
    try:
        candidates = [peeked(grid) for grid in grids(file)]
    except UnreadableError:
        return []
    if not is_workbook(file):
        if any(_has_our_header(top) for top, _ in candidates):
            return []
        candidates = [max(candidates, key=lambda candidate: _fit(candidate[0]))]
    tables = []
    for top, grid in candidates:
        name = f"{file.name} sheet {grid.sheet}" if len(candidates) > 1 else file.name
        if table := _recognised(name, top, grid):
            tables.append(table)
        elif top and len(candidates) > 1:
            warnings.append(Place(name).about(Message("downloads.sheet-skipped")))
    return tables


def _fit(top: Sequence[GridRow]) -> tuple[bool, int]:
    """Rate a way to split a CSV. Only the right delimiter brings out a header, or years and months as cells."""
    has_header = any(flat.is_header(row) or bundesbank.is_header(row) for _, row in top)
    return has_header, sum(read_time(cell) is not None for _, row in top if len(row) > 1 for cell in row[:50])


def _has_our_header(top: Sequence[GridRow]) -> bool:
    required = [{folded(word) for word in (c.name, *c.synonyms.split(","))} for c in columns.INDEX if c.required]
    return any(all(words.intersection(map(folded, row)) for words in required) for _, row in top)


def _recognised(name: str, top: Sequence[GridRow], grid: Grid) -> _Table | None:
    if any(flat.is_header(row) for _, row in top):
        return _Table(name, "flat", top, grid)
    if any(bundesbank.is_header(row) for _, row in top):
        return _Table(name, "bundesbank", top, grid)
    if _has_our_header(top):
        return None
    if any(TABLE_LINE.match(str(row[0])) for _, row in top) or classic.TABLE_NAME.fullmatch(grid.sheet or ""):
        return _Table(name, "classic", top, grid)
    # A workbook saved as CSV loses the table's number with the sheet's name, and is known by its closing lines.
    rows: list[GridRow] = []
    with suppress(UnreadableError):
        rows.extend(grid.rows)
    ends = [str(row[0]) for _, row in rows[-100:]]
    if any(end.startswith("_____") for end in ends) and any(map(_COPYRIGHT.match, ends)):
        return _Table(name, "classic", top, Grid(iter(rows), grid.delimiter, grid.sheet))
    return None
