"""Handing uploaded bytes to the readers, which take files."""

import re
import tempfile
import unicodedata
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from waermekonto.domain.kernel.errors import InputError
from waermekonto.infrastructure.readers.files import File, UnreadableError
from waermekonto.infrastructure.readers.toml import Document


def label_of(name: str) -> str:
    """Return what stands for an upload in faults and in the history: no folder, and only harmless characters."""
    last = re.split(r"[/\\]", unicodedata.normalize("NFC", name))[-1]
    return re.sub(r"[^0-9A-Za-zÄÖÜäöüß ._()-]", "_", last)[-100:].strip(". ") or "upload"


@contextmanager
def as_files(kind: str, uploads: Sequence[tuple[str, bytes]]) -> Iterator[list[Path]]:
    """Yield each upload, given by name and content, as a file in a private folder of its own."""
    with tempfile.TemporaryDirectory(prefix="waermekonto-upload-") as folder:
        paths = []
        for position, (name, content) in enumerate(uploads):
            path = Path(folder, str(position), label_of(name))
            if kind == "supplier":
                _refuse_logo(File(path.name, content))
            path.parent.mkdir()
            path.write_bytes(content)
            paths.append(path)
        yield paths


def _refuse_logo(file: File) -> None:
    """It is the only key of any input that names another file."""
    try:
        document = Document(file)
    except UnreadableError as error:
        raise InputError([error.fault_in(file.name)]) from None
    if "logo" in document.root.entries:
        message = "an upload cannot name a file on the server. Remove this line, or import with the command line."
        raise InputError([document.fault(("logo",), message)])
