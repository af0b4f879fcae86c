"""How SQLite's files are named, made, and opened without a trace."""

import os
from contextlib import suppress
from pathlib import Path, PurePath


def uri_of(path: PurePath) -> str:
    """Return the URI by which SQLite opens an absolute path."""
    uri = path.as_uri()
    # SQLite refuses a host in the URI's authority, and takes one at the start of its path.
    return uri.replace("file://", "file:////", 1) if is_on_a_share(path) else uri


def is_on_a_share(path: PurePath) -> bool:
    """Return whether a resolved path names a Windows network share."""
    return path.drive.startswith("\\\\") and not path.drive.endswith(":")


def journals(path: Path) -> list[Path]:
    """Return the names of the files in which SQLite may hold a database's latest changes."""
    return [Path(f"{path}{suffix}") for suffix in ("-wal", "-journal")]


def has_journal(path: Path) -> bool:
    """Return whether a database is in use, or was when its last user died."""
    return any(journal.exists() for journal in journals(path))


def reading_uri(path: Path) -> str:
    """Return the URI that opens a database without changing it or its folder."""
    # Even read-only, SQLite would create files beside it. But a store in use has events in its journal.
    return f"{uri_of(path)}?{'mode=ro' if has_journal(path) else 'immutable=1'}"


def is_read_only(path: Path) -> bool:
    """Return whether a file is there that this process may not change, or not put a journal beside."""
    effective = os.access in os.supports_effective_ids
    return os.path.exists(path) and not all(  # noqa: PTH110 - Path.exists raises in a folder that is closed to us.
        os.access(each, os.W_OK, effective_ids=effective) for each in (path, path.parent)
    )


def create_private(path: Path) -> None:
    """Make an empty file that only its owner may read, unless there is one. SQLite's journals inherit its mode."""
    # An existing file must not be opened: closing it would release the locks that this process holds on it.
    with suppress(FileExistsError):
        path.touch(mode=0o600, exist_ok=False)
