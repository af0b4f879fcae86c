"""The files inside a zip archive."""

import io
import zipfile
import zlib

from waermekonto.domain.kernel.messages import Message
from waermekonto.infrastructure.readers.files import MOST_BYTES, File, UnreadableError

MOST_MEMBERS = 1000
_WORKBOOK_MEMBERS = {"[Content_Types].xml", "xl/workbook.xml", "mimetype"}


def unpacked(file: File) -> list[File]:
    """Return an archive's files. Any other file, a workbook too, stands for itself."""
    if not file.content.startswith((b"PK\x03\x04", b"PK\x05\x06")):
        return [file]
    try:
        with zipfile.ZipFile(io.BytesIO(file.content)) as archive:
            if _WORKBOOK_MEMBERS.intersection(archive.namelist()):
                return [file]
            members = [m for m in archive.infolist() if not m.is_dir() and not m.filename.startswith("__MACOSX/")]
            _check(members)
            return [
                File(file.name if len(members) == 1 else f"{file.name}/{member.filename}", _read(archive, member))
                for member in members
            ]
    except (zipfile.BadZipFile, zlib.error, EOFError, NotImplementedError, ValueError) as error:
        raise UnreadableError(Message("files.damaged-archive", cause=error)) from None


def _check(members: list[zipfile.ZipInfo]) -> None:
    if not members:
        raise UnreadableError(Message("files.empty-archive"))
    if len(members) > MOST_MEMBERS:
        raise UnreadableError(Message("files.too-many-members", most=MOST_MEMBERS))
    if sum(member.file_size for member in members) > MOST_BYTES:
        raise UnreadableError(Message("files.archive-too-large", mebibytes=MOST_BYTES >> 20))
    # Only these two methods can be stopped at the size that the archive declares.
    if any(m.flag_bits & 1 or m.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED) for m in members):
        raise UnreadableError(Message("files.unusual-archive"))


def _read(archive: zipfile.ZipFile, member: zipfile.ZipInfo) -> bytes:
    with archive.open(member) as stream:
        return stream.read(member.file_size + 1)
