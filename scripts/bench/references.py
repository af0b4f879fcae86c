"""What the same rows cost without any calculation. These write past the hash chain, so they come last."""

import json
import sqlite3
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import closing, contextmanager
from datetime import UTC, datetime
from decimal import Decimal
from typing import Any

import psycopg
from attrs import evolve
from eventsourcing.application import Application
from eventsourcing.persistence import ApplicationRecorder, Mapper
from eventsourcing.postgres import PostgresApplicationRecorder
from eventsourcing.sqlite import SQLiteApplicationRecorder
from pendulum import Date

from waermekonto.application.storage.store import batches
from waermekonto.domain.contracts.contract import Contract
from waermekonto.domain.contracts.events import ClauseApplied, ReadingsRecorded
from waermekonto.domain.kernel.errors import Place
from waermekonto.domain.supply.meters import Reading
from waermekonto.infrastructure.persistence.codec import JsonCodec
from waermekonto.infrastructure.persistence.opening import connect

_COLUMNS = "originator_id, originator_version, topic, state"


@contextmanager
def _library(db: str) -> Iterator[Any]:
    """Yield the library's application with its own recorder, on the store's event table."""
    store: Any = connect(db)

    class Plain(Application[str]):
        def construct_recorder(self) -> ApplicationRecorder:
            return (PostgresApplicationRecorder if "://" in db else SQLiteApplicationRecorder)(store.recorder.datastore)

        def construct_mapper(self) -> Mapper[str]:
            # The plain mapper would make each contract's tables of index values anew, which a run does not.
            return JsonCodec()

    with closing(store):
        yield Plain()


def _settled(db: str, names: Sequence[str]) -> dict[str, tuple[int, list[Any]]]:
    """Return each contract's version before it was settled, and the events that settling added."""
    with closing(connect(db)) as store:
        streams = store.events_of(Contract, names)
    found = {}
    for name, events in streams.items():
        start = next(n for n, event in enumerate(events) if isinstance(event, ClauseApplied))
        stop = next(n for n, event in enumerate(events) if event.TOPIC == "contract.bill-issued") + 1
        found[name] = start, events[start:stop]
    return found


def plain_loop(db: str, names: Sequence[str]) -> float:
    """Return contracts a second: the library gets each one, and saves the events that settling it gave."""
    work = [
        (name, before, [evolve(event, originator_id=f"plain:{name}") for event in added])
        for name, (before, added) in _settled(db, names).items()
    ]
    with _library(db) as library:
        start = time.perf_counter()
        for name, before, added in work:
            Contract.replayed(name, library.events.get(Contract.id_for(name), lte=before))
            library.save(*added)
        return len(work) / (time.perf_counter() - start)


def floor(db: str, names: Sequence[str]) -> float:
    """Return contracts a second: the driver reads and decodes their rows, and writes those that settling gave."""
    mapper = JsonCodec()
    postgres = "://" in db
    settled = _settled(db, names)
    rows = {
        name: [(f"floor:{name}", e.originator_version, e.TOPIC, mapper.to_stored_event(e).state) for e in added]
        for name, (_, added) in settled.items()
    }
    mark = "%s" if postgres else "?"
    driver: Any = psycopg.connect(db, options="-c search_path=waermekonto") if postgres else sqlite3.connect(db)
    with closing(driver):
        start = time.perf_counter()
        for batch in batches(names):
            read = [(f"contract:{name}", settled[name][0]) for name in batch]
            read += [(f"customer:{name}", 1) for name in batch]
            select = (
                f"WITH wanted (stream, version) AS (VALUES {', '.join([f'({mark}, {mark})'] * len(read))}) "
                "SELECT state FROM wanted JOIN stored_events ON originator_id = stream "
                "WHERE originator_version <= version"
            )
            for (state,) in driver.execute(select, [value for pair in read for value in pair]).fetchall():
                json.loads(state)
            insert = f"INSERT INTO stored_events ({_COLUMNS}) VALUES ({', '.join([mark] * 4)})"
            driver.cursor().executemany(insert, [row for name in batch for row in rows[name]])
            driver.commit()
        return len(names) / (time.perf_counter() - start)


def against_settle(db: str, sample: Callable[[int], Sequence[str]], rate: float) -> Iterator[tuple[str, str]]:
    """Yield the rate of `settle` in contracts a second, and that of its references on samples of the same store."""
    yield "settle, contracts a second", f"{rate:,.0f}"
    for label, measure, most in (("plain loop", plain_loop, 2000), ("floor", floor, 5000)):
        reference = measure(db, sample(most))
        yield label, f"{reference:,.0f} a second; settle is {rate / reference:.2f} times that"


def batched_save(db: str, names: Sequence[str]) -> float:
    """Return readings a second: the library saves an event for each, 500 contracts at a time. Nothing is read."""
    day = Date(2025, 12, 31)
    now = datetime.now(UTC)
    with _library(db) as library:
        # On PostgreSQL, the library otherwise sends a statement for each event, and thousands stall its pipeline.
        library.recorder.datastore.enable_db_functions = True
        start = time.perf_counter()
        for batch in batches(names):
            streams = [Contract.replayed(f"saved-{name}") for name in batch]
            for stream in streams:
                for month in range(12):
                    reading = Reading(known_on=day, source=Place("readings.csv", month), day=day, value=Decimal(month))
                    stream.trigger_event(ReadingsRecorded, timestamp=now, on=day, by="benchmark", readings=(reading,))
            library.save(*streams)
        return 12 * len(names) / (time.perf_counter() - start)
