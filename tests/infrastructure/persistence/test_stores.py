import json
import sqlite3
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from decimal import Decimal

import pytest

from support.cli import spawn
from support.debiting import payer, supplier
from support.office import EXAMPLES, INDEXED, Office
from waermekonto import StoreError, Waermekonto
from waermekonto.application.banking.sent_files import FileTotals, totals_of
from waermekonto.domain.receivables.batches import Batch
from waermekonto.infrastructure.persistence.sql import SqlRecorder


def portfolio(office, size):
    office.tariff(INDEXED)
    office.publish({"2025-01": 100})
    names = [f"C{n:04}" for n in range(size)]
    contracts = ({"contract": n, "tariff": "T", "start": "2025-01-01", "meter": n, "start_reading": 0} for n in names)
    office.import_rows("contracts", contracts)
    office.import_rows("readings", ({"meter": n, "date": "2025-12-31", "reading": 1000} for n in names))
    return names


def at_once(db, *commands):
    processes = [spawn(f"{command} --json", db) for command in commands]
    with ThreadPoolExecutor(len(processes)) as pool:
        outputs = list(pool.map(lambda process: process.communicate(timeout=300), processes))
    assert [process.returncode for process in processes] == [0] * len(processes), outputs
    return [json.loads(output) for output, _ in outputs]


def test_two_processes_at_once_issue_each_invoice_once(office):
    names = portfolio(office, 600)
    answers = at_once(office.db, *["settle --year 2025 --on 2026-12-01"] * 2)
    office.publish({"2025-01": 110})
    answers += at_once(office.db, *["correct --on 2026-12-01"] * 2)
    invoices = office.invoices()
    assert sum(len(answer["invoices"]) for answer in answers) == 1200
    assert sorted(invoice.contract for invoice in invoices) == sorted(names * 2)
    assert [invoice.number for invoice in invoices] == [f"WK-{n:06}" for n in range(1, 1201)]


def test_several_processes_can_create_one_store_at_once(db):
    tariff = EXAMPLES / "kehl-kreuzmatt/tariff.toml"
    answers = at_once(db, *[f"import tariff '{tariff}'"] * 3)
    assert sorted(answer["recorded"] for answer in answers) == [0, 0, 1]


def test_after_several_writers_the_lookups_equal_a_rebuild(office, tmp_path):
    names = portfolio(office, 12)

    def write(name):
        with Office(office.db, tmp_path) as own:
            own.pay("2025-01-15", 50, name, id=f"P-{name}")
            own.settle([name], year=2025)

    with ThreadPoolExecutor(4) as pool:
        list(pool.map(write, names))
    written = sorted(office.sql("SELECT * FROM lookups"))
    office.sql("DELETE FROM lookups")
    with Waermekonto(office.db) as reopened:
        assert len(reopened.invoices()) == 12
    assert sorted(office.sql("SELECT * FROM lookups")) == written


def test_a_failure_while_saving_leaves_neither_invoice_nor_number(office, monkeypatch):
    portfolio(office, 2)
    events, write = office.event_count(), SqlRecorder._write

    def fail_at_the_end(recorder, transaction, writes):
        write(recorder, transaction, writes)
        if writes.events:
            transaction.select("SELECT * FROM no_such_table")

    with monkeypatch.context() as patch:
        patch.setattr(SqlRecorder, "_write", fail_at_the_end)
        with pytest.raises(StoreError):
            office.settle(year=2025)
    assert office.event_count() == events
    assert [invoice.number for invoice in office.settle(year=2025).invoices] == ["WK-000001", "WK-000002"]


def test_users_text_stays_text(office):
    name = "O'Neil; DROP TABLE lookups -- %s ? [bold]:ü"
    office.tariff()
    office.contract(name)
    office.read({"2025-12-31": 1}, name)
    assert office.invoice(office.bill(contract=name).number).contract == name


def test_personal_data_is_in_the_customers_stream_alone(office):
    office.tariff()
    office.contract(name="Musterkunde", street="Musterweg 1")
    office.read({"2025-12-31": 1})
    office.bill()
    rows = office.sql("SELECT originator_id, state FROM stored_events")
    assert {stream for stream, state in rows if b"Muster" in bytes(state)} == {"customer:C"}


def test_a_hosts_settings_for_the_library_do_not_reach_the_store(db, monkeypatch):
    monkeypatch.setenv("PERSISTENCE_MODULE", "no.such.module")
    with Waermekonto(db) as konto:
        assert konto.invoices() == []


def test_a_newer_store_is_refused(office):
    office.sql("INSERT INTO store_format VALUES (99)")
    with pytest.raises(StoreError, match="format 99"):
        Waermekonto(office.db)


def test_a_foreign_file_is_refused_untouched(tmp_path):
    with closing(sqlite3.connect(tmp_path / "other.db")) as connection:
        connection.execute("CREATE TABLE notes (text)")
    (tmp_path / "notes.txt").write_text("not a database, but long enough to be taken for one")
    for path in list(tmp_path.iterdir()):
        before = path.read_bytes()
        with pytest.raises(StoreError, match="store"):
            Waermekonto(path)
        assert path.read_bytes() == before


def test_any_file_name_is_a_file_name(tmp_path):
    path = tmp_path / "a?mode=memory#%20 ü.db"
    with Office(str(path), tmp_path) as office:
        office.tariff()
    with Waermekonto(path) as reopened:
        assert reopened.prices("T", day="2025-01-01").prices


@pytest.mark.parametrize(
    "address", ["postgresql://u:geheim@/db?host={}", "postgresql://u:geheim@[", "mysql://u:geheim@h"]
)
def test_a_store_that_cannot_be_reached_is_reported_without_its_password(address, tmp_path):
    with pytest.raises(StoreError) as failure:
        Waermekonto(address.format(tmp_path))
    assert "geheim" not in str(failure.value)


@pytest.mark.parametrize("kind", ["kind", "tariff", "issued", "invoice", "meter"])
def test_a_lost_look_up_of_any_kind_is_found(office, billed, kind):
    office.sql("DELETE FROM lookups WHERE kind = ? AND name IN ('C', 'WK-000001')", kind)
    assert [(problem.kind, problem.stream) for problem in office.verify().problems] == [("lookup", "contract:C")]


def test_asking_for_nothing_finds_nothing(office):
    recorder = office._store.recorder
    found = [
        *(select([]) for select in (recorder.select_streams, recorder.select_versions, recorder.select_files)),
        *(select([]) for select in (recorder.select_bookmarks, recorder.select_clearances, recorder.select_absent)),
        recorder.select_lookups("kind", []),
        recorder.select_ranges([], []),
        recorder.select_recent({}, ["any"]),
    ]
    assert list(map(len, found)) == [0] * 9


def test_a_batchs_count_and_sum_come_from_the_start_of_its_file(office):
    supplier(office)
    payer(office, instalments=2)
    # Two advances of 100.00 on two days, so the file has a count and a sum for each day too.
    batch = Batch("debits", office.collect_debits(until="2025-03-20", on="2025-02-10").batch)
    store = office._store
    assert store.recorder.select_file_start(batch.file, 5) == b"<?xml"
    assert totals_of(store, batch) == FileTotals(2, Decimal("200.00"))
    office.sql("UPDATE files SET content = NULL")
    assert (totals_of(store, batch), totals_of(store, Batch("refunds", 2))) == (None, None)
