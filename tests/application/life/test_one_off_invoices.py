"""A one-off charge on an invoice of its own. The connection costs 5,000.00 net, and the year's heat 1,000.00."""

from decimal import Decimal

import pytest

from support import letters
from support.cli import run, run_json
from support.einvoice_rules import findings
from support.explanations import assert_all_explained
from support.office import HEAT, amounts

CONNECTION = {"date": "2025-03-20", "text": "Hausanschluss", "amount": 5000, "vat_rate": 19, "own_invoice": "yes"}


@pytest.fixture
def town(desk):
    desk.tariff(HEAT + '[price.AK]\nunit = "EUR"\nbase = 120')
    desk.contract(**letters.ADDRESS)
    desk.read({"2025-12-31": 10000})
    yield desk
    assert_all_explained(desk)


def connect(town, **cells):
    town.record("charges", **CONNECTION | cells)
    (invoice,) = town.invoice_charges(on="2025-03-21").invoices
    return invoice


def test_it_is_invoiced_once_and_the_year_is_billed_whole(town):
    town.record("plans", first_due="2025-03-20", instalments=1, amount=100)
    town.pay("2025-03-20", 100)
    invoice = connect(town)
    assert [invoice.gross, invoice.paid] == amounts("5950.00", "0")
    assert not town.invoice_charges(on="2025-03-22").invoices
    (year,) = town.settle(due=True, on="2026-01-10").invoices
    assert (str(year.first_day), year.net, year.paid) == ("2025-01-01", 1000, 100)
    assert not town.correct().invoices
    assert town.statement("C").open == Decimal("5950.00") + Decimal("1090.00")


def test_an_advance_of_its_day_does_not_lapse(town):
    town.record("plans", first_due="2025-03-20", instalments=1, amount=100)
    connect(town)
    items = run_json("open-items C --on 2025-05-01", town.db)["items"]
    assert sorted((each["kind"], each["principal"]) for each in items) == [
        ("advance", "100.00"),
        ("invoice", "5950.00"),
    ]


def test_a_connection_before_the_supply_bears_the_vat_of_its_own_day(town):
    assert (
        run("charge C --date 2024-03-15 --price AK --quantity 10 --own-invoice --on 2024-03-15", town.db).exit_code == 0
    )
    assert run_json("invoice-charges C --on 2024-03-14", town.db)["invoices"] == []
    (invoice,) = run_json("invoice-charges C --on 2024-03-16", town.db)["invoices"]
    assert invoice["gross"] == "1284.00"  # 1,200.00 at 7 %


def test_a_replaced_or_withdrawn_charge_corrects_its_own_invoice(town):
    invoice = connect(town)
    town.bill(on="2026-01-10")
    result = town.record("charges", **CONNECTION | {"amount": 4000}, replace=True, on="2026-02-01")
    assert result.affected_bills == (invoice.number,)
    (lower,) = town.correct(on="2026-02-01").invoices
    town.withdraw_charge("C", "Hausanschluss", reason="Irrtum", on="2026-03-01")
    (rest,) = town.correct(on="2026-03-01").invoices
    assert [(each.corrects, each.net) for each in (lower, rest)] == [(invoice.number, -1000), (invoice.number, -4000)]


def test_a_charge_that_was_on_the_bill_moves_to_its_own_invoice(town):
    town.record("charges", **CONNECTION | {"own_invoice": "no"})
    town.bill(on="2026-01-10")
    town.record("charges", **CONNECTION, replace=True, on="2026-02-01")
    issued = [*town.invoice_charges(on="2026-02-01").invoices, *town.correct(on="2026-02-01").invoices]
    assert [each.net for each in issued] == [5000, -5000]


def test_after_a_cancellation_it_is_invoiced_anew_and_keeps_its_payment(town):
    invoice = connect(town)
    town.pay("2025-04-01", 5950, kind="bill")
    town.cancel(invoice.number, reason="Falscher Empfänger", on="2025-04-10")
    (again,) = town.settle(due=True, on="2025-04-10").invoices
    assert (again.one_off, again.net, town.statement("C", on="2025-06-01").open) == (True, 5000, 0)


def test_the_books_take_it_as_revenue_and_leave_an_advance_of_its_day_alone(town):
    town.import_files("supplier", town.file("supplier.toml", letters.SUPPLIER), on="2025-01-01")
    town.pay("2025-03-20", 119)
    connect(town)
    bookings = run_json("books --until 2025-03-31 --dry-run", town.db)["bookings"]
    assert sorted((str(each["credit"]), each["amount"]) for each in bookings) == [
        ("1718", "119.00"),
        ("8400", "5950.00"),
    ]


def test_it_is_accrued_until_it_is_invoiced(town):
    town.record("charges", **CONNECTION)
    before = run_json("accrual --date 2025-12-31", town.db)["net"]
    town.invoice_charges(on="2025-03-21")
    assert (before, run_json("accrual --date 2025-12-31", town.db)["net"]) == ("6000.00", "1000.00")


def test_later_years_never_invoice_it_again(town):
    town.contract("D", start="2020-01-01")
    town.record("charges", "D", **CONNECTION | {"date": "2020-01-02"})
    issued = []
    for year in range(2020, 2025):
        town.read({f"{year}-12-31": (year - 2019) * 1000}, "D")
        issued += town.settle(["D"], due=True, on=f"{year + 1}-01-10").invoices
    assert [each.net for each in issued] == [100, 5000, 100, 100, 100, 100]


def test_its_letter_and_e_invoice_speak_of_no_heat(town):
    town.import_files("supplier", town.file("supplier.toml", letters.SUPPLIER), on="2025-01-01")
    town.record("contracts", email="kunde@muster.example", buyer_reference="R-1")
    number = connect(town).number
    (page,) = letters.pages(town.document(number, on="2025-03-21").content)
    assert "abrechnung" not in page
    assert "Leistungsdatum 20.03.2025" in page
    assert "Hausanschluss" in page
    assert "Abschl" not in page
    assert not findings(town.document(number, format="xrechnung").content, "xrechnung")
