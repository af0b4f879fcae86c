from datetime import date
from decimal import Decimal

import pytest

from support.downloads import BUNDESBANK, SAVED, assert_reads, read, workbook


@pytest.mark.parametrize("saved", SAVED)
def test_bundesbank_daily_series_in_german(saved):
    download = read(SAVED[saved](BUNDESBANK))
    assert_reads(
        download,
        {
            ("BBSIS.D.A", "2025-05-30"): "2.125",
            ("BBSIS.D.A", "2025-06-02"): "-0.25",
            ("BBSIS.D.B", "2025-05-30"): "101.5 p",
            ("BBSIS.D.B", "2025-06-02"): "102",
        },
    )
    assert {value.series: value.base_year for value in download.values} == {"BBSIS.D.A": None, "BBSIS.D.B": 2015}


@pytest.mark.parametrize(
    "months", [("1999-12", "2000-01"), ("Dez 99", "Jan 00"), ("Dec-99", "Jan-00"), ("01.12.1999", "01.01.2000")]
)
def test_bundesbank_months_stay_months_after_excel(months):
    text = '"",BBK01.WU0001,BBK01.WU0001_FLAGS\nunit,Percent,\n{},5.125,\n{},5.5,Estimated value\n'.format(*months)
    assert_reads(read(text), {("BBK01.WU0001", "1999-12"): "5.125", ("BBK01.WU0001", "2000-01"): "5.5 p"})


@pytest.mark.parametrize(("key", "period"), [("BBSIS.M.A", "2024-05"), ("BBSIS.D.A", "2024-05-01")])
def test_a_bundesbank_key_tells_a_month_from_its_first_day(key, period):
    assert_reads(read(workbook([[None, key], [date(2024, 5, 1), Decimal("2.5")]])), {(key, period): "2.5"})
