import csv
from collections import Counter
from datetime import UTC, date, datetime
from decimal import ROUND_HALF_UP, Decimal
from io import StringIO

import pytest
from attrs import evolve
from hypothesis import given
from hypothesis import strategies as st

from support.addressed import AWKWARD, SHAPES, invoices_of, named
from waermekonto import RefusedError, UsageError
from waermekonto.application.results import VatTotal
from waermekonto.domain.disclosures.supplier import Bookkeeping
from waermekonto.infrastructure.writers.exports.datev import datev_batch

REVENUE = {Decimal(0): 8200, Decimal(7): 8300, Decimal(16): 8340, Decimal(19): 8400}
ADVANCES = {Decimal(7): 1711, Decimal(19): 1718}
RATES = {account: rate for rate, account in (*REVENUE.items(), *ADVANCES.items())}
SETTINGS = Bookkeeping(
    adviser=1001,
    client=456,
    account_length=4,
    first_month=1,
    debtor=10000,
    revenue=REVENUE,
    advances=ADVANCES,
)


def batch(invoices, settings=SETTINGS, first="2026-01-01", last="2026-12-31"):
    days = {"first_day": date.fromisoformat(first), "last_day": date.fromisoformat(last)}
    return datev_batch(invoices, settings, created=datetime(2026, 12, 1, 8, 5, 9, 123456, UTC), **days)


def rows(content):
    return list(csv.reader(StringIO(content.decode("cp1252"), newline=""), delimiter=";", strict=True))


def to_cents(amount):
    return amount.quantize(Decimal("0.01"), ROUND_HALF_UP)


def ledger(invoice):
    """Post a batch as automatic accounts do, which take the VAT out of each booking. Debits are positive."""
    year, balances = invoice.issued_on.year, Counter()
    for row in rows(batch([invoice], first=f"{year}-01-01", last=f"{year}-12-31"))[2:]:
        amount, rate = Decimal(row[0].replace(",", ".")), RATES[int(row[7])]
        assert amount > 0
        gross = {"S": amount, "H": -amount}[row[1]]
        vat = to_cents(gross * rate / (100 + rate))
        balances.update({int(row[6]): gross, int(row[7]): vat - gross, f"VAT {row[7]}": -vat})
    return balances


@pytest.mark.parametrize("shape", SHAPES)
def test_each_account_balances_against_the_invoice(shape):
    for invoice in invoices_of(shape):
        expected = Counter({10000: invoice.due})
        for total in invoice.vat:
            expected.update({REVENUE[total.rate]: -total.net, f"VAT {REVENUE[total.rate]}": -total.vat})
        for paid in invoice.advances:
            account = ADVANCES[paid.vat_rate]
            expected.update({account: paid.gross - paid.vat, f"VAT {account}": paid.vat})
        assert ledger(invoice) == expected


@given(st.integers(-(10**7), 10**7), st.integers(-(10**4), 10**4), st.sampled_from([7, 16, 19]))
def test_any_correction_books_its_own_vat(before, change, rate):
    old, new = Decimal(before) / 100, Decimal(before + change) / 100
    total = VatTotal(rate=Decimal(rate), net=new - old, vat=to_cents(new * rate / 100) - to_cents(old * rate / 100))
    balances = ledger(evolve(invoices_of("cent_off")[1], vat=(total,)))
    assert (balances[REVENUE[rate]], balances[f"VAT {REVENUE[rate]}"]) == (-total.net, -total.vat)


def test_the_layout_is_version_13():
    content = batch(invoices_of("plain"))
    header, _, bill, advance, cancelled, given_back, end = content.decode("cp1252").split("\r\n")
    assert header == (
        '"EXTF";700;21;"Buchungsstapel";13;20261201080509123;;"RE";"";"";1001;456;20260101;4;20260101;20261231;'
        '"Wärmeabrechnung";"";1;0;0;"EUR";;"";;;"";;;"";""'
    )
    assert bill.startswith('119,00;"S";"EUR";;;"";10000;8400;"";1001;"WK-000001";"";;"Rechnung C";;"";')
    assert advance.startswith('50,00;"H";"EUR";;;"";10000;1718;"";1001;"WK-000001";"";;"Abschlag 01.06.2025 C";')
    assert (cancelled[:11], given_back[:10], end) == ('119,00;"H";', '50,00;"S";', "")
    table = rows(content)
    assert [len(row) for row in table] == [31, 125, 125, 125, 125, 125]
    assert [table[1][n - 1] for n in (37, 88, 114, 125)] == [
        "KOST1 - Kostenstelle",
        "Stück",
        "Festschreibung",
        "Abw. Skontokonto",
    ]


@pytest.mark.parametrize("text", AWKWARD, ids=range(len(AWKWARD)))
def test_customers_text_stays_in_its_column(text):
    content = batch([named(invoices_of("plain")[0], text)])
    booking = rows(content)[2]
    assert (len(booking), content.count(b"\n"), booking[13][:9]) == (125, 4, "Rechnung ")
    assert len(booking[13]) <= 60


def test_only_what_windows_1252_lacks_is_transliterated():
    booking = rows(batch([evolve(invoices_of("plain")[0], contract='"Süd"; Łódź Şişli Đà Nẵng')]))[2]
    assert booking[13] == 'Rechnung "Süd"; Lódz Sisli Dà Nang'


def test_every_missing_account_is_named_by_its_rate():
    settings = evolve(SETTINGS, revenue={Decimal(19): 8400}, advances={Decimal(7): 1711})
    with pytest.raises(RefusedError, match="revenue account for 7 % VAT and no advance account for 19 % VAT"):
        batch(invoices_of("two_rates"), settings)


def test_a_batch_lies_within_one_fiscal_year():
    july = evolve(SETTINGS, first_month=7)
    assert rows(batch([], july, "2025-12-01", "2026-06-30"))[0][12] == "20250701"
    with pytest.raises(RefusedError, match="begins on 2026-07-01"):
        batch([], july, "2026-06-30", "2026-07-01")
    with pytest.raises(UsageError, match="Swap"):
        batch([], first="2026-02-01", last="2026-01-31")


def test_an_invoice_is_booked_once_when_issued_and_in_its_range():
    bill = invoices_of("plain")[0]
    for invoices, first, words in (
        ([bill], "2026-01-11", "outside"),
        ([bill, bill], "2026-01-01", "twice"),
        ([evolve(bill, number=None)], "2026-01-01", "draft"),
        ([evolve(bill, vat=(evolve(bill.vat[0], vat=Decimal(20)),))], "2026-01-01", "not 19 %"),
    ):
        with pytest.raises(RefusedError, match=words):
            batch(invoices, first=first)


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
