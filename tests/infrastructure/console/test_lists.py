"""Lists sort, filter, page and export."""

from datetime import date, datetime
from decimal import Decimal
from io import BytesIO

import pytest
from openpyxl import load_workbook

from waermekonto.infrastructure.facade.session import context_of
from waermekonto.infrastructure.web.console import list_pages
from waermekonto.infrastructure.web.console.lists import Column, ListRequest


def first_cells(page):
    return [row[0] for row in page.rows()]


@pytest.mark.parametrize("new_db", ["sqlite"], indirect=True)
def test_the_lists_of_customers_invoices_and_open_items(clerk, office, monkeypatch):
    monkeypatch.setattr(list_pages, "ROWS_ON_A_PAGE", 2)
    office.tariff()
    office.contract("A", name="Zander Muster", street="Lindenweg 1", old_number="ALT-77")
    office.contract("B", name="=1+1")
    office.contract("C", name="Ärmel <b>Muster")
    for name, kwh in ("A", 1000), ("B", 3000), ("C", 2000):
        office.read({"2025-12-31": kwh}, name)
    office.settle(year=2025)

    page = clerk.open("/kunden")
    assert first_cells(page) == ["A", "B"]
    # 6,000 kWh at 0.10, plus 19 %: the sum is that of all pages.
    assert "714,00 €" in page.all("//tfoot//td")
    by_name = clerk.open(page.all("//th/a[.='Kunde']/@href")[0])
    assert first_cells(by_name) == ["B", "C"]
    assert first_cells(clerk.open(by_name.all("//a[@rel='next']/@href")[0])) == ["A"]
    assert first_cells(clerk.open("/kunden", seite="99", sortiert="nichts")) == ["C"]
    for typed in "linden", "alt-77":
        assert first_cells(clerk.open("/kunden", suche=typed)) == ["A"]
        assert first_cells(clerk.open("/suche", q=typed)) == ["A"]
    assert "Kein Vertrag passt" in clerk.open("/kunden", zahlweise="debit").text

    assert first_cells(clerk.open("/rechnungen")) == ["WK-000003", "WK-000002"]
    assert "Bitte ein Datum" in clerk.open("/rechnungen", von="gestern").text
    assert clerk.open("/offene-posten", vertrag="C").rows()[0][:3] == ["C", "Ärmel <b>Muster", "WK-000003"]
    assert clerk.open("/offene-posten", vertrag="X").all("//*[@role='alert']")

    largest_first = clerk.open("/offene-posten", sortiert="principal", richtung="ab")
    content = clerk.client.get(largest_first.all("//a[.='Als Excel-Datei']/@href")[0]).content
    _, *rows = load_workbook(BytesIO(content)).active.rows
    assert [(row[0].value, row[-1].value) for row in rows] == [("B", 357), ("C", 238), ("A", 119)]
    assert (rows[0][1].value, rows[0][1].data_type) == ("=1+1", "s")
    assert isinstance(rows[0][3].value, datetime)


def test_a_short_list_is_searched_sorted_and_added_up_in_memory(desk):
    rows = [("Müller", date(2025, 2, 1), Decimal(9)), ("Mueller", None, Decimal(10)), ("Meier", None, Decimal(5))]
    columns = [
        Column("Name", lambda row: row[0]),
        Column("Tag", lambda row: row[1]),
        Column("Betrag", lambda row: row[2], sort="amount", sum="amount"),
    ]
    order = {"sort": "amount", "descending": True, "offset": 1, "limit": 5}
    page = ListRequest(context_of(desk), {}, columns, {}, "müll", order).page_of(rows)
    assert (page.rows, page.count, page.sums) == (rows[:1], 2, {"amount": 19})
