"""Telling from a workbook's XML how much memory it would take, before the library lays it out."""

import re
import zipfile

from waermekonto.domain.kernel.messages import Message
from waermekonto.infrastructure.readers.files import MOST_BYTES, UnreadableError

MOST_CELLS = 10_000_000
"""In all sheets together. The library takes 32 bytes for each, also for the empty ones between the filled."""
_FILLED_CELL = re.compile(rb"""\sr=["']([A-Za-z]{1,7})([0-9]{1,10})["'][^<>]{0,500}(?<!/)>""")
_ROW_NUMBER = re.compile(rb"""[<:]row\s[^<>]{0,500}?\br=["']([0-9]{1,10})""")
_UNPLACED_CELL = re.compile(rb"[<:]c(?=[\s>])(?![^<>]{0,500}?\sr=)")
_CELL = re.compile(rb"[<:]c[\s>/]")
_SHARED_TEXT = re.compile(rb"""\st=["']s["'][^<>]{0,500}>\s*<(?:\w+:)?v>([0-9]{1,10})<""")
_LONG_TEXT = 1000
"""In bytes of XML. Shorter texts are not counted."""


def check_workbook(archive: zipfile.ZipFile) -> None:
    """Raise UnreadableError for an xlsx file that is too large when unpacked or laid out."""
    size = sum(member.file_size for member in archive.infolist())
    _check_bytes(size)
    names = archive.namelist()
    long_texts = _long_texts(b"".join(archive.read(name) for name in names if name.endswith("sharedStrings.xml")))
    cells = 0
    for name in names:
        xml = archive.read(name)
        if b"sheetData" in xml:
            cells += _cells_spanned(xml)
            if long_texts:
                # A text is stored once, and copied into each cell that has it.
                size += sum(long_texts.get(int(use[1]), 0) for use in _SHARED_TEXT.finditer(xml))
    _check_bytes(size)
    if cells > MOST_CELLS:
        raise UnreadableError(Message("files.sheet-too-large", most=MOST_CELLS))


def _check_bytes(size: int) -> None:
    if size > MOST_BYTES:
        raise UnreadableError(Message("files.workbook-too-large", mebibytes=MOST_BYTES >> 20))


def _long_texts(xml: bytes) -> dict[int, int]:
    """Return the length of each long shared text, by its number."""
    lengths = {}
    start = 0
    for number, end in enumerate(re.finditer(rb"[/:]si>|<si/>", xml)):
        if end.start() - start > _LONG_TEXT:
            lengths[number] = end.start() - start
        start = end.end()
    return lengths


def _cells_spanned(xml: bytes) -> int:
    """Return the size of the rectangle around a sheet's filled cells."""
    rows = set()
    letters = set()
    for cell in _FILLED_CELL.finditer(xml):
        letters.add(cell[1])
        rows.add(int(cell[2]))
    columns = set(map(_column_number, letters))
    if _UNPLACED_CELL.search(xml):
        # A cell that does not say where it is follows the one before it.
        written_rows = re.split(rb"[<:]row[\s>]", xml)[1:]
        rows |= {1, len(written_rows), *map(int, _ROW_NUMBER.findall(xml))}
        longest = max((len(_CELL.findall(row)) for row in written_rows), default=1)
        columns |= {1, max(columns, default=0) + longest}
    if not rows:
        return 0
    return (max(rows) - min(rows) + 1) * (max(columns) - min(columns) + 1)


def _column_number(letters: bytes) -> int:
    """Return 1 for A, and 27 for AA."""
    number = 0
    for letter in letters.upper():
        number = 26 * number + letter - ord("A") + 1
    return number
