"""Getting at a file's bytes and text."""

import codecs
import re
import unicodedata
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from hashlib import sha256
from pathlib import Path

from attrs import frozen

from waermekonto.application.ports.readers import Source, Upload
from waermekonto.domain.kernel.errors import Fault
from waermekonto.domain.kernel.messages import Message

__all__ = ["MOST_BYTES", "File", "Source", "UnreadableError", "load_files"]

MOST_BYTES = 256 * 1024**2
"""Of a file, and of what it unpacks to. A city's readings of a year take a sixth of it."""
_BLOCK_BYTES = 1024**2
_SQLITE = b"SQLite format 3\0"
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
        for encoding in self._encodings():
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

    def pieces(self, size: int) -> Iterator[str]:
        """Yield `text` in pieces of so many characters, for a file that is too big to hold twice."""
        encoding = self._encodings()[0]
        if not self._is_text_in(encoding):
            is_windows = encoding == "utf-8-sig" and not _UTF8_UMLAUT.search(self.content)
            encoding = "cp1252" if is_windows and self._is_text_in("cp1252") else ""
        rest = ""
        # Where neither fits, `text` says why.
        for block in _normalized(self._blocks(encoding)) if encoding else [self.text()]:
            rest += block
            whole = max(len(rest.rstrip("\x1a")) - 1, 0) // size * size
            yield from (rest[start : start + size] for start in range(0, whole, size))
            rest = rest[whole:]
        yield rest.rstrip("\x1a")

    def _encodings(self) -> list[str]:
        head = self.content[:4]
        if head.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
            return ["utf-16"]
        if 0 in head[:2]:
            return ["utf-16-be" if head[0] == 0 else "utf-16-le"]
        return ["utf-8-sig", "cp1252"]

    def _blocks(self, encoding: str) -> Iterator[str]:
        starts = range(0, len(self.content), _BLOCK_BYTES)
        return codecs.iterdecode((self.content[start : start + _BLOCK_BYTES] for start in starts), encoding)

    def _is_text_in(self, encoding: str) -> bool:
        try:
            return not any("\0" in block for block in self._blocks(encoding))
        except UnicodeDecodeError:
            return False


def _normalized(blocks: Iterable[str]) -> Iterator[str]:
    """Yield a text with its accents composed. It is cut only before a tag or a line break, where no accent begins."""
    held: list[str] = []
    for block in blocks:
        cut = max(block.rfind("<"), block.rfind("\n"))
        if cut >= 0:
            yield unicodedata.normalize("NFC", "".join(held) + block[:cut])
            held = []
        held.append(block[max(cut, 0) :])
    yield unicodedata.normalize("NFC", "".join(held))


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
    _refuse_store(upload.content)
    _check_size(len(upload.content))
    return File(name, upload.content)


def _from_disk(path: Path, name: str) -> File:
    try:
        with path.open("rb") as stream:
            _refuse_store(stream.peek(len(_SQLITE)))
            _check_size(path.stat().st_size)
            content = stream.read(MOST_BYTES + 1)
    except OSError as error:
        raise UnreadableError(Message("files.cannot-be-read", path=str(path), cause=error.strerror)) from None
    # A pipe declares no size.
    _check_size(len(content))
    return File(name, content, path)


def _refuse_store(beginning: bytes) -> None:
    # The advice for other files that are no text, to save them as UTF-8, would destroy a backup.
    if beginning.startswith(_SQLITE):
        raise UnreadableError(Message("files.is-a-store"))


def _check_size(size: int) -> None:
    if size > MOST_BYTES:
        raise UnreadableError(Message("files.too-large", mebibytes=MOST_BYTES >> 20))
