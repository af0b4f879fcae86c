"""Importing an uploaded file, in earnest or as a preview."""

import re
from copy import copy
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, Literal

from attrs import frozen

from waermekonto.application.desk.rehearsal import Change, Rehearsal
from waermekonto.application.imports.importing import Parsed, run_import
from waermekonto.application.results import ImportResult
from waermekonto.domain.errors import Fault, InputError
from waermekonto.infrastructure.api import Waermekonto
from waermekonto.infrastructure.api.billing import _TABLES
from waermekonto.infrastructure.readers.files import File
from waermekonto.infrastructure.readers.options import Options

KINDS = {
    "readings": "Zählerstände",
    "payments": "Zahlungen oder Kontoauszug",
    "index": "Indexwerte",
    "contracts": "Verträge",
    "meters": "Zählerwechsel",
    "charges": "Einmalige Posten",
    "conditions": "Sonderkonditionen",
    "plans": "Abschlagspläne",
    "weather": "Gradtagszahlen",
    "vat": "Umsatzsteuersätze",
    "tariff": "Tarif",
}
"""The supplier's file is not among them: it names a logo, which would be read from the server's disk."""
MOST_CHANGES = 200


@frozen(kw_only=True)
class Upload:
    kind: str
    name: str
    """A label for the history. It never becomes a path."""
    content: bytes
    replace: bool
    reason: str | None
    decimal: Literal["comma", "point"] | None
    series: str | None


@frozen(kw_only=True)
class Preview:
    result: ImportResult | None = None
    faults: tuple[Fault, ...] = ()
    changes: tuple[Change, ...] = ()
    revised: int = 0


def label_of(file_name: str) -> str:
    bare = re.split(r"[/\\]", file_name)[-1]
    return "".join(filter(str.isprintable, bare)).strip()[-100:] or "Datei"


def record(konto: Waermekonto, upload: Upload) -> ImportResult:
    if upload.kind not in _TABLES:
        with TemporaryDirectory() as folder:
            (path := Path(folder) / "tarif.toml").write_bytes(upload.content)
            return konto.import_files("tariff", path, replace=upload.replace, reason=upload.reason)
    (reader, decide), parsed, act = _TABLES[upload.kind], Parsed[Any](), konto._act(None, upload.reason)
    reader.read_file(File(upload.name, upload.content), Options(act.on, act.on, upload.decimal, upload.series), parsed)
    return run_import(konto._store, parsed, decide, act, replace=upload.replace)


def preview(konto: Waermekonto, upload: Upload) -> Preview:
    rehearsal, twin = Rehearsal(konto._store), copy(konto)
    twin._store = rehearsal.store
    try:
        result = record(twin, upload)
    except InputError as error:
        return Preview(faults=error.faults)
    changes, revised = rehearsal.changes(MOST_CHANGES)
    revised += sum(value.revises is not None for value in result.values)
    return Preview(result=result, changes=tuple(changes), revised=revised)
