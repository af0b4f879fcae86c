"""The list of import kinds, and uploads of each sort of file."""

import subprocess
import sys
from decimal import Decimal

import pytest

from waermekonto import InputError, UsageError
from waermekonto.application.imports.kinds import KINDS
from waermekonto.application.imports.use_cases import DECIDING
from waermekonto.application.ports.readers import Upload
from waermekonto.infrastructure.readers import kinds as readers

TARIFF = b'id = "U"\nvalid_from = 2025-01-01\n[price.AP]\nunit = "EUR/kWh"\nbase = 0.10\n'


def test_each_kind_has_its_reader_and_its_deciding_function():
    by_format = {"toml": readers.TOML_FILES, "table": readers.TABLES, "packaged": readers.PACKAGED}
    read = sorted((name, form) for form, names in by_format.items() for name in names)
    assert read == sorted((kind.name, kind.format) for kind in KINDS.values())
    assert set(DECIDING) == set(KINDS)


def test_the_list_of_kinds_loads_nothing_of_the_engine():
    program = "import sys, waermekonto.application.imports.kinds; print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True, check=True).stdout
    assert not {"pendulum", "eventsourcing", "babel"}.intersection(loaded.split())


def test_the_statutory_values_need_no_file_and_take_none(desk):
    assert desk.import_files("statutory").recorded > 0
    assert desk.import_files("statutory").recorded == 0
    with pytest.raises(UsageError) as refused:
        desk.import_files("statutory", Upload("index.csv", b""))
    assert refused.value.code == "imports.takes-no-files"


def test_a_toml_file_and_a_table_can_be_uploaded(desk):
    assert desk.import_files("tariff", Upload("tarif.toml", TARIFF)).recorded == 1
    desk.import_files("index", Upload("werte.csv", b"Reihe;Monat;Wert\nW;2025-01;101,5"))
    assert [value.value for value in desk.index("W")] == [Decimal("101.5")]


def test_an_uploaded_supplier_cannot_name_a_logo_on_the_disk(desk):
    logo = desk.file("logo.svg", "<svg/>")
    content = f'name = "Muster"\nlogo = "{logo.as_posix()}"'
    with pytest.raises(InputError) as refused:
        desk.import_files("supplier", Upload("versorger.toml", content.encode()))
    assert [fault.line for fault in refused.value.faults] == [2]
    assert desk.import_files("supplier", desk.file("versorger.toml", content)).recorded == 1


def test_uploads_of_one_name_are_told_apart(desk):
    with pytest.raises(InputError) as refused:
        desk.import_files("index", Upload("a/werte.csv", b"x"), Upload("b/werte.csv", b"y"))
    assert [fault.file for fault in refused.value.faults] == ["werte.csv (1)", "werte.csv (2)"]


@pytest.mark.parametrize(
    ("name", "label"),
    [
        ("../../stand.csv", "stand.csv"),
        ("C:\\Export\\Zähler 2025.xlsx", "Zähler 2025.xlsx"),
        ("Za\u0308hler.csv", "Zähler.csv"),
        ("ısı ölçer показания.csv", "ısı ölçer показания.csv"),
        ("a\r\n\x00\x1b\u202eb.csv", "ab.csv"),
        ("..", "upload"),
        ("x" * 200 + ".csv", "x" * 96 + ".csv"),
    ],
)
def test_an_uploads_name_is_only_a_label(name, label):
    assert Upload(name, b"").name == label
