"""Cells in which a spreadsheet's formula has failed."""

import pytest
from pendulum import Date

from support.tables import workbook
from waermekonto.application.ports.readers import Options, Upload
from waermekonto.infrastructure.readers.adapter import FileReaders

TODAY = Date(2026, 1, 31)


def read(content):
    return FileReaders().files("contracts", [Upload("contracts", content)], Options(TODAY, TODAY))


def test_a_workbook_s_errors_are_empty_cells_with_a_warning_for_each_column():
    rows = [
        ["contract", "meter_unit", "capacity_kw", "name"],
        ["A", "MWh", 8, 'Muster t="e"'],
        ["B", "#N/A", 9, "Muster"],
        ["C", "#REF!", "#DIV/0!", "Muster"],
    ]
    parsed = read(workbook(rows))
    assert parsed.faults == []
    assert [tuple(row.particulars.values()) for row in parsed.rows] == [
        ("MWh", 8, 'Muster t="e"'),
        (None, 9, "Muster"),
        (None, None, "Muster"),
    ]
    assert [warning.code for warning in parsed.warnings] == ["tables.errors-as-empty"] * 2
    assert parsed.warnings[0].startswith("contracts line 3: meter_unit: 2 cells")
    assert parsed.warnings[1].startswith("contracts line 4: capacity_kw: the cell holds the spreadsheet error #DIV/0!")


def test_errors_beside_the_table_are_passed_over():
    parsed = read(workbook([["contract", "name"], ["A", "Muster", "#N/A"], [None, None, "#N/A"]], [["#REF!"]]))
    assert (len(parsed.rows), parsed.faults, parsed.warnings) == (1, [], [])


@pytest.mark.parametrize(("column", "error"), [("name", "#NV"), ("meter", "#BEZUG!"), ("capacity_kw", "#DIV/0!")])
def test_an_error_in_a_csv_file_is_no_value(column, error):
    parsed = read(f"contract;{column}\nA;{error}\n".encode())
    (fault,) = parsed.faults
    assert (parsed.rows, fault.line, f"{error} is a spreadsheet's error" in str(fault)) == ([], 2, True)
