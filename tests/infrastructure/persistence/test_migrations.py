"""Upgrading the frozen store of every older format."""

import signal
import subprocess
import sys
from contextlib import closing

import pytest
from eventsourcing.persistence import IntegrityError

from support.contents import contents, fingerprint, tables
from support.frozen import FROZEN, assert_as_frozen, format_of, read, thawed
from support.office import Office, sql
from waermekonto import InputError, RefusedError, StoreError, Waermekonto
from waermekonto.application.ports.formats import has_tables_of
from waermekonto.application.storage.writes import RunRow, Writes
from waermekonto.infrastructure.persistence.opening import connect
from waermekonto.infrastructure.persistence.schema import FORMAT, Table
from waermekonto.infrastructure.persistence.tables import SqlTables
from waermekonto.infrastructure.web.service import Service

SERVER_TABLES = {"web_sessions", "web_logins", "web_runs", "web_shelf"}
CACHE_WRITE = Writes(bookmarks={"contract:Nobody": "{}"})

WRITER = """
import os, signal, sys, time
from waermekonto.application.storage.writes import Writes
from waermekonto.infrastructure.persistence import opening, transactions

db, fate = sys.argv[1:]
statements = transactions.upgrade_statements

def disturbed(*arguments):
    for number, statement in enumerate(statements(*arguments), start=1):
        yield statement
        time.sleep(0.02)
        if fate == "killed midway" and number == 2:
            os.kill(os.getpid(), signal.SIGKILL)
    if fate == "killed before the commit":
        os.kill(os.getpid(), signal.SIGKILL)
    print("upgraded")

transactions.upgrade_statements = disturbed
store = opening.connect(db)
print("open", flush=True)
sys.stdin.read()
store.recorder.write(Writes(bookmarks={"contract:Nobody": "{}"}))
store.close()
"""
"""A program that opens a store, waits for the end of its input, and then writes with a slow upgrade."""


@pytest.fixture(params=[path for path in FROZEN if format_of(path) < FORMAT], ids=lambda path: path.stem)
def frozen(request):
    return request.param


@pytest.fixture
def old(frozen, db):
    return thawed(frozen, db)


def format_in(db):
    return sql(db, "SELECT max(version) FROM store_format")[0][0]


def as_never_served(db):
    """In format 1, the server made its disposable tables when it first started."""
    if format_in(db) == 1:
        for table in tables(db) & SERVER_TABLES:
            sql(db, f"DROP TABLE {table}")


def start_writer(db, fate):
    arguments = [sys.executable, "-c", WRITER, db, fate]
    return subprocess.Popen(arguments, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True)


@pytest.mark.parametrize("served", [True, False], ids=["served", "never served"])
def test_the_first_write_upgrades_and_keeps_every_row(frozen, old, desk, served):
    if not served:
        as_never_served(old)
    before = contents(old)
    with closing(connect(old)) as store:
        assert not has_tables_of(store, FORMAT)
        store.recorder.write(CACHE_WRITE)
        assert has_tables_of(store, FORMAT)
    after = contents(old)
    assert (format_in(old), tables(old)) == (FORMAT, tables(desk.db))
    assert tables(old) >= SERVER_TABLES
    assert [table for table in before if after[table] != before[table]] == ["store_format"]
    with Waermekonto(old) as konto:
        assert_as_frozen(konto, frozen)
        assert konto.seal() == read(frozen)[0]["seal"]


def test_reading_changes_no_byte(frozen, old, tmp_path):
    as_never_served(old)
    before = fingerprint(old)
    with Office(old, tmp_path) as office:
        assert_as_frozen(office, frozen)
        assert office.explain("WK-000005").lines
        assert office.history("H1")
        assert office.statement("H1").entries
        assert office.runs()
        assert office.export("C")
        assert office.settle(year=2024, dry_run=True, workers=1).invoices
        assert office.correct(dry_run=True, workers=1).refused == ()
        assert office.backup(tmp_path / "backup.db").ok
    assert fingerprint(old) == before


def test_what_is_refused_upgrades_nothing(frozen, old, tmp_path):
    before = contents(old)
    with Office(old, tmp_path) as office:
        with pytest.raises(InputError):
            office.pay("2026-01-01", 5, "Nobody")
        with pytest.raises(RefusedError) as refusal:
            office.restore(thawed(frozen, tmp_path / "backup.db"))
    assert (refusal.value.code, contents(old)) == ("backups.store-holds-data", before)


def test_a_write_that_fails_takes_its_upgrade_back(old):
    as_never_served(old)
    before = contents(old)
    with closing(connect(old)) as store:
        with pytest.raises(IntegrityError):
            store.recorder.write(Writes(runs=[RunRow("twice", 1, b"")] * 2))
        assert (contents(old), has_tables_of(store, FORMAT)) == (before, False)
        store.recorder.write(CACHE_WRITE)
    assert format_in(old) == FORMAT


@pytest.mark.parametrize("fate", ["killed midway", "killed before the commit"])
def test_an_upgrade_that_is_killed_leaves_the_old_format_and_can_be_repeated(frozen, old, fate):
    as_never_served(old)
    before = contents(old)
    writer = start_writer(old, fate)
    writer.communicate(timeout=300)
    assert (writer.returncode, contents(old)) == (-signal.SIGKILL, before)
    with Waermekonto(old) as konto:
        assert_as_frozen(konto, frozen)
        konto.settings({"instalments": 11})
        assert konto.verify(seal=read(frozen)[0]["seal"]).ok
    assert format_in(old) == FORMAT


def test_of_two_processes_at_once_one_upgrades_and_both_write(old):
    with start_writer(old, "lives") as first, start_writer(old, "lives") as second:
        assert [first.stdout.readline(), second.stdout.readline()] == ["open\n", "open\n"]
        first.stdin.close()
        second.stdin.close()
        assert first.stdout.read() + second.stdout.read() == "upgraded\n"
    assert (first.returncode, second.returncode, format_in(old)) == (0, 0, FORMAT)


def test_a_reader_learns_of_an_upgrade_by_another(old):
    with closing(connect(old)) as reader:
        assert not has_tables_of(reader, FORMAT)
        Service(old).close()
        assert has_tables_of(reader, FORMAT)


def test_the_backup_of_an_old_store_has_its_format_and_can_be_restored(frozen, old, new_db, tmp_path):
    with Waermekonto(old) as konto:
        backup = konto.backup(tmp_path / "backup.db")
    assert (format_in(backup.file), backup.seal) == (format_of(frozen), read(frozen)[0]["seal"])
    before = fingerprint(backup.file)
    with Waermekonto(backup.file) as copy:
        assert_as_frozen(copy, frozen)
    target = new_db()
    with Waermekonto(target) as restored:
        restored.restore(backup.file)
        assert_as_frozen(restored, frozen)
    assert (format_in(target), fingerprint(backup.file)) == (FORMAT, before)


def test_a_restore_empties_the_tables_that_no_backup_holds(frozen, office, tmp_path):
    office.sql("INSERT INTO web_sessions VALUES ('digest', 'clerk', 0)")
    office.restore(thawed(frozen, tmp_path / "backup.db"))
    assert office.sql("SELECT * FROM web_sessions") == []


def test_nothing_is_written_once_a_newer_release_has_upgraded_the_open_store(office):
    with closing(connect(office.db)) as store:
        office.sql("INSERT INTO store_format VALUES (?)", FORMAT + 1)
        before = contents(office.db)
        for write in (
            office.tariff,
            lambda: store.recorder.write(CACHE_WRITE),
            lambda: store.recorder.write_after("numbers:invoices", lambda _: CACHE_WRITE),
            lambda: SqlTables(store).change("INSERT INTO web_sessions VALUES ('digest', 'clerk', 0)"),
        ):
            with pytest.raises(StoreError) as refusal:
                write()
            assert (refusal.value.code, refusal.value.values["found"]) == ("database.newer-format", FORMAT + 1)
    assert contents(office.db) == before


def test_a_table_is_made_with_its_indexes(office):
    table = Table("samples", "name TEXT PRIMARY KEY, due TEXT, cents BIGINT", in_backup=False, indexes=("due, cents",))
    for statement in table.statements():
        office.sql(statement)
    if "://" in office.db:
        found = office.sql("SELECT indexdef FROM pg_indexes WHERE indexname = 'samples_1'")
    else:
        found = office.sql("SELECT sql FROM sqlite_master WHERE name = 'samples_1'")
    assert found[0][0].endswith("(due, cents)")
