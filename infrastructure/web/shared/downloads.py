"""The files that a request or a job has written. They wait in the store, because another process may serve them."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from datetime import datetime
from io import BytesIO
from pathlib import Path
from secrets import token_hex
from tempfile import TemporaryDirectory
from zipfile import ZipFile

from attrs import frozen

from waermekonto.infrastructure.persistence.tables import SqlTables
from waermekonto.infrastructure.web.shared.jobs import KEPT_SECONDS

_MOST_SINGLE_FILES = 20
_BYTES_IN_A_ZIP = 50_000_000
_KIND = "Download"
_MEDIA_TYPES = {
    ".csv": "text/csv",
    ".json": "application/json",
    ".pdf": "application/pdf",
    ".xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
    ".xml": "application/xml",
    ".zip": "application/zip",
}


def media_type_of(name: str) -> str:
    """Return the media type of a file that we have written."""
    return _MEDIA_TYPES.get(Path(name).suffix, "application/octet-stream")


@contextmanager
def scratch_folder() -> Iterator[Path]:
    """Yield an empty folder for a use case's files, and remove it afterwards."""
    with TemporaryDirectory(prefix="waermekonto-") as folder:
        yield Path(folder)


@frozen
class Download:
    """A file that can be fetched for a day."""

    key: str
    name: str


class Downloads:
    """The files that wait to be fetched, each by the user who had it written."""

    def __init__(self, tables: SqlTables, clock: Callable[[], datetime]) -> None:
        self._tables = tables
        self._clock = clock

    def keep(self, user: str, folder: Path) -> tuple[Download, ...]:
        """Keep the files of a folder. Many are packed into zip files."""
        paths = sorted(path for path in folder.iterdir() if path.is_file())
        files = _zipped(paths) if len(paths) > _MOST_SINGLE_FILES else ((p.name, p.read_bytes()) for p in paths)
        kept = []
        for name, content in files:
            kept.append(Download(token_hex(12), name))
            row = f"{kept[-1].key}/{name}", user, _KIND, self._now() + KEPT_SECONDS, content
            self._tables.change("DELETE FROM web_shelf WHERE expires <= ?", self._now())
            self._tables.change("INSERT INTO web_shelf VALUES (?, ?, ?, ?, ?)", *row)
        return tuple(kept)

    def content(self, user: str, download: Download) -> bytes | None:
        """Return a file, or None if it has expired or is another user's."""
        which = f"{download.key}/{download.name}", user, _KIND, self._now()
        rows = self._tables.select(
            "SELECT content FROM web_shelf WHERE key = ? AND name = ? AND kind = ? AND expires > ?", *which
        )
        return bytes(rows[0][0]) if rows else None

    def _now(self) -> int:
        return int(self._clock().timestamp())


def _zipped(paths: list[Path]) -> Iterator[tuple[str, bytes]]:
    waiting = paths[::-1]
    number = 0
    while waiting:
        number += 1
        out = BytesIO()
        with ZipFile(out, "w") as archive:
            while waiting and out.tell() < _BYTES_IN_A_ZIP:
                path = waiting.pop()
                archive.write(path, path.name)
        yield f"dateien-{number}.zip", out.getvalue()
