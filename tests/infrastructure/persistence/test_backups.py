import shutil
import stat
import tracemalloc
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from pathlib import Path
from threading import Event

import pytest

from support.cli import run, run_json
from support.contents import contents, fingerprint, tables
from support.letters import billed_customer, prepare
from support.office import Office, billed_at_100, sql
from waermekonto import RefusedError, StoreError, Waermekonto
from waermekonto.infrastructure.persistence.opening import connect
from waermekonto.infrastructure.persistence.schema import FORMAT, backed_up, tables_of

PAYMENTS = "SELECT count(*) FROM lookups WHERE kind = 'payment'"


@pytest.fixture(scope="module")
def original(tmp_path_factory):
    folder = tmp_path_factory.mktemp("original")
    with Office(str(folder / "store.db"), folder) as office:
        prepare(office)
        office.document(billed_customer(office).number)
        return office.backup(folder / "backup.db")


@pytest.fixture
def backup(original, tmp_path):
    return str(shutil.copy(original.file, tmp_path / "backup.db"))


def test_every_table_is_copied_or_declared_disposable(office):
    disposable = {table.name for table in tables_of(FORMAT) if not table.in_backup}
    assert tables(office.db) == {*backed_up(FORMAT), "store_format", *disposable}
    assert {"stored_events", "chain", "files", "lookups", "runs", "web_users", "web_tokens", "web_requests"} <= set(
        backed_up(FORMAT)
    )


def test_a_backup_holds_the_same_rows_and_is_a_store(office, tmp_path):
    prepare(office)
    office.document(billed_customer(office).number)
    (folder := tmp_path / "a?b #%20 ü").mkdir()
    result = office.backup(folder / "backup.db")
    assert (result.ok, result.events, result.seal) == (True, office.event_count(), office.seal())
    assert [(path.name, stat.S_IMODE(path.stat().st_mode)) for path in folder.iterdir()] == [("backup.db", 0o600)]
    before = fingerprint(result.file)
    with Waermekonto(result.file) as copy:
        assert copy.verify(seal=result.seal).ok
    assert fingerprint(result.file) == before
    assert contents(result.file) == contents(office.db)


def test_a_restored_store_equals_its_backup_and_carries_on(office, original, backup):
    before = fingerprint(backup)
    result = office.restore(backup, seal=original.seal)
    assert (result.ok, result.events, result.invoices, result.seal) == (True, original.events, 1, original.seal)
    assert fingerprint(backup) == before
    assert contents(office.db) == contents(backup)
    assert [(office.document("WK-000001").content,)] == sql(backup, "SELECT content FROM files")
    assert office.cancel("WK-000001", reason="Probe").number == "WK-000002"
    assert office.verify(seal=original.seal).problems == ()
    recorded = [row[:2] for row in contents(office.db)["stored_events"]]
    assert recorded == office.sql("SELECT stream, version FROM chain ORDER BY position")


def test_a_store_in_use_can_be_restored_from_directly(office, desk):
    billed_at_100(desk)
    assert office.restore(desk.db).seal == desk.seal()


def test_a_backup_is_consistent_while_another_writes(office, tmp_path):
    billed_at_100(office)
    before, done = office.event_count(), Event()

    def pay():
        with Office(office.db, tmp_path) as other:
            for number in range(5000):
                other.pay("2026-02-01", 1, id=f"P{number}")
                if done.is_set():
                    return

    backups = []
    with ThreadPoolExecutor(1) as pool:
        writer = pool.submit(pay)
        try:
            while len({backup.seal for backup in backups}) < 6 and not writer.done():
                backups.append(office.backup(tmp_path / f"backup-{len(backups)}.db"))
        finally:
            done.set()
    writer.result()
    assert len({backup.seal for backup in backups}) == 6
    for backup in backups:
        with Waermekonto(backup.file) as copy:
            assert (backup.ok, copy.verify().problems, copy.seal()) == (True, (), backup.seal)
        assert sql(backup.file, PAYMENTS) == [(backup.events - before,)]


def test_copying_holds_pages_and_not_tables(office, new_db, tmp_path):
    billed_at_100(office)
    size, files = 10_000, 3000
    with closing(connect(office.db)) as store, store.recorder.locked() as transaction:
        for number in range(files):
            transaction.change("INSERT INTO files VALUES (?, ?)", str(number), bytes(size))
    office.verify()
    with Waermekonto(target := new_db()) as restored:
        tracemalloc.start()
        try:
            restored.restore(office.backup(tmp_path / "backup.db").file)
            peak = tracemalloc.get_traced_memory()[1]
        finally:
            tracemalloc.stop()
    assert sql(target, "SELECT count(*) FROM files") == [(files,)]
    assert peak < size * files / 3


@pytest.mark.parametrize("existing", ["backup.db", "backup.db-wal"])
def test_a_backup_overwrites_nothing(desk, tmp_path, existing):
    desk.tariff()
    file = desk.file(existing, b"precious")
    with pytest.raises(RefusedError, match=f"{existing} exists"):
        desk.backup(tmp_path / "backup.db")
    assert fingerprint(str(tmp_path / "backup.db")) == {file.name: b"precious"}


def test_a_backup_needs_a_folder(desk, tmp_path):
    desk.tariff()
    with pytest.raises(RefusedError, match=r"backup\.db cannot be written"):
        desk.backup(tmp_path / "missing/backup.db")


def test_a_mistyped_store_gives_no_empty_backup(office, tmp_path):
    (folder := tmp_path / "backups").mkdir()
    with pytest.raises(RefusedError, match="empty"):
        office.backup(folder / "backup.db")
    assert list(folder.iterdir()) == []


@pytest.mark.parametrize(
    "damage",
    [
        "UPDATE stored_events SET topic = 'x' WHERE originator_id = 'tariff:T'",
        "DELETE FROM stored_events WHERE originator_id = 'tariff:T'",
        "DELETE FROM chain WHERE position = (SELECT max(position) FROM chain)",
    ],
)
def test_a_broken_chain_is_backed_up_as_it_is_and_reported(office, billed, tmp_path, damage):
    office.sql(damage)
    result = run(["backup", str(tmp_path / "backup.db")], office.db)
    assert (result.exit_code, "hash chain is broken" in result.stderr) == (1, True)
    assert contents(str(tmp_path / "backup.db")) == contents(office.db)


@pytest.mark.parametrize(
    "fill", [Office.tariff, lambda office: office.table("vat", "valid_from;rate\n2030-01-01;20")], ids=["tariff", "vat"]
)
def test_a_store_that_holds_data_is_not_restored_into(office, backup, fill):
    fill(office)
    before = contents(office.db)
    with pytest.raises(RefusedError, match="holds data"):
        office.restore(backup)
    assert contents(office.db) == before


def edit(statement):
    return lambda path: sql(str(path), statement)


def rewrite(change):
    return lambda path: path.write_bytes(change(path.read_bytes()))


def without_third_page(old):
    size = int.from_bytes(old[16:18])
    return old[: 2 * size] + bytes(size) + old[3 * size :]


UNFIT = {
    "missing": (Path.unlink, "cannot be read"),
    "empty": (rewrite(lambda _: b""), "not a Wärmekonto backup"),
    "text": (rewrite(lambda _: b"contract;date\n" * 100), "not a Wärmekonto backup"),
    "foreign": (edit("DROP TABLE store_format"), "not a Wärmekonto backup"),
    "newer": (edit("UPDATE store_format SET version = 99 WHERE version = 1"), "format 99"),
    "cut off": (rewrite(lambda old: old[: len(old) // 2]), "damaged"),
    "page lost": (rewrite(without_third_page), "damaged"),
    "byte changed": (rewrite(lambda old: old.replace(b'"by":"tester"', b'"by":"testes"')), "damaged.* was edited"),
    "event lost": (edit("DELETE FROM stored_events WHERE rowid = 2"), "damaged.* was removed"),
    "file changed": (edit("UPDATE files SET content = x'00'"), r"damaged.*WK-000001\.pdf"),
    "table lost": (edit("DROP TABLE files"), "damaged.* files"),
    "chain lost": (edit("DELETE FROM chain"), "damaged.* chain"),
}


def test_an_unfit_file_restores_nothing_and_a_good_one_still_can(office, original, tmp_path):
    empty = contents(office.db)
    for name, (spoil, message) in UNFIT.items():
        spoil(path := shutil.copy(original.file, tmp_path / f"{name}.db"))
        before = fingerprint(str(path))
        with pytest.raises(StoreError, match=rf"{name}\.db .*{message}"):
            office.restore(path)
        assert (contents(office.db), fingerprint(str(path))) == (empty, before)
    assert office.restore(original.file).seal == original.seal


def test_a_backup_that_falls_short_of_a_seal_restores_nothing(office, original):
    with pytest.raises(RefusedError, match="does not match the seal"):
        office.restore(original.file, seal=f"{original.events + 1}:{'0' * 64}")
    assert office.event_count() == 1


def test_the_commands_answer_in_json(office, billed, new_db, tmp_path):
    file, events, seal = str(tmp_path / "backup.db"), office.event_count(), office.seal()
    assert run_json(f"backup {file}", office.db) == {"file": file, "events": events, "seal": seal, "ok": True}
    restored = run_json(f"restore {file} --seal {seal}", target := new_db())
    nothing = {"problems": [], "warnings": [], "warning_codes": []}
    assert restored == {"ok": True, "events": events, "invoices": 1, "seal": seal, **nothing}
    assert "holds data" in run_json(f"restore {file}", target, exit=1)["error"]
