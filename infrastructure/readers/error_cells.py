"""Cells in which a spreadsheet's formula has failed, such as #N/A."""

import io
import re
import zipfile

from attrs import define

ERRORS = frozenset(
    {"#DIV/0!", "#N/A", "#NAME?", "#NULL!", "#NUM!", "#REF!", "#VALUE!", "#SPILL!", "#CALC!"}
    | {"#NV", "#ZAHL!", "#BEZUG!", "#WERT!", "#ÜBERLAUF!", "#KALK!"}
)
"""A workbook has the English ones, and a CSV file those of its author's language."""
_ERROR_TYPE = re.compile(rb"""(?<=\st=)(?:"e"|'e')(?=[^<>]{0,500}>)""")


@define
class ErrorCells:
    """Those in one column of a sheet."""

    first_line: int
    first_text: str
    count: int = 0


def with_errors_as_text(archive: zipfile.ZipFile) -> bytes | None:
    """Return a workbook with texts in place of its errors, or None if it has none. The library reads them as empty."""
    sheets = {name for name in archive.namelist() if name.endswith(".xml") and _has_errors(archive.read(name))}
    if not sheets:
        return None
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as copy:
        for name in dict.fromkeys(archive.namelist()):
            xml = archive.read(name)
            copy.writestr(name, _ERROR_TYPE.sub(b'"str"', xml) if name in sheets else xml)
    return content.getvalue()


def _has_errors(xml: bytes) -> bool:
    return b"sheetData" in xml and (b't="e"' in xml or b"t='e'" in xml)
