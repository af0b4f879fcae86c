"""Opening a store, and setting up a new one."""

from pathlib import Path

from waermekonto.application.storage.store import Recorder, Store, until_saved
from waermekonto.domain.kernel.errors import StoreError
from waermekonto.domain.kernel.messages import Message
from waermekonto.domain.kernel.recording import Recording
from waermekonto.domain.kernel.streams import CommandStamp
from waermekonto.domain.vat import STATUTORY_CHANGES, VatSchedule
from waermekonto.infrastructure.persistence.codec import JsonCodec


def connect(db: str) -> Store:
    """Open a store as it is, given as a path or a URL."""
    return Store(_recorder(db), JsonCodec())


def open_store(db: str, stamp: CommandStamp) -> Store:
    """Open a store, and give a new one what every store holds. An older format stays until the first write."""
    store = connect(db)
    try:
        until_saved(lambda: _complete(store, stamp))
    except BaseException:
        store.close()
        raise
    return store


def _recorder(db: str) -> Recorder:
    # Each driver is imported only if it is used: psycopg takes a noticeable time.
    if db.startswith(("postgresql://", "postgres://")):
        from waermekonto.infrastructure.persistence.postgres import PostgresRecorder

        return PostgresRecorder(db)
    if "://" in db or not db:
        raise StoreError(Message("database.unknown-kind"))
    from waermekonto.infrastructure.persistence.sqlite import SqliteRecorder

    return SqliteRecorder(Path(db))


def _complete(store: Store, stamp: CommandStamp) -> None:
    """Give a new store the statutory VAT rates, and one whose look-ups were emptied its look-ups."""
    if store.names(VatSchedule):
        return
    schedule = store.load(VatSchedule, VatSchedule.NAME)
    if schedule.version:
        store.restore_lookups()
    else:
        schedule.record(STATUTORY_CHANGES, Recording(stamp))
        store.commit([schedule])
