"""The audit export's zip file. Its tables wait in temporary files, and nothing in it tells when it was made."""

import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from hashlib import file_digest, sha256
from pathlib import Path
from shutil import copyfileobj
from tempfile import TemporaryFile
from typing import IO, Any, cast
from zipfile import ZIP_DEFLATED, ZipFile, ZipInfo

from waermekonto.application.ports.audit_archive import Lines, Origin, Row, Spell, Table
from waermekonto.application.results import ExportedFile
from waermekonto.domain.kernel.errors import RefusedError
from waermekonto.domain.kernel.messages import Message
from waermekonto.infrastructure.writers.exports.audit_index import DTD, file_name, index_xml
from waermekonto.infrastructure.writers.exports.audit_lines import spell
from waermekonto.infrastructure.writers.output import whole_file

_UNIX = 3


@contextmanager
def audit_archive(path: Path, tables: Sequence[Table], dtd: Path | None) -> Iterator["AuditZip"]:
    """Write a whole export or none."""
    grammar = _read_dtd(dtd) if dtd else None
    with ExitStack() as stack:
        zipped = stack.enter_context(ZipFile(stack.enter_context(whole_file(path)), "w"))
        # Beside the export: the system's folder for temporary files may be small, or held in memory.
        spools = [_Spool(table, stack.enter_context(TemporaryFile(dir=path.parent))) for table in tables]
        yield AuditZip(zipped, spools, grammar)


def _read_dtd(path: Path) -> tuple[str, bytes]:
    if not (re.fullmatch(r"[\w.-]+\.dtd", path.name, re.ASCII | re.IGNORECASE) and path.is_file()):
        raise RefusedError(Message("audit_export.no-dtd", file=str(path), example=DTD))
    try:
        return path.name, path.read_bytes()
    except OSError:
        raise RefusedError(Message("audit_export.no-dtd", file=str(path), example=DTD)) from None


class _Spool:
    """The lines of one table so far."""

    def __init__(self, table: Table, file: IO[bytes]) -> None:
        self.table = table
        self.file = file
        self.rows = 0
        self.widths = dict.fromkeys([*table.key, *table.columns], 0)
        file.write(spell([tuple(self.widths)]).content)

    def add(self, lines: Lines) -> None:
        if lines.count:
            self.file.write(lines.content)
            self.rows += lines.count
            for column, width in zip(self.widths, lines.widths, strict=True):
                self.widths[column] = max(self.widths[column], width)


class AuditZip:
    """Implements `AuditArchive`."""

    def __init__(self, zipped: ZipFile, spools: Sequence[_Spool], dtd: tuple[str, bytes] | None) -> None:
        self._zip = zipped
        self._spools = {spool.table.name: spool for spool in spools}
        self._dtd = dtd

    @property
    def spell(self) -> Spell:
        return spell

    def add_lines(self, table: str, lines: Lines) -> None:
        self._spools[table].add(lines)

    def add_rows(self, table: str, rows: Iterable[Row]) -> None:
        self.add_lines(table, spell(list(rows)))

    def add_file(self, name: str, content: bytes) -> ExportedFile:
        self._zip.writestr(_entry(name, len(content)), content)
        return ExportedFile(name=name, rows=None, sha256=sha256(content).hexdigest())

    def finish_tables(self, origin: Origin) -> list[ExportedFile]:
        files = [self._pack(spool) for spool in self._spools.values()]
        layouts = [(spool.table, spool.widths) for spool in self._spools.values()]
        files.append(self.add_file("index.xml", index_xml(origin, layouts, self._dtd[0] if self._dtd else DTD)))
        if self._dtd:
            files.append(self.add_file(*self._dtd))
        return files

    def _pack(self, spool: _Spool) -> ExportedFile:
        name = file_name(spool.table)
        size = spool.file.tell()
        spool.file.seek(0)
        with self._zip.open(_entry(name, size), "w") as packed:
            copyfileobj(spool.file, packed)
        spool.file.seek(0)
        return ExportedFile(name=name, rows=spool.rows, sha256=file_digest(cast(Any, spool.file), sha256).hexdigest())


def _entry(name: str, size: int) -> ZipInfo:
    """Return an entry without a time of its own. Its size tells the library whether it needs the 64-bit format."""
    entry = ZipInfo(name)
    entry.compress_type = ZIP_DEFLATED
    entry.create_system = _UNIX
    entry.file_size = size
    return entry
