"""Dry runs and templates."""

import io

import openpyxl
import pytest

from support.cli import run, run_json
from waermekonto import InputError
from waermekonto.application.imports.kinds import TABLE_KINDS
from waermekonto.application.ports.readers import Upload
from waermekonto.domain.kernel.messages import message_of

ON = "2026-06-01"


def saved(book):
    stream = io.BytesIO()
    book.save(stream)
    return Upload("filled.xlsx", stream.getvalue())


def test_a_dry_run_gives_the_result_of_the_import_and_records_nothing(desk):
    desk.tariff()
    desk.contract()
    desk.read({"2025-12-31": 1000}, on="2026-01-02")
    (bill,) = desk.settle(year=2025, on="2026-01-05").invoices
    events = desk.event_count()
    table = "Vertrag;Datum;Stand\nC;31.12.2025;900"
    tried = desk.table("readings", table, on=ON, replace=True, dry_run=True)
    assert desk.read({"2025-12-31": 900}, on=ON, replace=True, dry_run=True) == tried
    with pytest.raises(InputError):
        desk.table("readings", table, on=ON, dry_run=True)
    assert (tried.recorded, tried.affected_bills, desk.event_count()) == (1, (bill.number,), events)
    assert desk.table("readings", table, on=ON, replace=True) == tried


def test_the_command_line_has_a_dry_run(desk):
    events = desk.event_count()
    assert run_json("import statutory --dry-run", desk.db)["recorded"] > 0
    assert desk.event_count() == events


def test_no_untouched_template_records_anything(desk):
    events = desk.event_count()
    for kind in TABLE_KINDS:
        result = desk.import_files(kind, Upload("template.xlsx", desk.import_template(kind)), on=ON)
        assert [message_of(warning).code for warning in result.warnings] == ["tables.sample-row"], kind
    assert desk.event_count() == events


def test_a_filled_template_is_read(desk):
    desk.tariff()
    desk.contract()
    book = openpyxl.load_workbook(io.BytesIO(desk.import_template("readings")))
    assert [cell.value for cell in book.active[1]][:4] == ["Vertrag", "Zähler", "Datum", "Zählerstand"]
    book.active.append(["C", None, "31.12.2025", 1000])
    assert desk.import_files("readings", saved(book), on=ON).recorded == 1
    book.active["A2"] = "C"
    with pytest.raises(InputError) as refused:
        desk.import_files("readings", saved(book), on=ON)
    assert [fault.code for fault in refused.value.faults] == ["tables.sample-note"]


def test_a_template_never_overwrites_a_file(desk):
    file = desk.folder / "vat.xlsx"
    assert run(["import", "vat", str(file), "--template"], desk.db).exit_code == 0
    assert openpyxl.load_workbook(file).active["B1"].value == "Satz"
    assert run(["import", "plans", str(file), "--template"], desk.db).exit_code == 2
    assert openpyxl.load_workbook(file).active["B1"].value == "Satz"
