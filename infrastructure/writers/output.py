"""Writing a user's file."""

import os
from pathlib import Path
from uuid import uuid4

from waermekonto.domain.kernel.errors import RefusedError


def require_writable(path: Path) -> None:
    if path.is_dir() or not os.access(path if path.exists() else path.parent, os.W_OK):
        raise RefusedError(f"{path} cannot be written. Name a file in a folder that exists.")
    if path.is_file():
        with path.open("rb") as existing:
            if existing.read(15) == b"SQLite format 3":
                raise RefusedError(f"{path} is a database, and is not overwritten. Name another file.")


def write_file(path: Path, content: bytes) -> None:
    """Write a whole file or none, and never over a store."""
    try:
        require_writable(path)
        if path.exists() and not path.is_file():
            path.write_bytes(content)
            return
        partial = path.with_name(f".{uuid4().hex}.part")
        partial.write_bytes(content)
        partial.replace(path)
    except OSError as error:
        raise RefusedError(f"{path} cannot be written: {error.strerror}. Name another file.") from None
