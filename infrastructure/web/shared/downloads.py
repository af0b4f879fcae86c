"""The files that a request or a job has written. They wait in the store, because another process may serve them."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from datetime import datetime
from io import BytesIO
from itertools import chain, count
from pathlib import Path
from secrets import token_hex
from shutil import copyfileobj
from tempfile import TemporaryDirectory, TemporaryFile
from typing import IO, Any
from zipfile import ZipFile

from attrs import frozen
from litestar import Response
from litestar.response import Stream

from waermekonto.domain.kernel.errors import NotFoundError
from waermekonto.domain.kernel.messages import Message
from waermekonto.infrastructure.persistence.tables import SqlTables
from waermekonto.infrastructure.web.shared.jobs import KEPT_SECONDS

Content = bytes | Iterator[bytes]
"""A file, whole or piece by piece. A city's export is too big for the memory, and for one row of a database."""

_BYTES_IN_A_PIECE = 8 * 1024**2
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


def file_response(content: Content, headers: dict[str, str], media_type: str | None = None) -> Response[Any]:
    """Return the answer that sends a file."""
    if isinstance(content, bytes):
        return Response(content, headers=headers, media_type=media_type)
    return Stream(content, headers=headers, media_type=media_type)


def content_of(path: Path) -> Content:
    """Return a file's content. It can still be read once the file's folder is removed."""
    if path.stat().st_size < _BYTES_IN_A_PIECE:
        return path.read_bytes()
    # Windows cannot remove a file that is open, so this is a copy without a name.
    copy = TemporaryFile()  # noqa: SIM115
    with path.open("rb") as file:
        copyfileobj(file, copy)
    copy.seek(0)
    return _pieces_of(copy)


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
        files = _zipped(paths) if len(paths) > _MOST_SINGLE_FILES else ((p.name, p.open("rb")) for p in paths)
        kept = []
        for name, file in files:
            kept.append(Download(token_hex(12), name))
            self._tables.change("DELETE FROM web_shelf WHERE expires <= ?", self._now())
            expires = self._now() + KEPT_SECONDS
            for number, piece in enumerate(_pieces_of(file)):
                row = _key_of(kept[-1], number), user, _KIND, expires, piece
                self._tables.change("INSERT INTO web_shelf VALUES (?, ?, ?, ?, ?)", *row)
        return tuple(kept)

    def content(self, user: str, download: Download) -> Content | None:
        """Return a file, or None if it has expired or is another user's."""
        first = self._piece(user, download, 0)
        if first is None or len(first) < _BYTES_IN_A_PIECE:
            return first
        return chain([first], self._later_pieces(user, download))

    def _later_pieces(self, user: str, download: Download) -> Iterator[bytes]:
        for number in count(1):
            piece = self._piece(user, download, number)
            if piece is None:
                # The answer must break off. If it ended here, a part of the file would pass for the whole.
                raise NotFoundError(Message("http.no-download"))
            yield piece
            if len(piece) < _BYTES_IN_A_PIECE:
                return

    def _piece(self, user: str, download: Download, number: int) -> bytes | None:
        which = _key_of(download, number), user, _KIND, self._now()
        rows = self._tables.select(
            "SELECT content FROM web_shelf WHERE key = ? AND name = ? AND kind = ? AND expires > ?", *which
        )
        return bytes(rows[0][0]) if rows else None

    def _now(self) -> int:
        return int(self._clock().timestamp())


def _key_of(download: Download, piece: int) -> str:
    return f"{piece}/{download.key}/{download.name}"


def _pieces_of(file: IO[bytes]) -> Iterator[bytes]:
    """Yield a file's bytes, and close it. Only the last piece is short, and it may be empty."""
    with file:
        while len(piece := file.read(_BYTES_IN_A_PIECE)) == _BYTES_IN_A_PIECE:
            yield piece
        yield piece


def _zipped(paths: list[Path]) -> Iterator[tuple[str, IO[bytes]]]:
    waiting = paths[::-1]
    number = 0
    while waiting:
        number += 1
        out = BytesIO()
        with ZipFile(out, "w") as archive:
            while waiting and out.tell() < _BYTES_IN_A_ZIP:
                path = waiting.pop()
                archive.write(path, path.name)
        out.seek(0)
        yield f"dateien-{number}.zip", out
