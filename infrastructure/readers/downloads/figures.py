"""From the figures of a download to its values."""

import re
from collections.abc import Iterable
from decimal import Decimal

from waermekonto.application import spellings
from waermekonto.application.spellings import Cell, DecimalMark
from waermekonto.domain.kernel.errors import Fault, Place, fault_at
from waermekonto.domain.kernel.messages import Message
from waermekonto.infrastructure.readers.downloads.values import DownloadValue, Figure

_SIGNS = frozenset({"...", "…", ".", "-", "–", "—", "x", "X", "/"})
_FINAL = frozenset({"", "e", "r"})
_PROVISIONAL = frozenset({"p", "v", "s"})
FLAGS = _FINAL | _PROVISIONAL | {"()"}
_FLAGGED = re.compile(r"(?P<number>.*[0-9]) ?(?P<flag>[eprsv])|\((?P<limited>.*[0-9])\)")


def is_sign(cell: Cell) -> bool:
    """Whether a cell says that there is no value. None of these signs is a zero."""
    return cell in _SIGNS


def split_flag(cell: Cell) -> tuple[Cell, str]:
    """Return a cell's number, and the flag that shares the cell with it."""
    if not isinstance(cell, str):
        return cell, ""
    if match := _FLAGGED.fullmatch(cell):
        return spellings.bare_number(match["number"] or match["limited"]), match["flag"] or "()"
    return spellings.bare_number(cell), ""


def is_number(cell: Cell) -> bool:
    """Whether a cell holds a number, with or without a flag."""
    number = split_flag(cell)[0]
    return isinstance(number, Decimal) or (isinstance(number, str) and bool(spellings.marks_that_fit(number)))


def values_of(
    named: Iterable[tuple[str, Figure, DecimalMark | None]], faults: list[Fault], warnings: list[Message]
) -> list[DownloadValue]:
    """Read each figure as a value of the named series. A value that comes twice counts once."""
    values: dict[tuple[str, int | None, str], DownloadValue] = {}
    unusual_flags: dict[str, Place] = {}
    for series, figure, mark in named:
        if figure.cell == "" or is_sign(figure.cell):
            continue
        written, own_flag = split_flag(figure.cell)
        flags = {own_flag, "" if is_sign(figure.flag) else figure.flag.casefold()}
        try:
            number = spellings.number(written, mark)
        except ValueError as error:
            faults.append(
                fault_at(figure.place, Message("downloads.bad-value", series=series, period=figure.period, cause=error))
            )
            continue
        for flag in flags - _FINAL - _PROVISIONAL:
            unusual_flags.setdefault(flag, figure.place)
        value = DownloadValue(
            place=figure.place,
            series=series,
            period=figure.period,
            value=number,
            base_year=figure.base_year,
            provisional=bool(flags - _FINAL - {"()"}),
        )
        first = values.setdefault((series, value.base_year, value.period), value)
        if (first.value, first.provisional) != (value.value, value.provisional):
            faults.append(_conflict(first, value))
    warnings += (_flag_warning(flag, place) for flag, place in unusual_flags.items())
    return sorted(values.values(), key=lambda value: (value.series, value.period, value.base_year or 0))


def _conflict(first: DownloadValue, second: DownloadValue) -> Fault:
    here, there = (
        Message("downloads.provisional-value" if value.provisional else "downloads.final-value", value=value.value)
        for value in (second, first)
    )
    conflict = Message(
        "downloads.two-values", series=second.series, period=second.period, here=here, there=there, other=first.place
    )
    return fault_at(second.place, conflict)


def _flag_warning(flag: str, place: Place) -> Message:
    if flag == "()":
        return place.about(Message("downloads.limited-meaning"))
    return place.about(Message("downloads.unknown-flag", flag=flag[:20]))
