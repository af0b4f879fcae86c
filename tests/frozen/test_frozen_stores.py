"""What was stored once must open after every refactoring."""

import json
from pathlib import Path

import pytest

from waermekonto import as_json
from waermekonto.domain.streams import Event
from waermekonto.infrastructure.stores.mapper import EVENT_CLASSES

FROZEN = sorted(Path(__file__).parent.glob("format-*.jsonl"))


def topics_below(base):
    return {vars(base).get("TOPIC")}.union(*map(topics_below, base.__subclasses__())) - {None}


def read(path):
    expected, *rows = map(json.loads, path.read_text("utf-8").splitlines())
    return expected, rows


@pytest.mark.parametrize("path", FROZEN, ids=lambda path: path.stem)
def test_a_frozen_store_opens_and_verifies(office, path):
    expected, rows = read(path)
    for table in ("stored_events", "chain", "lookups"):
        office.sql(f"DELETE FROM {table}")
    for table, row in rows:
        values = [*row[:-1], row[-1].encode()] if table in ("stored_events", "files") else row
        office.sql(f"INSERT INTO {table} VALUES ({', '.join('?' * len(row))})", *values)
    assert office.verify(seal=expected["seal"]).problems == ()
    assert [[i.number, *as_json([i.gross, i.due])] for i in office.invoices()] == expected["invoices"]
    assert all(
        office.explain(invoice.number).lines and office.history(invoice.contract) for invoice in office.invoices()
    )


def test_the_frozen_stores_hold_every_kind_of_event():
    topics = {row[2] for path in FROZEN for table, row in read(path)[1] if table == "stored_events"}
    assert topics == set(EVENT_CLASSES) == topics_below(Event)
