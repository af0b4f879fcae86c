import csv
from collections import Counter
from datetime import date
from decimal import ROUND_HALF_UP, Decimal
from io import StringIO

import pytest
from attrs import evolve
from hypothesis import given
from hypothesis import strategies as st

from support.addressed import AWKWARD, SHAPES, plain, two_rates
from support.letters import SUPPLIER
from support.office import EARLY, NOW
from waermekonto import RefusedError, UsageError
from waermekonto.application.ports.bookkeeping import BatchHead, BookingRow
from waermekonto.domain.books.automatic import amounts_for
from waermekonto.domain.books.entries import Entry
from waermekonto.domain.disclosures.supplier import Bookkeeping
from waermekonto.domain.kernel.days import Period
from waermekonto.infrastructure.writers.exports.datev import datev_batch

REVENUE = {Decimal(0): 8200, Decimal(7): 8300, Decimal(16): 8340, Decimal(19): 8400}
ADVANCES = {Decimal(7): 1711, Decimal(19): 1718}
RATES = {account: rate for rate, account in (*REVENUE.items(), *ADVANCES.items())}
SETTINGS = Bookkeeping(adviser=1001, client=456, debtor=10000, revenue=REVENUE, advances=ADVANCES)
DAY = date(2026, 1, 10)
YEAR = {"first_day": "2026-01-01", "last_day": "2026-12-31"}


def set_up(office, settings=""):
    supplier = SUPPLIER.partition("[datev]")[0] + f"[datev]\nadviser = 1001\nclient = 456\n{settings}"
    office.import_files("supplier", office.file("supplier.toml", supplier), on=EARLY)


def written(text, document="WK-1"):
    head = BatchHead(settings=SETTINGS, title="", created=NOW, fiscal_year=DAY, days=Period.of_months(12 * 2026, 1))
    return datev_batch([BookingRow(DAY, Decimal(1), 10000, 8400, document, text)], head)


def rows(content):
    return list(csv.reader(StringIO(content.decode("cp1252"), newline=""), delimiter=";", strict=True))


def to_cents(amount):
    return amount.quantize(Decimal("0.01"), ROUND_HALF_UP)


def posted(bookings):
    """Post rows as automatic accounts do, which take the VAT out of each booking. Debits are positive."""
    balances = Counter()
    for row in bookings:
        amount, rate = Decimal(row[0].replace(",", ".")), RATES[int(row[7])]
        assert amount > 0
        gross = {"S": amount, "H": -amount}[row[1]]
        vat = to_cents(gross * rate / (100 + rate))
        balances.update({int(row[6]): gross, int(row[7]): vat - gross, f"VAT {row[7]}": -vat})
    return balances


@pytest.mark.parametrize("shape", SHAPES)
def test_each_account_balances_against_the_invoice(desk, shape):
    SHAPES[shape](desk)
    set_up(desk)
    for bill in [invoice for invoice in desk.invoices() if invoice.kind == "bill"][::-1]:
        desk.cancel(bill.number, reason="Probe")
    invoices = desk.invoices()
    years = {invoice.issued_on.year for invoice in invoices}
    files = [desk.ledger("datev", first_day=f"{year}-01-01", last_day=f"{year}-12-31") for year in years]
    bookings = [row for file in files for row in rows(file)[2:]]
    for invoice in invoices:
        expected = Counter({10000: invoice.due})
        for total in invoice.vat:
            expected.update({REVENUE[total.rate]: -total.net, f"VAT {REVENUE[total.rate]}": -total.vat})
        for paid in invoice.advances:
            account = ADVANCES[paid.vat_rate]
            expected.update({account: paid.gross - paid.vat, f"VAT {account}": paid.vat})
        assert posted(row for row in bookings if row[10] == invoice.number) == expected


@given(st.integers(-(10**6), 10**6), st.integers(-4, 4), st.sampled_from([7, 16, 19]))
def test_any_sum_of_corrections_books_its_own_vat(cents, off, rate):
    gross = Decimal(cents) / 100
    vat = to_cents(gross * rate / (100 + rate)) + Decimal(off) / 100
    if gross or vat:
        parts = amounts_for(Entry("correction", DAY, gross, "WK-1", Decimal(rate), vat))
        assert (sum(parts), sum(to_cents(part * rate / (100 + rate)) for part in parts)) == (gross, vat)


def test_vat_that_is_no_rounding_is_refused():
    with pytest.raises(RefusedError, match="not 19 %"):
        amounts_for(Entry("bill", DAY, Decimal(120), "WK-1", Decimal(19), Decimal(20)))


def test_the_layout_is_version_13_with_the_day_of_supply(desk):
    plain(desk)
    set_up(desk)
    desk.cancel("WK-000001", reason="Probe")
    content = desk.ledger("datev", **YEAR)
    header, _, bill, advance, cancelled, given_back, end = content.decode("cp1252").split("\r\n")
    assert header == (
        '"EXTF";700;21;"Buchungsstapel";13;20261201120000000;;"RE";"";"";1001;456;20260101;4;20260101;20261231;'
        '"Wärmeabrechnung";"";1;0;0;"EUR";;"";;;"";;;"";""'
    )
    assert bill.startswith('119,00;"S";"EUR";;;"";10000;8400;"";1001;"WK-000001";"";;"Rechnung C";;"";')
    assert advance.startswith('50,00;"H";"EUR";;;"";10000;1718;"";1001;"WK-000001";"";;"Abschlag 01.06.2025 C";')
    assert (cancelled[:11], given_back[:10], end) == ('119,00;"H";', '50,00;"S";', "")
    table = rows(content)
    assert [len(row) for row in table] == [31, 125, 125, 125, 125, 125]
    assert [table[1][n - 1] for n in (37, 88, 114, 115, 125)] == [
        "KOST1 - Kostenstelle",
        "Stück",
        "Festschreibung",
        "Leistungsdatum",
        "Abw. Skontokonto",
    ]
    assert {tuple(row[114:116]) for row in table[2:]} == {("31122025", "31122025")}


@pytest.mark.parametrize("text", AWKWARD, ids=range(len(AWKWARD)))
def test_customers_text_stays_in_its_column(text):
    content = written(f"Rechnung {text}", text)
    booking = rows(content)[2]
    assert (len(booking), content.count(b"\n"), booking[13][:9]) == (125, 3, "Rechnung ")
    assert len(booking[13]) <= 60
    assert len(booking[10]) <= 36


def test_only_what_windows_1252_lacks_is_transliterated():
    assert rows(written('"Süd"; Łódź Şişli Đà Nẵng'))[2][13] == '"Süd"; Lódz Sisli Dà Nang'


def test_every_missing_account_is_named_by_its_rate_unless_a_chart_has_it(desk):
    two_rates(desk)
    own = "revenue = { 19 = 8400 }\nadvances = { 7 = 1711 }\n"
    set_up(desk, own)
    with pytest.raises(RefusedError, match="revenue account for 7 % VAT and no advance account for 19 % VAT"):
        desk.ledger("datev", **YEAR)
    set_up(desk, own + 'chart = "SKR04"')
    assert {"8400", "4300", "3272"} <= {row[7] for row in rows(desk.ledger("datev", **YEAR))[2:]}


def test_a_batch_lies_within_one_fiscal_year(desk):
    set_up(desk, "first_month = 7")
    assert rows(desk.ledger("datev", first_day="2025-12-01", last_day="2026-06-30"))[0][12] == "20250701"
    with pytest.raises(RefusedError, match="begins on 2026-07-01"):
        desk.ledger("datev", first_day="2026-06-30", last_day="2026-07-01")
    with pytest.raises(UsageError):
        desk.ledger("datev", first_day="2026-02-01", last_day="2026-01-31")


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"adviser": 1000}, "adviser number"),
        ({"first_month": 13}, "first month"),
        ({"debtor": 100000}, "debtor account"),
        ({"revenue": {Decimal(19): 84000}}, "84000"),
        ({"revenue": {Decimal(7): 8400, Decimal(19): 8400}}, "8400 is named twice"),
    ],
)
def test_impossible_settings_are_refused(changes, words):
    with pytest.raises(UsageError, match=words):
        evolve(SETTINGS, **changes)
