import io
from datetime import UTC, date, datetime, timedelta, timezone
from decimal import Decimal

import pytest
from openpyxl import Workbook

from waermekonto.infrastructure.readers.files import File
from waermekonto.infrastructure.readers.meters import read_meter_file

SENT = datetime(2025, 1, 2, 9, 7, 22, tzinfo=UTC)
REPORT = """#serial-number;device-identification;created;value-data-count;device-type;status;\
energy,Wh,inst-value,0,0,0;energy,Wh,inst-value,1,0,0;energy,Wh,err-value,0,0,0;flow-temp,°C,inst-value,0,0,0;\
energy,Wh,inst-value,0,0,1;date,,inst-value,0,0,1
0016000001;00471100;2025-01-02 10:07:22;00;heat (outlet);0;4138500;7;8;71,5;4100000;2024-12-31 00:00:00
0016000001;00471100;2025-07-01 00:00:00;00;heat (outlet);4;5000000;7;8;60,0;0;2000-00-00 00:00:00
0016000001;00471100;2025-07-02 00:00:00;00;heat (outlet);16;0;7;8;60,0;0;
#serial-number;device-identification;created;value-data-count;device-type;status;volume,m3,inst-value,0,0,0
0016000001;00000002;2025-01-02 10:07:22;00;water;0;12,5
#serial-number;device-identification;created;value-data-count;device-type;status;energy no-error,MJ,inst-value,0,0,0
0016000001;00000003;2025-01-02 10:07:22;00;heat/cooling load;0;3600,9
"""


def read(content, **options):
    return read_meter_file(File("meters.log", content.encode() if isinstance(content, str) else content), **options)


def telegram(fields, media="heat"):
    return f'{{"media":"{media}","meter":"driver","id":"00471100",{fields},"timestamp":"2025-01-02T09:07:22Z"}}\n'


def samples(result):
    assert result.faults == ()
    return [(sample.meter, sample.moment, sample.kwh) for sample in result.samples]


@pytest.mark.parametrize(
    ("fields", "kwh"),
    [
        ('"total_energy_consumption_kwh":11783.333333', "11783.333333"),
        ('"total_kwh":0.1,"current_kwh":7', "0.1"),
        ('"total_energy_kwh":"12.500"', "12.5"),
        ('"total_cooling_kwh":5,"total_heating_kwh":9', "9"),
        ('"total_kwh":14,"total_heat_energy_kwh":9', "9"),
        ('"heat_kwh":9,"status":"POWER_LOW"', "9"),
        ('"total_gj":3.6,"status":"OK"', "1000"),
        ('"total_mj":1', "0.277778"),
        ('"total_mwh":1.234', "1234"),
    ],
)
def test_each_driver_s_register_is_read_exactly(fields, kwh):
    result = read(telegram(fields))
    assert samples(result) == [("00471100", SENT, Decimal(kwh))]
    assert result.warnings == ()


@pytest.mark.parametrize(
    "fields",
    [
        '"target_kwh":90,"target_date":"2024-12-31"',
        '"target_energy_kwh":90,"target_date":"2024-12-31 00:00"',
        '"energy_at_set_date_kwh":90,"set_date":"2024-12-31 23:59"',
        '"last_year_energy_consumption_kwh":90,"last_year_date":"2024-12-31"',
    ],
)
def test_a_due_date_value_has_a_date_and_no_time(fields):
    assert samples(read(telegram(fields))) == [("00471100", date(2024, 12, 31), 90)]


@pytest.mark.parametrize("due", ['"2000-00-00"', '"2127-15-31"', '"2025-12-31"', "null"])
def test_a_due_date_that_has_not_been_is_passed_over(due):
    result = read(telegram(f'"total_kwh":5,"target_kwh":0,"target_date":{due}'))
    assert samples(result) == [("00471100", SENT, 5)]
    assert "1 due-date values without a valid date" in result.warnings[0]


def test_what_is_no_heat_reading_is_counted_in_one_warning():
    others = ("cold water", "electricity", "cooling load volume at outlet", "heat cost allocation")
    lines = [telegram('"total_energy_consumption_kwh":1', media) for media in others]
    lines += map(telegram, ['"total_kwh":0,"status":"SENSOR_T1"', '"total_kwh":-1', '"total_kwh":null'])
    result = read("".join(["Started listening\n", *lines, telegram('"total_kwh":5')]))
    assert [(sample.place.line, sample.kwh) for sample in result.samples] == [(9, 5)]
    (warning,) = result.warnings
    assert "4 not from a heat meter (first in line 2); 2 marked as faulty" in warning


def test_telegrams_may_be_a_list_over_many_lines():
    one = telegram('"total_kwh":5').replace(",", ",\r\n")
    assert [sample.place.line for sample in read(f"[{one},{one}]".encode("utf-16")).samples] == [1, 6]


@pytest.mark.parametrize(
    ("line", "message"),
    [
        (telegram('"total_kwh":5')[:-20] + "\n", "not a complete JSON object"),
        (telegram('"total_kwh":5')[20:], "not a complete JSON object"),
        (telegram('"total_kwh":NaN'), "'NaN' is not a number"),
        (telegram('"total_kwh":1e999999'), "is not a number"),
        (telegram('"total_kwh":"1,234"'), "is not a number"),
        (telegram('"total_kwh":5').replace("22Z", "22"), "has no zone"),
        (telegram('"total_kwh":5').replace("2025-01", "1111-11"), "is not a date with a time"),
        (telegram('"total_kwh":5').replace('"id"', '"no"'), "has no id"),
    ],
)
def test_a_damaged_telegram_is_a_fault_of_its_line(line, message):
    (fault,) = read(telegram('"total_kwh":4') + line + telegram('"total_kwh":6')).faults
    assert fault.line == 2
    assert message in fault.message


@pytest.mark.parametrize(
    "content",
    [
        REPORT.encode("latin-1"),
        REPORT.replace(";", "\t").encode("utf-16"),
        REPORT.replace("00471100", "471100").replace("2025-07-01 00:00:00", "01.07.2025 00:00"),
    ],
    ids=["as written", "unicode text", "saved by Excel"],
)
def test_an_elvaco_report_with_a_header_for_each_meter(content):
    result = read(content)
    assert samples(result) == [
        ("00471100", SENT, Decimal("4138.5")),
        ("00471100", date(2024, 12, 31), 4100),
        ("00471100", datetime(2025, 6, 30, 22, tzinfo=UTC), 5000),
        ("00000003", SENT, Decimal("1000.25")),
    ]
    assert len(result.warnings) == 1


def test_the_gateway_s_zone_can_be_named():
    assert read(REPORT, zone=timezone(timedelta(hours=1))).samples[2].moment == datetime(2025, 6, 30, 23, tzinfo=UTC)


def test_an_elvaco_report_as_a_workbook():
    book, buffer = Workbook(), io.BytesIO()
    book.active.append(["serial-number", "device-identification", "created", "energy,Wh,inst-value,0,0,0"])
    book.active.append([1, 471100, SENT.replace(hour=10, tzinfo=None), 1500])
    book.save(buffer)
    assert samples(read(buffer.getvalue())) == [("00471100", SENT, Decimal("1.5"))]


def test_an_electricity_meter_is_known_by_its_columns():
    header = "device-identification;created;energy,Wh,inst-value,0,0,0;voltage,V,inst-value,0,0,0"
    assert samples(read(f"{header}\n00000001;2025-01-02 10:00:00;5000;230\n")) == []


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (REPORT.replace("4138500", "4,14E+06"), "line 2: '4,14E+06' is not a number"),
        (REPORT.replace("3600,9", "3600,9;1"), "line 8: the row has 8 cells, and its header 7"),
        (REPORT.replace(",MJ,", ",kcal,"), "line 7: the unit of the column"),
        ("device-identification;created;mbus-raw-value\n1;2025-01-02 10:00:00;0801\n", "raw telegrams only"),
    ],
    ids=["rounded", "shifted", "unit", "raw"],
)
def test_a_report_that_cannot_be_read_for_sure_is_refused(text, message):
    assert message in str(read(text).faults[0])


@pytest.mark.parametrize(
    "content", ["meter,date,reading\n4711,2024-12-31,5\n", '{"id": 1}', b"", b"PK\x03\x04", b"\0\0"]
)
def test_other_files_are_left_to_other_readers(content):
    assert read(content) is None
