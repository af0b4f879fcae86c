"""What a preview or a finished action shows: German text, figures, tables and links, ready to be printed."""

from collections.abc import Iterable, Sequence
from datetime import date
from decimal import Decimal

from attrs import frozen

from waermekonto.application.wording import german
from waermekonto.domain.kernel.days import as_day
from waermekonto.domain.kernel.messages import Message, Worded
from waermekonto.infrastructure.web.console.rendering import GERMAN, url
from waermekonto.infrastructure.web.shared.downloads import Download

MOST_ROWS = 200


@frozen
class Link:
    """A text that leads to a page."""

    text: str
    url: str


Cell = str | Link | Decimal | date | Message | None
"""A decimal is an amount in euros."""


def contract_link(name: str) -> Link:
    """Return the link to a contract's page."""
    return Link(name, url("/vertrag", nr=name))


def invoice_link(number: str) -> Link:
    """Return the link to an invoice's page."""
    return Link(number, url("/rechnung", nr=number))


def printed(cell: Cell) -> str:
    """Return a value as a page prints it."""
    match cell:
        case Message() | Worded():
            return GERMAN(cell)
        case Decimal():
            return german.euros(cell)
        case date():
            return german.day(as_day(cell))
        case Link():
            return cell.text
    return cell or ""


@frozen(kw_only=True)
class Table:
    """The first rows of a list."""

    title: str
    headings: tuple[str, ...]
    rows: tuple[tuple[str | Link, ...], ...]
    count: int
    """Of all rows."""
    amounts: tuple[int, ...]
    """The positions of the columns that hold amounts."""


def table(title: str, headings: Sequence[str], rows: Iterable[Sequence[Cell]]) -> Table:
    """Return a table. A report leaves out one without rows."""
    listed = list(rows)
    shown = listed[:MOST_ROWS]
    return Table(
        title=title,
        headings=tuple(headings),
        rows=tuple(tuple(cell if isinstance(cell, Link) else printed(cell) for cell in row) for row in shown),
        count=len(listed),
        amounts=tuple(sorted({n for row in shown for n, cell in enumerate(row) if isinstance(cell, Decimal)})),
    )


@frozen
class AmountChart:
    """Some amounts in euros, each with its label, which are drawn as bars."""

    title: str
    amounts: tuple[tuple[str, Decimal], ...]


def _texts(values: Iterable[Cell]) -> tuple[str, ...]:
    return tuple(map(printed, values))


@frozen(kw_only=True)
class Report:
    """What an action will do, or has done."""

    summary: str
    """A sentence or two."""
    figures: tuple[tuple[str, str], ...] = ()
    """Each with its label."""
    remarks: tuple[str, ...] = ()
    remedies: tuple[Link, ...] = ()
    """The pages to which the remarks send a clerk."""
    tables: tuple[Table, ...] = ()
    chart: AmountChart | None = None
    is_empty: bool = False
    """Whether there is nothing to confirm."""
    is_bad_news: bool = False
    """Whether the summary of finished work must not look like a success."""
    next: tuple[Link, ...] = ()
    """Where to go on, once it is done."""
    undo: Link | None = None
    """The way back, once it is done."""
    downloads: tuple[Download, ...] = ()
    is_overtaken: bool = False
    """Whether this is a new preview in place of the work, because the confirmed one no longer held."""


def _remedy(warning: Cell) -> Link | None:
    """Return the link to the form that a warning about money names."""
    if not isinstance(warning, Message | Worded):
        return None
    values = warning.values
    match warning.code:
        case "under_way.debit" | "under_way.refund":
            form = url("/stapel/zurueckziehen", stapel=values["batch"], contract=values["about"], order=values["order"])
            day = printed(date.fromisoformat(str(values["day"])))
            return Link(f"Sammler {values['batch']}: Auftrag von {values['about']} zum {day} zurückziehen", form)
        case "cancelling.offset":
            form = url("/forderung/verrechnung/zurueck", nr=values["about"], day=values["day"])
            return Link("Verrechnung zurücknehmen", form)
        case "cancelling.agreement":
            return Link("Raten beenden", url("/forderung/raten/ende", nr=values["about"]))
    return None


def counted(count: int, one: str, many: str) -> tuple[int, str]:
    """Return a figure whose label agrees with its count."""
    return count, one if count == 1 else many


def report(
    summary: Cell,
    *tables: Table,
    figures: Iterable[tuple[Cell | int, str]] = (),
    warnings: Iterable[Cell] = (),
    is_empty: bool = False,
    is_bad_news: bool = False,
    next: Iterable[Link] = (),
    undo: Link | None = None,
) -> Report:
    """Return a report, with its messages, amounts and days put into German."""
    warnings = list(warnings)
    return Report(
        summary=printed(summary),
        figures=tuple(
            (german.number(Decimal(value)) if isinstance(value, int) else printed(value), label)
            for value, label in figures
        ),
        remarks=_texts(warnings),
        remedies=tuple(dict.fromkeys(filter(None, map(_remedy, warnings[:MOST_ROWS])))),
        tables=tuple(each for each in tables if each.rows),
        is_empty=is_empty,
        is_bad_news=is_bad_news,
        next=tuple(next),
        undo=undo,
    )
