"""Lists as clerks keep them, and as spreadsheets damage them."""

from datetime import date, time
from decimal import Decimal

import pytest

from support.tables import workbook
from waermekonto import InputError
from waermekonto.application import spellings
from waermekonto.application.ports.readers import Options, Upload
from waermekonto.domain.kernel.messages import message_of
from waermekonto.infrastructure.readers.kinds import TABLES

DAY = spellings.day("2026-06-01")
PAYMENTS = "Vertrag;Datum;Betrag\nA;01.03.2025;1.000,50 €\nB;01.03.2025;20,- Euro\n"
MONTHLY_MEAN = """
    [index.W]
    series = "WPI"
    months = [-3, -1]
    decimals = 1
    base = 100

    [price.AP]
    unit = "ct/kWh"
    base = 10
    formula = "AP0 * W / W0"
    adjusts = ["01-01"]
"""


def parse(kind, content):
    upload = Upload("list", content if isinstance(content, bytes) else content.encode())
    return TABLES[kind].read_files([upload], Options(DAY, DAY))


def codes(texts):
    return [message_of(text).code for text in texts]


def periods(result):
    return [value.period for value in result.values]


def index(desk, *written, column="", cell="", **options):
    rows = "".join(f"WPI;{period};140{cell}\n" for period in written)
    return desk.table("index", f"Reihe;Zeitraum;Wert{column}\n{rows}", **options)


@pytest.mark.parametrize(
    "written",
    [
        *("31. Dezember 2024", "31-Dez-24", "31/12/2024", "12/31/2024", "12/31/24", "31-12-2024", "31 Dec 2024"),
        *("December 31, 2024", "Dienstag, 31. Dezember 2024", "Di, 31.12.2024", "31. Dez. 24", "31DEC2024"),
    ],
)
def test_a_date_that_can_mean_only_one_day_is_read(written):
    assert spellings.day(written) == date(2024, 12, 31)


@pytest.mark.parametrize("written", ["01/02/2024", "01-02-2024", "24-12-31"])
def test_a_date_that_can_mean_two_days_is_refused(written):
    with pytest.raises(ValueError, match="several days"):
        spellings.day(written)


def test_a_twelve_hour_clock_is_read():
    assert spellings.reading_moment("12/31/2024 1:30 PM") == (date(2024, 12, 31), time(13, 30))
    assert spellings.reading_moment("1/1/2025 12:00:00 AM") == (date(2024, 12, 31), None)


def test_ids_in_exponent_form_are_refused():
    faults = parse("contracts", "Vertrag;Zählernummer;Mandat\nK;4,71235E+11;2,02401E+11").faults
    assert [fault.values["cause"].code for fault in faults] == ["tables.digits-lost"] * 2
    parsed = parse("contracts", workbook([["Vertrag", "Zähler"], ["A", 471234567890], ["B", 1.23456789012346e17]]))
    assert [row.particulars["meter"] for row in parsed.rows] == ["471234567890"]
    assert [(fault.line, fault.values["cause"].code) for fault in parsed.faults] == [(3, "tables.digits-lost")]


def test_a_unit_in_the_cell_is_the_rows_unit():
    parsed = parse("readings", "Vertrag;Datum;Stand\nA;31.12.2025;12,5 MWh\nB;31.12.2025;1.250kwh\nC;31.12.2025;3 m³")
    assert [(row.value, row.unit) for row in parsed.rows] == [(Decimal("12.5"), "MWh"), (1250, "kWh"), (3, "m3")]
    (fault,) = parse("readings", "Vertrag;Datum;Stand (kWh)\nA;31.12.2025;12,5 MWh").faults
    assert fault.code == "tables.two-units"
    (row,) = parse("contracts", "Vertrag;Leistung;Fläche\nA;15,5 kW;80 m²").rows
    assert (row.particulars["capacity_kw"], row.particulars["area_m2"]) == (Decimal("15.5"), 80)
    assert parse("contracts", "Vertrag;Leistung\nA;15 MW").faults


def test_the_units_of_an_exchange_are_kept(desk):
    desk.tariff()
    desk.contract()
    desk.table("meters", "Vertrag;Datum;Ausbaustand;neuer Zähler;Einbaustand\nC;30.06.2025;1,5 MWh;N;0 MWh", on=DAY)
    desk.read({"2025-12-31": 2}, on=DAY)
    assert desk.bill().kwh == 3500


@pytest.mark.parametrize(
    ("total", "warnings"),
    [("Summe;;1.020,50", []), (";Gesamt:;1020,5 €", []), (";;1.020,50", []), ("Summe;;1,00", ["tables.total-differs"])],
)
def test_a_total_row_is_no_entry(total, warnings):
    parsed = parse("payments", PAYMENTS + total)
    assert [row.amount for row in parsed.rows] == [Decimal("1000.50"), 20]
    assert (parsed.faults, codes(parsed.warnings)) == ([], warnings)


def test_a_last_row_that_only_looks_like_a_total_is_an_entry():
    assert len(parse("payments", PAYMENTS + "Total;01.03.2025;1.020,50").rows) == 3
    assert {fault.line for fault in parse("payments", PAYMENTS + ";;7,00").faults} == {4}


def test_unread_meters_are_named_and_the_rest_is_read():
    parsed = parse("readings", "Zähler;Datum;Stand\n1;;\n2;31.12.2025;0\n3;31.12.2025;nicht abgelesen\n4;31.12.2025;-")
    assert ([row.meter for row in parsed.rows], parsed.faults) == (["2"], [])
    assert message_of(parsed.warnings[0]).values["meters"] == ("1", "3", "4")
    assert parse("readings", "Zähler;Datum;Stand\n1;31.12.2025;").faults


def test_a_misspelt_german_header_gets_a_suggestion():
    (fault,) = parse("readings", "Vertrag;Datum;Stand;Einheitt\nA;31.12.2025;1;MWh").faults
    assert fault.values["suggestion"].values["choice"] == "Einheit"
    (fault,) = parse("readings", "Vertrag;Datum;Zälerstand\nA;31.12.2025;1").faults
    assert fault.values["question"].values["header"] == "Zälerstand"


def test_a_known_contract_gets_its_leading_zeros_back(desk):
    desk.tariff()
    desk.contract("004711", meter="0099")
    again = desk.table("contracts", "Vertrag;Tarif;Beginn;Zähler;Anfangsstand\n4711;T;01.01.2025;99;0")
    assert (again.recorded, codes(again.warnings)) == (0, ["imports.zeros-restored"])
    desk.table("meters", "Vertrag;Datum;Zähler alt;Endstand;Zähler neu;Einbaustand\n4711;30.06.2025;99;400;N;0", on=DAY)
    desk.table("readings", "Vertrag;Datum;Stand\n4711;31.12.2025;600", on=DAY)
    assert desk.bill(contract="004711").kwh == 1000


def test_a_number_without_zeros_may_be_another_contract(desk):
    desk.tariff()
    desk.contract("007")
    opened = desk.table("contracts", "Vertrag;Tarif;Beginn;Zähler;Anfangsstand\n7;T;01.01.2025;Y;0")
    assert (opened.recorded, codes(opened.warnings)) == (1, ["imports.contract-like-another"])
    desk.contract("08")
    desk.contract("008")
    with pytest.raises(InputError):
        desk.table("readings", "Vertrag;Datum;Stand\n8;31.12.2025;600", on=DAY)


def test_months_stored_as_first_days_give_a_final_price(desk):
    desk.tariff(MONTHLY_MEAN)
    result = desk.table(
        "index", "Reihe;Zeitraum;Wert\nWPI;01.10.2024;140,0\nWPI;01.11.2024;150,0\nWPI;01.12.2024;160,0"
    )
    assert codes(result.warnings) == ["imports.first-days-as-periods"]
    price = desk.price("2025-01-01")
    assert (price.net, price.provisional) == (15, False)
    assert periods(index(desk, "01.01.2025")) == ["2025-01"]


def test_first_days_stay_days_in_a_daily_series(desk):
    assert periods(index(desk, "01.10.2024", "02.10.2024")) == ["2024-10-01", "2024-10-02"]
    later = index(desk, "01.11.2024", "01.12.2024")
    assert (periods(later), later.warnings) == (["2024-11-01", "2024-12-01"], ())


def test_first_days_that_leave_doubt_get_a_warning(desk):
    assert codes(index(desk, "01.01.2024", "01.04.2024").warnings) == ["imports.first-days-as-quotes"]


@pytest.mark.parametrize(
    ("frequency", "period"), [("täglich", "2024-10-01"), ("monatlich", "2024-10"), ("quartalsweise", "2024-Q4")]
)
def test_a_frequency_says_what_a_first_day_means(desk, frequency, period):
    result = index(desk, "01.10.2024", column=";Frequenz", cell=f";{frequency}")
    assert (periods(result), result.warnings) == ([period], ())


def test_months_and_quarters_are_read_by_name():
    rows = parse("index", "Reihe;Monat;Wert\nS;Aug 24;1\nS;Mrz-24;1\nS;Mai 2024;1\nS;3. Quartal 2024;1").rows
    assert [row.publication.period for row in rows] == ["2024-08", "2024-03", "2024-05", "2024-Q3"]


@pytest.mark.parametrize(
    ("stray", "recorded", "reason"),
    [
        ("2024-12", ["2024-11-04", "2024-12-02"], "among-days"),
        ("2024-12-15", ["2024-11", "2024-12"], "among-months"),
        ("2024-Q4", ["2024-10", "2024-11", "2024-12"], "covered-by-months"),
        ("2024-09..2024-12", ["2024-10"], "no-such-window"),
    ],
)
def test_a_value_that_nothing_will_use_gets_a_warning(desk, stray, recorded, reason):
    desk.tariff(MONTHLY_MEAN)
    assert index(desk, *recorded).warnings == ()
    (warning,) = index(desk, stray).warnings
    assert message_of(warning).values["reason"].code == f"imports.{reason}"


@pytest.mark.parametrize(("cell", "amount"), [("20,00-", "-20"), ("-2,000E+01", "-20"), ("1,1135E+03", "1113.5")])
def test_numbers_are_read_as_other_programs_write_them(cell, amount):
    (row,) = parse("payments", f"Vertrag;Datum;Betrag\nA;01.03.2025;{cell}").rows
    assert row.amount == Decimal(amount)


def test_a_number_that_its_exponent_form_has_rounded_is_refused():
    assert parse("readings", "Vertrag;Datum;Stand\nA;01.03.2025;1,23E+05").faults


def test_toml_may_have_no_break_spaces(desk):
    assert desk.tariff(MONTHLY_MEAN.replace(" = ", "\u00a0=\u00a0")).recorded == 1
