"""Importing an uploaded file, in earnest or as a preview."""

import re
from copy import copy
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, Literal

from attrs import evolve, frozen

from waermekonto.application.imports.importing import run_import
from waermekonto.application.ports.readers import Parsed
from waermekonto.application.queries.preview import Change, PreviewStore
from waermekonto.application.results import ImportResult
from waermekonto.domain.kernel.errors import Fault, InputError
from waermekonto.infrastructure.facade.imports import _TABLES
from waermekonto.infrastructure.facade.konto import Waermekonto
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
    (reader, decide), parsed, stamp = _TABLES[upload.kind], Parsed[Any](), konto._act(None, upload.reason)
    reader.read_file(
        File(upload.name, upload.content), Options(stamp.on, stamp.on, upload.decimal, upload.series), parsed
    )
    return run_import(konto._store, parsed, decide, stamp, replace=upload.replace)


def preview(konto: Waermekonto, upload: Upload) -> Preview:
    rehearsal, twin = PreviewStore(konto._store), copy(konto)
    twin._context = evolve(konto._context, store=rehearsal.store)
    try:
        result = record(twin, upload)
    except InputError as error:
        return Preview(faults=error.faults)
    changes, revised = rehearsal.changes(MOST_CHANGES)
    revised += sum(value.revises is not None for value in result.values)
    return Preview(result=result, changes=tuple(changes), revised=revised)
