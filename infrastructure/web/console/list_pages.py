"""The page of a list, and its workbook."""

from collections.abc import Sequence
from datetime import date
from decimal import Decimal
from functools import partial
from typing import Any

from attrs import evolve

from waermekonto.application.projections.reading import Page as Rows
from waermekonto.infrastructure.web.console.fields import Questions
from waermekonto.infrastructure.web.console.forms import Form
from waermekonto.infrastructure.web.console.lists import Column, ListPage, ListRequest, Order
from waermekonto.infrastructure.web.console.page_requests import Page, PageRequest, Pages, download
from waermekonto.infrastructure.web.console.rendering import url
from waermekonto.infrastructure.web.console.reports import Cell, printed
from waermekonto.infrastructure.web.console.table_rows import table_rows
from waermekonto.infrastructure.web.shared.downloads import media_type_of
from waermekonto.infrastructure.writers.exports import workbook

ROWS_ON_A_PAGE = 50
_MOST_PAGES = 1_000_000
_COLUMN_WIDTH = 22
_LONGEST_SHEET_NAME = 31


def add_list(pages: Pages, listed: ListPage[Any], *, menu: tuple[int, str] | None = None) -> None:
    """Register a list's page. `menu` is its position and label in its area's menu."""
    pages(listed.path)(partial(_answer, listed))
    if menu:
        pages.list_in(listed.area, *menu, listed.path)


def _answer(listed: ListPage[Any], request: PageRequest) -> Page:
    presets = {each.name: each.preset or next(iter(each.choices), "") for each in listed.filters}
    form = request.form = Form(presets | dict(request.form.typed))
    asked = _asked(listed, request)
    found: Rows[Any] = Rows((), 0, {})
    if form.ok:
        with form.submitting():
            if request.query("format") == "xlsx":
                return _workbook(listed, asked, request.today)
            found = listed.read(asked)
    if found.lags:
        request.resources.follower.start()
    last_page = max(1, -(-found.count // ROWS_ON_A_PAGE))
    number = asked.order["offset"] // ROWS_ON_A_PAGE + 1
    kept = {name: form.typed.get(name) for name in (*presets, "suche", "sortiert", "richtung")}
    if form.ok and number > last_page:
        return request.go(listed.path, None, **kept, seite=last_page)
    columns = [each for each in listed.columns if each.is_shown and (each.heading or request.may_write)]
    cells = [[column.cell(row) for column in columns] for row in found.rows]
    amounts = _amount_columns(columns, cells)
    return request.show(
        "list",
        area=listed.area,
        listed=listed,
        columns=columns,
        rows=table_rows(cells, amounts),
        amounts=amounts,
        found=found,
        order=asked.order,
        number=number,
        last_page=last_page,
        link=lambda **changed: url(listed.path, **kept | changed),
    )


def _asked(listed: ListPage[Any], request: PageRequest) -> ListRequest:
    form = request.form
    sorts = [each.sort for each in listed.columns if each.sort]
    is_sorted = request.query("sortiert") in sorts
    number = min(max(Form(form.typed).whole("seite") or 1, 1), _MOST_PAGES)
    order = Order(
        sort=request.query("sortiert") if is_sorted else listed.sort or sorts[0],
        descending=request.query("richtung") == "ab" if is_sorted else listed.descending,
        offset=(number - 1) * ROWS_ON_A_PAGE,
        limit=ROWS_ON_A_PAGE,
        may_lag=True,
    )
    values = Questions(listed.filters).read(form)
    return ListRequest(request.context, form.typed, listed.columns, values, form.text("suche") or "", order)


def _amount_columns(columns: Sequence[Column[Any]], rows: Sequence[Sequence[Cell]]) -> set[int]:
    return {n for n, column in enumerate(columns) if column.sum or any(isinstance(row[n], Decimal) for row in rows)}


def _workbook(listed: ListPage[Any], asked: ListRequest, today: date) -> Page:
    """Send all rows that pass the filters, in the list's order."""
    found = listed.read(evolve(asked, order={**asked.order, "offset": 0, "limit": None, "may_lag": False}))
    columns = [each for each in listed.columns if each.heading]
    content = workbook.workbook(
        listed.title[:_LONGEST_SHEET_NAME],
        [workbook.Column(each.heading, _COLUMN_WIDTH, money=True) for each in columns],
        ([_exported(each.cell(row)) for each in columns] for row in found.rows),
        row_count=found.count,
    )
    name = f"{listed.path.strip('/').replace('/', '-')}-{today}.xlsx"
    return download(name, content, media_type_of(name))


def _exported(cell: Cell) -> workbook.Cell:
    return cell if isinstance(cell, Decimal | date) else printed(cell) or None
