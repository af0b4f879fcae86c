"""Getting at a file's bytes and text."""

import codecs
import re
import unicodedata
from collections import Counter
from collections.abc import Iterator, Sequence
from hashlib import sha256
from pathlib import Path

from attrs import frozen

from waermekonto.domain.kernel.errors import Fault

MOST_BYTES = 256 * 1024**2
"""Of a file, and of what it unpacks to. A city's readings of a year take a sixth of it."""
_UTF8_UMLAUT = re.compile(rb"^\xef\xbb\xbf|\xc3[\x84\x96\x9c\x9f\xa4\xb6\xbc]")


class UnreadableError(Exception):
    """A file cannot be read on from here."""

    def __init__(self, message: str, line: int | None = None) -> None:
        super().__init__(message)
        self.line = line

    def fault_in(self, file: str) -> Fault:
        return Fault(file, self.line, str(self))


@frozen
class File:
    name: str
    content: bytes
    folder: Path = Path()

    @property
    def digest(self) -> str:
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
                    raise UnreadableError(
                        "the file is UTF-8, but a character here is not. Type that character again.",
                        self.content.count(b"\n", 0, error.start) + 1,
                    ) from None
                continue
            if "\0" not in text:
                return unicodedata.normalize("NFC", text).rstrip("\x1a")
        raise UnreadableError("this is not a text file in UTF-8, UTF-16 or Windows-1252. Save it as UTF-8.")


def load_files(paths: Sequence[Path], faults: list[Fault]) -> Iterator[File]:
    """Yield the files that can be read. Each goes by its bare name, which ends up on explanations."""
    paths = list(dict.fromkeys(paths))
    names = Counter(path.name for path in paths)
    for path in paths:
        name = (path.name if names[path.name] == 1 else str(path)).encode(errors="replace").decode()
        try:
            with path.open("rb") as stream:
                content = b"" if path.stat().st_size > MOST_BYTES else stream.read(MOST_BYTES + 1)
            if max(len(content), path.stat().st_size) > MOST_BYTES:
                faults.append(Fault(name, None, f"the file is larger than {MOST_BYTES >> 20} MiB. Split it."))
            else:
                yield File(name, content, path.parent)
        except OSError as error:
            faults.append(Fault(name, None, f"{path} cannot be read: {error.strerror}. Check the path."))
