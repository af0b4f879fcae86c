"""The old system billed 540.00 € a year and 1,000 kWh at 10 ct for the first quarter of 2024, at 7 % VAT."""

from decimal import Decimal

import pytest

from support.cli import run_json

TARIFF = '[price.GP]\nunit = "EUR/a"\nbase = 540\n[price.AP]\nunit = "ct/kWh"\nbase = 10\n'
BILLS = "contract,from,to,kwh,net,vat,gross,paid,due,accepted\n"
LINES = "contract,price,from,to,quantity,unit_price,vat_rate,net\n"
DAYS = "2024-01-01,2024-03-31"


@pytest.fixture
def konto(desk):
    desk.tariff(TARIFF)
    desk.contract(start="2024-04-01", start_reading=6000)
    return desk


def bill(konto, net="234.26", kwh=1000, paid=200, accepted="", contract="C"):
    vat = round(Decimal(net) * Decimal("0.07"), 2)
    gross = Decimal(net) + vat
    return konto.file(
        "old.csv", f"{BILLS}{contract},{DAYS},{kwh},{net},{vat},{gross},{paid},{gross - paid},{accepted}\n"
    )


def lines(konto, fixed="134.26", price=10, rate=7):
    return konto.file("lines.csv", f"{LINES}C,GP,{DAYS},,540,7,{fixed}\nC,AP,{DAYS},1000,{price},{rate},{price * 10}\n")


def compared(konto, file, opened="2023-12-31", **options):
    readings = konto.file("readings.csv", f"meter,date,reading\nZ-C,{opened},5000\n")
    result = konto.parallel_run(file, readings=readings, **options)
    return [(each.verdict, each.difference) for each in result.contracts], result.passed


def test_365_days_in_a_leap_year(konto):
    before = konto.event_count()
    assert compared(konto, bill(konto, "234.63"), lines=lines(konto, "134.63")) == ([("days", Decimal("-0.37"))], False)
    assert compared(konto, bill(konto, "234.63")) == ([("unexplained", Decimal("-0.37"))], False)
    assert compared(konto, bill(konto, "234.63", accepted="leap year")) == ([("unexplained", Decimal("-0.37"))], True)
    assert konto.event_count() == before


def test_each_difference_gets_the_first_verdict_that_fits(konto):
    paid = konto.file("paid.csv", "contract,date,amount\nC,2024-02-15,100\n")
    assert compared(konto, bill(konto), lines=lines(konto)) == ([("equal", 0)], True)
    assert compared(konto, bill(konto, "234.27")) == ([("rounding", Decimal("-0.01"))], True)
    assert compared(konto, bill(konto), opened="2024-01-01")[0][0][0] == "period"
    assert compared(konto, bill(konto, "235.26", kwh=1010))[0] == [("quantity", -1)]
    assert compared(konto, bill(konto, "244.26"), lines=lines(konto, price=11))[0] == [("price", -10)]
    assert compared(konto, bill(konto, "234.27"), lines=lines(konto, rate=19))[0][0][0] == "split"
    assert compared(konto, bill(konto), payments=paid)[0] == [("advances", 0)]


def test_without_readings_the_earlier_consumption_stands_in(konto):
    file = bill(konto)
    assert [each["verdict"] for each in run_json(f"parallel-run {file}", konto.db, exit=1)["contracts"]] == ["missing"]
    konto.record("consumption", **{"from": "2024-01-01", "to": "2024-03-31", "kwh": 1000})
    assert [each["verdict"] for each in run_json(f"parallel-run {file}", konto.db)["contracts"]] == ["equal"]
    result = konto.parallel_run(bill(konto, contract="X"))
    assert [(each.contract, each.verdict) for each in result.contracts] == [("X", "missing"), ("C", "missing")]


def test_days_within_a_contract_are_settled_from_its_own_facts(desk):
    desk.tariff(TARIFF)
    desk.contract(start="2024-01-01")
    desk.read({"2024-03-31": 1000})
    desk.pay("2024-02-15", 200)
    assert [each.verdict for each in desk.parallel_run(bill(desk)).contracts] == ["equal"]
    assert [each.verdict for each in desk.parallel_run(bill(desk, paid=100)).contracts] == ["advances"]


def test_old_lines_of_an_unknown_price_are_warned_of(konto):
    readings = konto.file("readings.csv", "meter,date,reading\nZ-C,2023-12-31,5000\n")
    assert not konto.parallel_run(bill(konto), lines=lines(konto), readings=readings).warnings
    misnamed = konto.file("lines.csv", f"{LINES}C,Grundpreis,{DAYS},,540,7,134.26\n")
    (warning,) = konto.parallel_run(bill(konto), lines=misnamed, readings=readings).warnings
    assert (warning.code, warning.values["price"]) == ("takeover.unknown-price", "Grundpreis")
