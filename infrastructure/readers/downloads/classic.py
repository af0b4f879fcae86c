"""The classic GENESIS table, in which a value is described by its row's labels, its column's and the titles."""

import re
from collections.abc import Iterator, Sequence

from attrs import Factory, define

from waermekonto.domain.kernel.errors import Fault, Place, fault_at
from waermekonto.domain.kernel.messages import Message, say
from waermekonto.infrastructure.readers.downloads import labels
from waermekonto.infrastructure.readers.downloads.frame import TABLE_LINE, LabelPath, frame_of
from waermekonto.infrastructure.readers.downloads.times import TimeLabel, read_time
from waermekonto.infrastructure.readers.downloads.values import Figure, Subject
from waermekonto.infrastructure.readers.grids import Grid

TABLE_NAME = re.compile(r"(?<![0-9])([0-9]{5})-[0-9]{4}(?![0-9])")
_PLAIN_CODE = re.compile(r"[A-Z]*[0-9]+[A-Z0-9]*")
_CAPTION = re.compile(r"jahre?|monate?|quartale?|years?|months?|quarters?|bundesländer|länder", re.IGNORECASE)


@define
class _Meaning:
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


def figures(name: str, grid: Grid, faults: list[Fault], warnings: list[Message]) -> Iterator[Figure]:
    """Yield each cell that is no rate of change, and note what is wrong with the table."""
    frame = frame_of(grid)
    if not frame.complete:
        warnings.append(Place(name).about(Message("downloads.closing-lines-missing")))
    named = [*map(TABLE_LINE.match, frame.titles), TABLE_NAME.search(grid.sheet or ""), TABLE_NAME.search(name)]
    statistic = next((match[1] for match in named if match), None)
    titles = _titles(frame.titles)
    columns = [(column, _meaning_of(column.path)) for column in frame.columns]
    rows = [(row, _meaning_of(row.path)) for row in frame.rows]
    in_parts = any(meaning.parts for _, meaning in (*columns, *rows))
    for row, across in rows:
        place = Place(name, row.line)
        try:
            for column, down in columns:
                if across.is_rate or down.is_rate or (titles.is_rate and not across.bases and not down.bases):
                    continue
                if column.position >= len(row.cells):
                    raise ValueError(say("downloads.row-ends-early"))
                flag = row.cells[column.flag] if column.flag and column.flag < len(row.cells) else ""
                period = _period(across, down, titles, in_parts=in_parts)
                base = _base(across, down, titles)
                subject = _subject(statistic, across, down, titles)
                yield Figure(place, subject, period, row.cells[column.position], str(flag), base)
        except ValueError as error:
            faults.append(fault_at(place, str(error)))


def _titles(titles: Sequence[str]) -> _Meaning:
    meaning = _Meaning()
    for title in titles:
        meaning.bases |= labels.base_years(title)
        if read_time(title) or labels.region(title) or labels.CODE.match(title):
            _add_label(meaning, title)
    # The last title with a unit names the measure; those above it only describe the table.
    meaning.is_rate = any(labels.is_rate(title) for title in titles if title.endswith(")") or title == titles[-1])
    return meaning


def _meaning_of(path: LabelPath) -> _Meaning:
    meaning = _Meaning()
    filled = [label for label in path if label]
    names_a_code = False
    for label, following in zip(filled, [*filled[1:], ""], strict=True):
        if names_a_code and not (read_time(label) or labels.CODE.match(label) or labels.base_years(label)):
            names_a_code = False
            meaning.is_rate |= labels.is_rate(label)
            continue
        is_plain_code = bool(_PLAIN_CODE.fullmatch(label) and following and not read_time(label))
        names_a_code = is_plain_code or bool(labels.CODE.fullmatch(label)) or label == "DG"
        if is_plain_code:
            meaning.keys.append(label.zfill(2))
        else:
            _add_label(meaning, label)
    return meaning


def _add_label(meaning: _Meaning, label: str) -> None:
    if time := read_time(label):
        meaning.years.update(filter(None, [time.year]))
        meaning.parts.update(filter(None, [time.part]))
    elif code := labels.CODE.match(label):
        meaning.keys.append(code[0])
        meaning.bases |= labels.base_years(label)
    elif labels.is_rate(label):
        meaning.is_rate = True
    elif bases := labels.base_years(label):
        meaning.bases |= bases
        if measure := labels.without_base(label):
            meaning.measures.append(measure)
        elif meaning.words:
            # A bare "2020=100" is the unit of the label before it.
            meaning.measures.append(meaning.words.pop())
    elif region := labels.region(label):
        meaning.keys.append(region)
    elif labels.is_total(label):
        meaning.is_total = True
    elif not labels.is_germany(label) and not _CAPTION.fullmatch(label):
        meaning.has_unit |= labels.is_unit(label)
        meaning.words.append(label)


def _period(across: _Meaning, down: _Meaning, titles: _Meaning, *, in_parts: bool) -> str:
    years = across.years | down.years or titles.years
    parts = across.parts | down.parts or titles.parts
    if len(years) > 1 or len(parts) > 1:
        raise ValueError(say("downloads.several-periods"))
    if in_parts and not parts and not (across.is_total or down.is_total):
        raise ValueError(say("downloads.no-month-or-quarter"))
    return TimeLabel(min(years, default=None), min(parts, default=None)).period


def _base(across: _Meaning, down: _Meaning, titles: _Meaning) -> int | None:
    bases = across.bases | down.bases or (set() if across.has_unit or down.has_unit else titles.bases)
    if len(bases) > 1:
        raise ValueError(say("downloads.several-base-years", years=sorted(bases)))
    return min(bases, default=None)


def _subject(statistic: str | None, across: _Meaning, down: _Meaning, titles: _Meaning) -> Subject:
    keys = (*titles.keys, *across.keys, *down.keys)
    words = (*across.words, *down.words)
    measures = (*across.measures, *down.measures)
    if any(labels.CODE.match(key) for key in keys):
        return Subject(statistic, keys, (*words, *measures))
    return Subject(statistic, (*keys, *words), measures)
