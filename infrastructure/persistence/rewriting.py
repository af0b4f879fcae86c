"""The only SQL that changes or deletes what was recorded: that of an erasure."""

import json
from collections.abc import Sequence
from uuid import uuid4

from eventsourcing.persistence import IntegrityError

from waermekonto.application.storage.rewrites import Rewrites
from waermekonto.application.storage.writes import checkpoint_key
from waermekonto.domain.contracts.contract import Contract
from waermekonto.infrastructure.persistence.schema import PROJECTED_TABLES, QUEUE_SCHEMA, TASK_TABLES, Dialect
from waermekonto.infrastructure.persistence.transactions import Transaction

_ERASED_ANSWER = b'{"erased":true}'


def rewrite(transaction: Transaction, rewrites: Rewrites, dialect: Dialect) -> None:
    """Change every table that can hold personal data. Raises IntegrityError if an event is not as it was read."""
    for old, row in rewrites.events:
        update = "UPDATE stored_events SET state = ? WHERE originator_id = ? AND originator_version = ? AND state = ?"
        if not transaction.change(update, row.state, row.originator_id, row.originator_version, old):
            raise IntegrityError(f"{row.originator_id} has changed")
    for lookup in rewrites.lookups:
        transaction.change("DELETE FROM lookups WHERE kind = ? AND key = ? AND name = ?", *map(str, lookup))
    for name, content in rewrites.files.items():
        if content is None:
            transaction.change("DELETE FROM files WHERE name = ?", name)
        else:
            transaction.change("UPDATE files SET content = ? WHERE name = ?", content, name)
    for run in rewrites.runs:
        transaction.change("UPDATE runs SET state = ? WHERE run = ? AND part = ?", run.state, run.run, run.part)
    transaction.change("UPDATE projection_tracking SET edition = ?", uuid4().hex)
    for table in (*PROJECTED_TABLES, *TASK_TABLES):
        transaction.change(f"DELETE FROM {table.name} WHERE contract = ?", rewrites.contract)
    for cache in ("bookmarks", "clearances"):
        transaction.change(f"DELETE FROM {cache} WHERE stream = ?", Contract.id_for(rewrites.contract))
    transaction.change("DELETE FROM bookmarks WHERE stream = ?", checkpoint_key(rewrites.contract))
    _empty_answers(transaction, rewrites.traces, dialect)
    # An upload may be packed, so nobody can tell whom it names. It only waits to be confirmed.
    transaction.change("DELETE FROM web_shelf")


def _empty_answers(transaction: Transaction, traces: Sequence[str], dialect: Dialect) -> None:
    spellings = {json.dumps(text, ensure_ascii=plain)[1:-1] for text in traces for plain in (False, True)}
    needles = [text.encode() for text in {*traces, *spellings}]

    def keys_of(query: str) -> list[Sequence[object]]:
        rows = ((row[0], row[1:]) for row in transaction.rows(query))
        return [key for text, key in rows if text and any(needle in _as_bytes(text) for needle in needles)]

    # The key stays taken, so a request that is sent again still does not write twice.
    for key in keys_of("SELECT answer, name, key FROM web_requests"):
        transaction.change("UPDATE web_requests SET answer = ? WHERE name = ? AND key = ?", _ERASED_ANSWER, *key)
    for column in ("result", "error"):
        for key in keys_of(f"SELECT {column}, run FROM web_runs"):
            transaction.change("DELETE FROM web_runs WHERE run = ?", *key)
    reports = f"{QUEUE_SCHEMA}.reports"
    if dialect == "postgres" and transaction.select("SELECT to_regclass(?) IS NOT NULL", reports)[0][0]:
        for column in ("result", "error"):
            for key in keys_of(f"SELECT {column}, job FROM {reports}"):
                transaction.change(f"DELETE FROM {reports} WHERE job = ?", *key)


def _as_bytes(stored: bytes | str) -> bytes:
    return stored.encode() if isinstance(stored, str) else stored
