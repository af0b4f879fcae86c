"""An import that is cut into parts and waits in the spool comes to the same as one that is decided at once."""

import os
import pickle
import sqlite3
import stat
import subprocess
import sys
from datetime import date
from decimal import Decimal
from pathlib import Path

import pytest
from attrs import evolve

from support import bank
from support.office import EARLY, Office
from support.taking_over import take_over
from waermekonto import InputError, StoreError
from waermekonto.application.imports import offered, parts, saving
from waermekonto.application.imports.reading_files import offer_in
from waermekonto.application.ports.readers import Options, Upload
from waermekonto.application.storage.batching import batches
from waermekonto.domain.kernel.days import as_day
from waermekonto.infrastructure import wiring
from waermekonto.infrastructure.readers import grids, table_rows
from waermekonto.infrastructure.readers.camt import elements
from waermekonto.infrastructure.spool import TemporarySpool

DAY = "2026-01-05"
CONTRACTS = """contract,tariff,start,end,meter,start_reading,follows
N,,,,,450,A
B,T,2025-01-01,,Z-B,0,
007,T,2025-01-01,,Z-7,0,
C,T,2025-01-01,,Z-C,0,
D,T,2025-01-01,,Z-B,0,
A,T,2025-01-01,2025-06-30,Z-A,0,
"""
READINGS = """contract,meter,date,reading
A,,2025-03-31,200
B,,2025-03-31,300
,Z-C,2025-03-31,100
7,,2025-03-31,50
D,,2025-03-31,
N,,2025-12-31,1000
B,,2025-12-31,290
C,,2025-12-31,700
007,,2025-12-31,500
"""
CORRECTED = """contract,date,reading
A,2025-06-30,400
C,2025-12-31,710
007,2025-12-31,500
N,2025-12-31,1000
"""
PAYMENTS = """contract,date,amount,id
B,2025-01-15,10.00,
C,2025-01-15,20.00,c1
7,2025-01-15,30.00,
A,2025-01-15,40.00,
B,2025-01-15,10.00,
C,2025-02-15,20.00,c2
Summe,,130.00,
"""


def cut_small(monkeypatch):
    """Let two contracts make a part, and a few rows fill the memory."""
    monkeypatch.setattr(batches, "__defaults__", (2,))
    monkeypatch.setattr(parts, "BATCH", 2)
    monkeypatch.setattr(offered, "MOST_IN_MEMORY", 4)
    monkeypatch.setattr(table_rows, "_ROWS_IN_A_BLOCK", 2)
    monkeypatch.setattr(grids, "_PIECE", 30)
    monkeypatch.setattr(elements, "MOST_IN_MEMORY", 0)
    monkeypatch.setattr(wiring, "cores", lambda: 1)


def imported(office, kind, *texts, on=DAY, **options):
    uploads = [Upload(f"{kind}-{number}", text.encode()) for number, text in enumerate(texts)]
    result = office.import_files(kind, *uploads, on=on, **options)
    return evolve(result, warnings=tuple(sorted(result.warnings)))


def with_contracts(office):
    office.tariff()
    return imported(office, "contracts", CONTRACTS, on=EARLY)


def facts(office):
    events = (office._store.decode(stored) for stored in office._store.everything())
    own = (event for event in events if not event.originator_id.startswith("numbers:"))
    return sorted((event.originator_id, event.originator_version, repr(list(event.facts))) for event in own)


def a_year(office):
    statement = bank.statement([bank.transfer("2025-03-15", 25, f"Vertrag {name}") for name in ("007", "unbekannt")])
    return [
        with_contracts(office),
        imported(office, "readings", READINGS, dry_run=True),
        imported(office, "readings", READINGS),
        imported(office, "payments", PAYMENTS, statement),
        imported(office, "payments", PAYMENTS),
        {bill.contract: (bill.kwh, bill.paid) for bill in office.settle(year=2025, on=DAY).invoices},
        imported(office, "readings", CORRECTED, replace=True),
    ]


def test_a_year_in_parts_is_the_year_at_once(desk, tmp_path, monkeypatch):
    with Office(str(tmp_path / "whole.db"), tmp_path) as whole:
        expected = [*a_year(whole), facts(whole)]
    cut_small(monkeypatch)
    found = [*a_year(desk), facts(desk)]
    assert found == expected
    assert "meters.held-twice" in [warning.code for warning in found[0].warnings]
    assert found[5] == {"007": (500, 55), "A": (450, 40), "C": (700, 40), "N": (550, 0)}
    assert len(found[6].affected_bills) == 3
    assert desk.verify().ok


def test_a_fault_in_the_last_part_keeps_all_parts_out(desk, monkeypatch):
    with_contracts(desk)
    cut_small(monkeypatch)
    events = desk.event_count()
    rows = "".join(f"{name},2025-01-15,10,{key}\n" for name, key in zip("ABCDN", "vwxyv", strict=True))
    with pytest.raises(InputError) as refused:
        imported(desk, "payments", f"contract,date,amount,id\n{rows}")
    assert [(fault.line, fault.code) for fault in refused.value.faults] == [(6, "payments.id-of-other-contract")]
    assert desk.event_count() == events


def test_a_spooled_part_is_mended_after_another_writer(office, monkeypatch):
    with_contracts(office)
    cut_small(monkeypatch)
    write = saving._write
    mended = []

    def overtaken(store, decision):
        monkeypatch.setattr(saving, "_write", lambda *given: mended.append(write(*given)))
        with Office(office.db, office.folder) as portal:
            portal.pay("2025-01-15", 20, "C", id="c1")
        write(store, decision)

    monkeypatch.setattr(saving, "_write", overtaken)
    result = imported(office, "payments", PAYMENTS)
    assert (result.recorded, result.unchanged, len(mended)) == (5, 1, 2)
    assert office.verify().ok


def test_a_takeover_in_parts_finds_its_totals(desk, monkeypatch):
    expected = take_over(desk, dry_run=True)
    cut_small(monkeypatch)
    assert take_over(desk) == expected
    assert desk.verify().ok


def test_a_worker_gets_a_part_in_the_order_of_the_file(desk, monkeypatch):
    cut_small(monkeypatch)
    day = as_day(date(2026, 1, 5))
    rows = offer_in(desk._context, "payments", [Upload("p.csv", PAYMENTS.encode())], Options(day, day)).rows
    sent = pickle.loads(pickle.dumps(rows.part(["C", "B"])))
    assert [(row.line, row.contract, str(row.amount), row.day.month, row.id) for row in sent] == [
        (2, "B", "10.00", 1, None),
        (3, "C", "20.00", 1, "c1"),
        (6, "B", "10.00", 1, None),
        (7, "C", "20.00", 2, "c2"),
    ]
    assert (type(sent[0].day), type(sent[0].amount)) == (type(day), Decimal)


@pytest.mark.skipif(sys.platform != "linux", reason="looks at the process's open files")
@pytest.mark.parametrize("is_cleared", [False, True])
def test_the_spool_has_no_name_and_only_its_owner_can_read_it(tmp_path, is_cleared):
    program = (
        "from waermekonto.infrastructure.spool import TemporarySpool\n"
        "spool = TemporarySpool()\n"
        "spool.add((str(n), bytes(100_000)) for n in range(200))\n"
        "print(len(spool.read(['7'])[0][1]), flush=True)\n"
        "input()"
    )
    folder = tmp_path / "temporary"
    if not is_cleared:
        folder.mkdir()
    environment = os.environ | {"TMPDIR": str(folder), "SQLITE_TMPDIR": str(folder)}
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with subprocess.Popen([sys.executable, "-c", program], env=environment, **pipes) as process:
        assert process.stdout.readline() == b"100000\n"
        opened = [each.stat() for each in Path(f"/proc/{process.pid}/fd").iterdir()]
        process.kill()
    assert [(each.st_nlink, stat.S_IMODE(each.st_mode)) for each in opened if each.st_size > 10**7] == [(0, 0o600)]


def test_a_full_temporary_folder_is_named(monkeypatch):
    connect = sqlite3.connect

    def cramped(*given, **options):
        connection = connect(*given, **options)
        connection.execute("PRAGMA max_page_count = 10")
        return connection

    monkeypatch.setattr(sqlite3, "connect", cramped)
    with pytest.raises(StoreError) as refused:
        TemporarySpool().add([("key", bytes(10**6))])
    assert refused.value.code == "database.no-temporary-room"
