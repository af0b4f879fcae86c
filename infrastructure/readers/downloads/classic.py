"""The classic GENESIS table, in which a value is described by its row's labels, its column's and the titles."""

import re
from collections.abc import Iterator, Sequence

from attrs import Factory, define

from waermekonto.domain.kernel.errors import Fault, Place, fault_at
from waermekonto.infrastructure.readers.downloads import labels
from waermekonto.infrastructure.readers.downloads.frame import AGAIN, TABLE_LINE, Path, frame_of
from waermekonto.infrastructure.readers.downloads.times import When, when
from waermekonto.infrastructure.readers.downloads.values import Figure, Subject
from waermekonto.infrastructure.readers.grids import Grid

TABLE_NAME = re.compile(r"(?<![0-9])([0-9]{5})-[0-9]{4}(?![0-9])")
_PLAIN_CODE = re.compile(r"[A-Z]*[0-9]+[A-Z0-9]*")
_CAPTION = re.compile(r"jahre?|monate?|quartale?|years?|months?|quarters?|bundesländer|länder", re.IGNORECASE)


@define
class _Said:
    """What the labels of one row, one column or the titles say."""

    years: set[str] = Factory(set)
    parts: set[str] = Factory(set)
    bases: set[int] = Factory(set)
    keys: list[str] = Factory(list)
    words: list[str] = Factory(list)
    measures: list[str] = Factory(list)
    has_unit: bool = False
    is_rate: bool = False
    is_total: bool = False


def figures(name: str, grid: Grid, faults: list[Fault], warnings: list[str]) -> Iterator[Figure]:
    frame = frame_of(grid)
    if not frame.complete:
        warnings.append(f"{name}: the table's closing lines are missing. Check that the file was not cut short.")
    named = [*map(TABLE_LINE.match, frame.titles), TABLE_NAME.search(grid.sheet or ""), TABLE_NAME.search(name)]
    statistic = next((match[1] for match in named if match), None)
    titles = _titles(frame.titles)
    columns = [(column, _said(column.path)) for column in frame.columns]
    rows = [(row, _said(row.path)) for row in frame.rows]
    in_parts = any(said.parts for _, said in (*columns, *rows))
    for row, across in rows:
        place = Place(name, row.line)
        try:
            for column, down in columns:
                if across.is_rate or down.is_rate or (titles.is_rate and not across.bases and not down.bases):
                    continue
                if column.position >= len(row.cells):
                    raise ValueError(f"the row ends before its last value. {AGAIN}")
                flag = row.cells[column.flag] if column.flag and column.flag < len(row.cells) else ""
                period, base = _period(across, down, titles, in_parts=in_parts), _base(across, down, titles)
                subject = _subject(statistic, across, down, titles)
                yield Figure(place, subject, period, row.cells[column.position], str(flag), base)
        except ValueError as error:
            faults.append(fault_at(place, str(error)))


def _titles(titles: Sequence[str]) -> _Said:
    said = _Said()
    for title in titles:
        said.bases |= labels.base_years(title)
        if when(title) or labels.region(title) or labels.CODE.match(title):
            _take(said, title)
    # The last title with a unit names the measure; those above it only describe the table.
    said.is_rate = any(labels.is_rate(title) for title in titles if title.endswith(")") or title == titles[-1])
    return said


def _said(path: Path) -> _Said:
    said = _Said()
    filled = [label for label in path if label]
    names_a_code = False
    for label, following in zip(filled, [*filled[1:], ""], strict=True):
        if names_a_code and not (when(label) or labels.CODE.match(label) or labels.base_years(label)):
            names_a_code = False
            said.is_rate |= labels.is_rate(label)
            continue
        is_plain_code = bool(_PLAIN_CODE.fullmatch(label) and following and not when(label))
        names_a_code = is_plain_code or bool(labels.CODE.fullmatch(label)) or label == "DG"
        if is_plain_code:
            said.keys.append(label.zfill(2))
        else:
            _take(said, label)
    return said


def _take(said: _Said, label: str) -> None:
    if time := when(label):
        said.years.update(filter(None, [time.year]))
        said.parts.update(filter(None, [time.part]))
    elif code := labels.CODE.match(label):
        said.keys.append(code[0])
        said.bases |= labels.base_years(label)
    elif labels.is_rate(label):
        said.is_rate = True
    elif bases := labels.base_years(label):
        said.bases |= bases
        if measure := labels.without_base(label) or (said.words and said.words.pop()):
            said.measures.append(measure)
    elif region := labels.region(label):
        said.keys.append(region)
    elif labels.is_total(label):
        said.is_total = True
    elif not labels.is_germany(label) and not _CAPTION.fullmatch(label):
        said.has_unit |= labels.is_unit(label)
        said.words.append(label)


def _period(across: _Said, down: _Said, titles: _Said, *, in_parts: bool) -> str:
    years = across.years | down.years or titles.years
    parts = across.parts | down.parts or titles.parts
    if len(years) > 1 or len(parts) > 1:
        raise ValueError(f"the labels of a value name several periods. {AGAIN}")
    if in_parts and not parts and not (across.is_total or down.is_total):
        raise ValueError(f"a value has no month or quarter that can be read, though others have. {AGAIN}")
    return When(min(years, default=None), min(parts, default=None)).period


def _base(across: _Said, down: _Said, titles: _Said) -> int | None:
    bases = across.bases | down.bases or (set() if across.has_unit or down.has_unit else titles.bases)
    if len(bases) > 1:
        years = " and ".join(map(str, sorted(bases)))
        raise ValueError(f"the table gives a value the base years {years}. Download it as flat CSV.")
    return min(bases, default=None)


def _subject(statistic: str | None, across: _Said, down: _Said, titles: _Said) -> Subject:
    keys = (*titles.keys, *across.keys, *down.keys)
    words, measures = (*across.words, *down.words), (*across.measures, *down.measures)
    if any(labels.CODE.match(key) for key in keys):
        return Subject(statistic, keys, (*words, *measures))
    return Subject(statistic, (*keys, *words), measures)
