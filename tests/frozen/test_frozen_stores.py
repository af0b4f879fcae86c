"""What was stored once must open after every refactoring."""

import json
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest

from support.office import Office
from support.web import PASSWORD
from waermekonto import as_json, verify_dispute_file
from waermekonto.domain.kernel.streams import Event
from waermekonto.infrastructure.persistence.mapper import EVENT_CLASSES
from waermekonto.infrastructure.web.service import Service

FROZEN = sorted(Path(__file__).parent.glob("format-*.jsonl"))


def topics_below(base):
    return {vars(base).get("TOPIC")}.union(*map(topics_below, base.__subclasses__())) - {None}


def read(path):
    expected, *rows = map(json.loads, path.read_text("utf-8").splitlines())
    return expected, rows


def thawed(path, file):
    """Make the SQLite file as its release left it, tables and all."""
    expected, rows = read(path)
    with closing(sqlite3.connect(file)) as connection, connection:
        for statement in expected["schema"]:
            connection.execute(statement)
        for table, row in rows:
            values = [cell["bytes"].encode() if isinstance(cell, dict) else cell for cell in row]
            connection.execute(f"INSERT INTO {table} VALUES ({', '.join('?' * len(row))})", values)
    return str(file)


def assert_whole(office, expected):
    assert office.verify(seal=expected["seal"]).problems == ()
    invoices = office.invoices()
    assert [[i.number, *as_json([i.gross, i.due])] for i in invoices] == expected["invoices"]
    assert all(office.explain(invoice.number).lines and office.history(invoice.contract) for invoice in invoices)
    assert {run.run: as_json(run.gross) for run in office.runs()} == expected["runs"]
    assert office.correct().refused == ()
    with closing(Service(office.db)) as service:
        assert service.access.by_token(expected["token"]).name == "portal"
        assert service.access.log_in("clerk", PASSWORD, "127.0.0.1")


@pytest.mark.parametrize("path", FROZEN, ids=lambda path: path.stem)
def test_a_frozen_store_opens_whole(path, tmp_path):
    with Office(thawed(path, tmp_path / "old.db"), tmp_path) as office:
        assert_whole(office, read(path)[0])


@pytest.mark.parametrize("path", FROZEN, ids=lambda path: path.stem)
def test_a_frozen_store_can_be_restored_from(office, path, tmp_path):
    office.restore(thawed(path, tmp_path / "old.db"))
    assert_whole(office, read(path)[0])


@pytest.mark.parametrize("path", sorted(Path(__file__).parent.glob("dispute-*.json")), ids=lambda path: path.stem)
def test_a_frozen_dispute_file_verifies(path):
    result = verify_dispute_file(path)
    assert (result.problems, result.invoices > 3) == ((), True)


def test_the_frozen_stores_hold_every_kind_of_event():
    topics = {row[2] for path in FROZEN for table, row in read(path)[1] if table == "stored_events"}
    assert topics == set(EVENT_CLASSES) == topics_below(Event)
