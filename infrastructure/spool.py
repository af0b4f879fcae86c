"""The spool: a temporary SQLite database, whichever database holds the store."""

import sqlite3
import threading
import weakref
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager

from waermekonto.application.storage.batching import batches
from waermekonto.domain.kernel.errors import StoreError
from waermekonto.domain.kernel.messages import Message

_CACHE_KIBIBYTES = 8 * 1024
_SET_UP = f"""
PRAGMA journal_mode = OFF;
PRAGMA page_size = 16384;
PRAGMA cache_size = -{_CACHE_KIBIBYTES};
CREATE TABLE entries (key BLOB, value BLOB);
CREATE INDEX by_key ON entries (key);
"""


class TemporarySpool:
    """Implements `Spool`.

    SQLite makes a file only once the entries outgrow its cache. It makes it for the owner alone, in the first
    temporary folder that exists, and unlinks it at once, so not even a kill leaves it behind.
    """

    def __init__(self) -> None:
        self._connection: sqlite3.Connection | None = None
        # A pool of workers fetches their parts in a thread of its own.
        self._turn = threading.Lock()

    def add(self, entries: Iterable[tuple[str, bytes]]) -> None:
        """Keep each entry, beside those that its key has already."""
        rows = [(_encoded(key), value) for key, value in entries]
        if rows:
            with self._database() as database:
                database.executemany("INSERT INTO entries VALUES (?, ?)", rows)

    def read(self, keys: Iterable[str]) -> Sequence[tuple[str, bytes]]:
        """Return the entries of some keys."""
        if self._connection is None:
            return []
        wanted = {_encoded(key): key for key in keys}
        found: list[tuple[str, bytes]] = []
        with self._database() as database:
            for batch in batches(list(wanted)):
                query = (
                    f"SELECT key, value FROM entries WHERE key IN ({', '.join('?' * len(batch))}) ORDER BY key, rowid"
                )
                found += ((wanted[key], value) for key, value in database.execute(query, batch))
        return found

    @contextmanager
    def _database(self) -> Iterator[sqlite3.Connection]:
        try:
            with self._turn:
                if self._connection is None:
                    self._connection = sqlite3.connect("", check_same_thread=False)
                    weakref.finalize(self, self._connection.close)
                    self._connection.executescript(_SET_UP)
                yield self._connection
        except sqlite3.Error as error:
            raise StoreError(Message("database.no-temporary-room", cause=error)) from None


def _encoded(key: str) -> bytes:
    return key.encode(errors="surrogatepass")
