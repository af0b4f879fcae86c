"""Faults and warnings name a column as the user's file does."""

import pytest

from waermekonto import Fault, InputError
from waermekonto.application.imports.headers import fault_with_headers, warning_with_headers
from waermekonto.application.ports.readers import Parsed, Upload
from waermekonto.application.wording.wording import Wording
from waermekonto.domain.kernel.errors import Place
from waermekonto.domain.kernel.messages import Message, column, several, worded
from waermekonto.infrastructure.readers.kinds import TABLES
from waermekonto.infrastructure.readers.rows import PRINTED
from waermekonto.infrastructure.readers.tables import columns_by_header, folded

GERMAN = Wording("de")
NESTED = several([column("start"), Message("tables.bad-cell", column=column("end"), cause="x")])
PARSED = Parsed(headers={"a.csv": {"start": "Ab wann"}}, german_headers={"start": "Beginn", "end": "Ende"})


def refused(desk, kind, *contents, **options):
    uploads = [Upload(f"{number}.csv", content.encode()) for number, content in enumerate(contents, start=1)]
    with pytest.raises(InputError) as refusal:
        desk.import_files(kind, *uploads, **options)
    return refusal.value.faults


def test_a_bad_cell_goes_by_the_header_of_its_own_file(desk):
    faults = refused(
        desk,
        "index",
        "Reihe;Monat;Indexwert\nS;2025-01;viel",
        "series,period,value\nS,2025-01,viel",
        "series,period,Punkte\nS,2025-01,viel",
        headers={"Punkte": "value"},
    )
    for fault, header in zip(faults, ["Indexwert", "value", "Punkte"], strict=True):
        assert (fault.code, fault.values["cause"].code) == ("tables.bad-cell", "spellings.not-a-number")
        assert str(fault).startswith(f"{fault.file} line 2: {header}: 'viel' is not a number.")
        assert GERMAN(str(fault)).startswith(f"{fault.file} Zeile 2: {header}: „viel“ ist keine Zahl.")


def test_a_rule_of_the_domain_names_the_files_headers(desk):
    desk.tariff()
    table = "Vertrag;Tarif;Vertragsbeginn;Vertragsende;Zähler;Anfangsstand\nC;T;01.03.2025;31.01.2025;Z;0"
    (fault,) = refused(desk, "contracts", table)
    assert fault.code == "contracts.end-before-start"
    for text in (fault.message, GERMAN(fault.message)):
        assert "Vertragsende" in text
        assert "Vertragsbeginn" in text


def test_a_column_that_the_file_lacks_has_its_name_in_each_language(desk):
    (fault,) = refused(desk, "readings", "Vertrag;Datum\nC;31.12.2025")
    assert fault.code == "tables.missing-column"
    assert fault.message.startswith("the column reading is missing.")
    assert GERMAN(fault.message).startswith("Die Spalte „Zählerstand“ fehlt.")


def test_a_file_without_a_header_is_told_the_columns_in_each_language(desk):
    (fault,) = refused(desk, "readings", "1;2")
    assert "columns: date, reading." in fault.message
    assert "benennt: Datum, Zählerstand." in GERMAN(fault.message)


def test_a_choice_offers_its_words_in_each_language(desk):
    (fault,) = refused(desk, "contracts", "Vertrag;Turnus\nC;oft")
    assert fault.message.endswith("annual, quarterly.")
    assert GERMAN(fault.message).endswith("jährlich, quartalsweise.")


def test_columns_are_named_at_any_depth_and_the_code_stays():
    fault = fault_with_headers(Fault("a.csv", 2, NESTED), PARSED)
    assert (fault.code, fault.message, GERMAN(fault.message)) == (NESTED.code, "Ab wann end: x", "Ab wann Ende: x")
    assert GERMAN(NESTED) == "start end: x"


@pytest.mark.parametrize(("file", "header"), [("a.csv", "Ab wann"), ("b.csv", "Beginn")])
def test_a_warning_goes_by_the_file_that_it_is_about(file, header):
    warning = warning_with_headers(worded(Place(file, 2).about(NESTED)), PARSED)
    assert GERMAN(warning) == f"{file} Zeile 2: {header} Ende: x"


@pytest.mark.parametrize("reader", [*TABLES.values(), PRINTED], ids=[*TABLES, "printed"])
def test_each_german_header_is_read_as_its_column(reader):
    known = columns_by_header(reader.columns, {})
    assert [known[folded(each.german_header)].name for each in reader.columns] == [each.name for each in reader.columns]
