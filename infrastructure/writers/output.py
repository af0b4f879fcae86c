"""Writing a user's file."""

import os
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from hashlib import sha256
from pathlib import Path
from typing import BinaryIO
from uuid import uuid4

from waermekonto.domain.kernel.errors import RefusedError
from waermekonto.domain.kernel.messages import Message


def require_writable(path: Path) -> None:
    """Refuse a path at which no file can be written, or at which a store lies."""
    if path.is_dir() or not os.access(path if path.exists() else path.parent, os.W_OK):
        raise RefusedError(Message("output.not-writable", file=str(path)))
    if path.is_file():
        with path.open("rb") as existing:
            if existing.read(15) == b"SQLite format 3":
                raise RefusedError(Message("output.is-database", file=str(path)))


def write_file(path: Path, content: bytes) -> None:
    """Write a whole file or none, and never over a store."""
    with whole_file(path) as file:
        file.write(content)


def write_pieces(path: Path, pieces: Iterable[bytes]) -> str:
    """Write a whole file or none from pieces as they come, and return its SHA-256."""
    digest = sha256()
    with whole_file(path) as file:
        for piece in pieces:
            file.write(piece)
            digest.update(piece)
    return digest.hexdigest()


@contextmanager
def whole_file(path: Path) -> Iterator[BinaryIO]:
    """Open a file that takes its name only once the block has ended without an error."""
    try:
        require_writable(path)
        if path.exists() and not path.is_file():
            with path.open("wb") as device:
                yield device
            return
        partial = path.with_name(f".{uuid4().hex}.part")
        try:
            with partial.open("wb") as file:
                yield file
            partial.replace(path)
        finally:
            partial.unlink(missing_ok=True)
    except OSError as error:
        raise RefusedError(Message("output.write-failed", file=str(path), cause=error.strerror)) from None


def make_folder(folder: Path) -> Path:
    """Make a folder unless it exists, and return its absolute path."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise RefusedError(Message("output.folder-failed", folder=str(folder), cause=error.strerror)) from None
    return folder.absolute()
