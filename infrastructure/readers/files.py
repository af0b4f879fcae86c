"""Getting at a file's bytes and text."""

import codecs
import re
import unicodedata
from collections import Counter
from collections.abc import Iterator, Sequence
from hashlib import sha256
from pathlib import Path

from attrs import frozen

from waermekonto.application.ports.readers import Source, Upload
from waermekonto.domain.kernel.errors import Fault
from waermekonto.domain.kernel.messages import Message

__all__ = ["MOST_BYTES", "File", "Source", "UnreadableError", "load_files"]

MOST_BYTES = 256 * 1024**2
"""Of a file, and of what it unpacks to. A city's readings of a year take a sixth of it."""
_UTF8_UMLAUT = re.compile(rb"^\xef\xbb\xbf|\xc3[\x84\x96\x9c\x9f\xa4\xb6\xbc]")


class UnreadableError(Exception):
    """A file cannot be read on from here."""

    def __init__(self, message: Message | str, line: int | None = None) -> None:
        super().__init__(message)
        self.line = line

    def fault_in(self, file: str) -> Fault:
        """Return this error as a fault of a file."""
        return Fault(file, self.line, str(self))


@frozen
class File:
    """A file's name and bytes."""

    name: str
    content: bytes
    path: Path | None = None
    """Where it lies on the disk. An upload or a member of an archive lies nowhere."""

    @property
    def digest(self) -> str:
        """A fingerprint by which the same file is recognised when it is imported again."""
        return sha256(self.content).hexdigest()[:32]

    def text(self) -> str:
        """Decode by the byte-order mark, else as UTF-8, else as Windows-1252."""
        head = self.content[:4]
        if head.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
            encodings = ["utf-16"]
        elif 0 in head[:2]:
            encodings = ["utf-16-be" if head[0] == 0 else "utf-16-le"]
        else:
            encodings = ["utf-8-sig", "cp1252"]
        for encoding in encodings:
            try:
                text = self.content.decode(encoding)
            except UnicodeDecodeError as error:
                if encoding == "utf-8-sig" and _UTF8_UMLAUT.search(self.content):
                    line = self.content.count(b"\n", 0, error.start) + 1
                    raise UnreadableError(Message("files.mixed-encoding"), line) from None
                continue
            if "\0" not in text:
                return unicodedata.normalize("NFC", text).rstrip("\x1a")
        raise UnreadableError(Message("files.not-text"))


def load_files(sources: Sequence[Source], faults: list[Fault]) -> Iterator[File]:
    """Yield the files that can be read, and add a fault for each other one."""
    for source, name in _names(sources).items():
        try:
            yield _uploaded(source, name) if isinstance(source, Upload) else _from_disk(source, name)
        except UnreadableError as error:
            faults.append(error.fault_in(name))


def _names(sources: Sequence[Source]) -> dict[Path | Upload, str]:
    """Name each distinct file by its bare name, which ends up on explanations.

    Where several share one, a file on the disk goes by its whole path, and an upload gets a number.
    """
    distinct = dict.fromkeys(source if isinstance(source, Upload) else Path(source) for source in sources)
    sharing = Counter(source.name for source in distinct)
    names: dict[Path | Upload, str] = {}
    for position, source in enumerate(distinct, start=1):
        if sharing[source.name] == 1:
            name = source.name
        elif isinstance(source, Upload):
            name = f"{source.name} ({position})"
        else:
            name = str(source)
        names[source] = name.encode(errors="replace").decode()
    return names


def _uploaded(upload: Upload, name: str) -> File:
    _check_size(len(upload.content))
    return File(name, upload.content)


def _from_disk(path: Path, name: str) -> File:
    try:
        with path.open("rb") as stream:
            _check_size(path.stat().st_size)
            content = stream.read(MOST_BYTES + 1)
    except OSError as error:
        raise UnreadableError(Message("files.cannot-be-read", path=str(path), cause=error.strerror)) from None
    # A pipe declares no size.
    _check_size(len(content))
    return File(name, content, path)


def _check_size(size: int) -> None:
    if size > MOST_BYTES:
        raise UnreadableError(Message("files.too-large", mebibytes=MOST_BYTES >> 20))
