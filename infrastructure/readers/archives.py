"""The files inside a zip archive."""

import io
import zipfile
import zlib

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
        raise UnreadableError(f"the file is a damaged archive or workbook ({error}). Fetch or save it again.") from None


def _check(members: list[zipfile.ZipInfo]) -> None:
    if not members:
        raise UnreadableError("the archive is empty. Fetch it again.")
    if len(members) > MOST_MEMBERS:
        raise UnreadableError(f"the archive holds more than {MOST_MEMBERS} files. Split it.")
    if sum(member.file_size for member in members) > MOST_BYTES:
        raise UnreadableError(f"the archive unpacks to more than {MOST_BYTES >> 20} MiB. Split it.")
    # Only these two methods can be stopped at the size that the archive declares.
    if any(m.flag_bits & 1 or m.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED) for m in members):
        raise UnreadableError("the archive is encrypted or packed in an unusual way. Unpack it, and import its files.")


def _read(archive: zipfile.ZipFile, member: zipfile.ZipInfo) -> bytes:
    with archive.open(member) as stream:
        return stream.read(member.file_size + 1)
