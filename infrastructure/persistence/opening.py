"""Opening a store, and setting up a new one."""

from pathlib import Path

from attrs import evolve

from waermekonto.application.storage.lookups import By, completion_of
from waermekonto.application.storage.store import Store, until_saved
from waermekonto.application.storage.writes import Writes
from waermekonto.domain.kernel.errors import StoreError
from waermekonto.domain.kernel.messages import Message, worded
from waermekonto.domain.kernel.recording import Recording
from waermekonto.domain.kernel.streams import CommandStamp
from waermekonto.domain.vat import STATUTORY_CHANGES, VatSchedule
from waermekonto.infrastructure.persistence.codec import JsonCodec
from waermekonto.infrastructure.persistence.sql import SqlRecorder
from waermekonto.infrastructure.persistence.sqlite import MemoryRecorder, SqliteRecorder
from waermekonto.infrastructure.persistence.waiting import log


def connect(db: str) -> Store:
    """Open a store as it is, given as a path or a URL. A missing one is made without any event."""
    recorder = _recorder(db)
    recorder.set_up()
    return Store(recorder, JsonCodec())


def open_store(db: str, stamp: CommandStamp, *, set_up: bool = True) -> Store:
    """Open a store. An older format stays until the first write.

    A missing store is made at once or, without `set_up`, by the first write. Until then it reads like a new one.
    """
    recorder = _recorder(db)
    store = Store(recorder, JsonCodec())
    try:
        if recorder.is_missing():
            first = _first_writes(store, stamp)
            if set_up:
                recorder.begin_with(first)
                recorder.set_up()
            else:
                stand_in = MemoryRecorder()
                stand_in.write(first)
                recorder.begin_with(first, stand_in)
        until_saved(lambda: _complete(store, stamp))
    except BaseException:
        store.close()
        raise
    if doubt := recorder.doubt():
        log.warning(worded(doubt))
    return store


def _recorder(db: str) -> SqlRecorder:
    if db.startswith(("postgresql://", "postgres://")):
        # psycopg is imported only if it is used, since that takes a noticeable time.
        from waermekonto.infrastructure.persistence.postgres import PostgresRecorder

        return PostgresRecorder(db)
    if "://" in db or not db:
        raise StoreError(Message("database.unknown-kind"))
    return SqliteRecorder(Path(db))


def _first_writes(store: Store, stamp: CommandStamp) -> Writes:
    """Return what a new store begins with: the statutory VAT rates, and the mark that its search lacks no word."""
    writes = store.writes_of([_with_statutory_rates(VatSchedule.replayed(VatSchedule.NAME), stamp)])
    return evolve(writes, lookups=[*writes.lookups, completion_of(By.WORD)])


def _complete(store: Store, stamp: CommandStamp) -> None:
    """Give a store without events the statutory VAT rates, and one whose look-ups were emptied its look-ups."""
    if store.names(VatSchedule):
        return
    schedule = store.load(VatSchedule, VatSchedule.NAME)
    if schedule.version:
        store.restore_lookups()
    else:
        store.commit([_with_statutory_rates(schedule, stamp)])


def _with_statutory_rates(schedule: VatSchedule, stamp: CommandStamp) -> VatSchedule:
    schedule.record(STATUTORY_CHANGES, Recording(stamp))
    return schedule
