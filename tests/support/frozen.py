"""The frozen store of each released format, made again as its release left it."""

import json
import sqlite3
from contextlib import closing
from pathlib import Path

import psycopg
from eventsourcing.postgres import PostgresApplicationRecorder, PostgresDatastore
from psycopg.conninfo import conninfo_to_dict

from waermekonto import as_json

FOLDER = Path(__file__).parents[1] / "frozen"
FROZEN = sorted(FOLDER.glob("format-*.jsonl"))


def format_of(path):
    return int(path.stem.removeprefix("format-"))


def read(path):
    """Return what is expected of a frozen store, and its rows, each with its table."""
    expected, *rows = map(json.loads, path.read_text("utf-8").splitlines())
    return expected, [(table, [_value(cell) for cell in row]) for table, row in rows]


def _value(cell):
    return cell["bytes"].encode() if isinstance(cell, dict) else cell


def thawed(path, db):
    """Fill an empty database with a frozen store's own tables and rows. No code of the product takes part."""
    db = str(db)
    expected, rows = read(path)
    if "://" in db:
        _make_event_table(db)
        statements = [each for each in expected["schema"] if "stored_events" not in each]
        with psycopg.connect(db, options="-c search_path=waermekonto") as connection:
            _fill(connection, statements, rows, "%s")
    else:
        with closing(sqlite3.connect(db)) as connection, connection:
            _fill(connection, expected["schema"], rows, "?")
    return db


def _make_event_table(url):
    """The frozen statements are SQLite's. On PostgreSQL only this table differs, and the library made it."""
    with psycopg.connect(url) as connection:
        connection.execute("CREATE SCHEMA waermekonto")
    address = conninfo_to_dict(url)
    login = address["dbname"], address["host"], "", address["user"], ""
    with PostgresDatastore(*login, schema="waermekonto", originator_id_type="text") as datastore:
        PostgresApplicationRecorder(datastore).create_table()


def _fill(connection, statements, rows, mark):
    for statement in statements:
        connection.execute(statement)
    for table, row in rows:
        connection.execute(f"INSERT INTO {table} VALUES ({', '.join([mark] * len(row))})", row)


def assert_as_frozen(konto, path):
    """Check the seal and the invoices, by reading alone."""
    expected, _ = read(path)
    assert konto.verify(seal=expected["seal"]).problems == ()
    assert [[i.number, *as_json([i.gross, i.due])] for i in konto.invoices()] == expected["invoices"]
