"""Stores that are not there, and files that may not be changed."""

import os
import pwd
import sqlite3
import stat
import tempfile
from contextlib import closing, contextmanager
from pathlib import Path, PureWindowsPath

import pytest

from support.cli import run, run_json
from support.office import EXAMPLES, billed_at_100, sql
from waermekonto import StoreError, Waermekonto
from waermekonto.infrastructure.persistence.sqlite_files import is_on_a_share, uri_of

TARIFF = EXAMPLES / "kehl-kreuzmatt/tariff.toml"


def is_there(db):
    return (
        bool(sql(db, "SELECT 1 FROM pg_namespace WHERE nspname = 'waermekonto'")) if "://" in db else Path(db).exists()
    )


def test_commands_that_write_nothing_make_no_store_and_warn(db, tmp_path):
    statuses = {
        "invoices": 0,
        "open-items": 0,
        "settle --year 2025 --dry-run": 0,
        f"import tariff '{TARIFF}' --dry-run": 0,
        "settle --year 2025": 0,
        "settle K1 --year 2025": 1,
        "correct": 0,
        "plan": 0,
        f"send --out '{tmp_path}/druck'": 0,
        "explain WK-000001": 1,
        f"backup '{tmp_path}/backup.db'": 1,
        f"restore '{tmp_path}/backup.db'": 1,
        "verify": 1,
    }
    for command, status in statuses.items():
        result = run(command, db)
        assert (result.exit_code, result.stderr.count("There is no store"), is_there(db)) == (status, 1, False), command
    assert run_json("invoices", db) == {"invoices": []}


def test_the_first_write_makes_the_store_with_its_vat_rates(db):
    result = run(f"import tariff '{TARIFF}'", db)
    assert (result.exit_code, "no store" in result.stderr) == (0, False)
    assert [stream.partition(":")[0] for (stream,) in sql(db, "SELECT stream FROM chain ORDER BY position")] == [
        "vat",
        "tariff",
    ]
    assert run_json("verify", db)["ok"]


def test_a_backup_that_was_cut_to_nothing_fails_and_stays_as_it_is(tmp_path):
    (tmp_path / "cut.db").touch()
    assert run_json("verify", str(tmp_path / "cut.db"), exit=1)["code"] == "database.none-in-file"
    assert [(file.name, file.stat().st_size) for file in tmp_path.iterdir()] == [("cut.db", 0)]


def test_only_its_owner_can_read_a_new_store(desk):
    desk.tariff()
    modes = {file.name: stat.S_IMODE(file.stat().st_mode) for file in desk.folder.glob("desk.db*")}
    assert modes == {"desk.db": 0o600, "desk.db-wal": 0o600, "desk.db-shm": 0o600}


@contextmanager
def without_the_right_to_write(folder):
    is_root = os.geteuid() == 0
    folder.chmod(0o555)
    if is_root:
        os.seteuid(pwd.getpwnam("nobody").pw_uid)
    try:
        yield
    finally:
        if is_root:
            os.seteuid(0)
        folder.chmod(0o700)


def test_a_backup_in_a_read_only_folder_is_verified_until_somebody_writes_to_it(desk):
    billed_at_100(desk)
    # This also loads the modules, which the other user may not be able to read.
    seal = desk.verify().seal
    with tempfile.TemporaryDirectory() as folder:
        backup = Path(desk.backup(Path(folder, "monday.db")).file)
        backup.chmod(0o644)
        with without_the_right_to_write(backup.parent):
            reader = Waermekonto(backup)
            verified = reader.verify()
        assert (verified.ok, verified.invoices, verified.seal) == (True, 1, seal)
        assert list(backup.parent.iterdir()) == [backup]
        with reader, Waermekonto(backup), pytest.raises(StoreError) as refused:
            reader.verify()
    assert refused.value.code == "database.changed-while-read"


def test_a_windows_share_gets_a_uri_that_sqlite_takes(tmp_path):
    share, disk = PureWindowsPath(r"\\server\abrechnung\mo #1.db"), PureWindowsPath(r"C:\wk\monday.db")
    assert (uri_of(share), is_on_a_share(share)) == ("file:////server/abrechnung/mo%20%231.db", True)
    assert (uri_of(disk), is_on_a_share(disk)) == ("file:///C:/wk/monday.db", False)
    # Here two leading slashes name the root, so SQLite can show that it takes the form.
    with closing(sqlite3.connect(uri_of(PureWindowsPath(f"/{tmp_path}/monday.db")), uri=True)):
        assert (tmp_path / "monday.db").exists()
