"""Inside a host program, under Ctrl-C, and when a parent dies."""

import multiprocessing
import shutil
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from functools import partial

import pytest

from support.cli import run
from support.office import Office, billed_at_100
from support.processes import Command, wait_until
from waermekonto.application.billing import running
from waermekonto.application.storage.store import batches
from waermekonto.infrastructure.persistence.sql import SqlRecorder


def three_contracts(office):
    office.tariff()
    for name in "ABC":
        office.contract(name)
        office.read({"2025-12-31": 1000}, name)


def settle_one_by_one(db, folder):
    running.batches = partial(batches, size=1)
    with Office(db, folder) as office:
        return [str(invoice.net) for invoice in office.settle(year=2025, workers=2).invoices]


def test_a_worker_of_a_hosts_pool_does_all_parts_itself(tmp_path):
    db = str(tmp_path / "store.db")
    with Office(db, tmp_path) as office:
        three_contracts(office)
    with multiprocessing.get_context("fork").Pool(1) as pool:
        assert pool.apply(settle_one_by_one, [db, tmp_path]) == ["100.00"] * 3


@pytest.mark.parametrize("cleared", ["tmp", "tmp/*", "tmp/*/fonts"])
def test_documents_are_made_after_temporary_files_were_cleared(desk, monkeypatch, cleared):
    bill = billed_at_100(desk)
    (desk.folder / "tmp").mkdir()
    monkeypatch.setattr(tempfile, "tempdir", str(desk.folder / "tmp"))
    # Each thread has its own folder, so this one makes it in the test's.
    with ThreadPoolExecutor(1) as thread:
        first = thread.submit(desk.document, bill.number, draft=True).result()
        (folder,) = desk.folder.glob(cleared)
        shutil.rmtree(folder)
        assert thread.submit(desk.document, bill.number, draft=True).result() == first


@pytest.mark.parametrize(
    ("saved", "said"), [(0, "Interrupted. No event was recorded."), (2, "Interrupted after 2 invoices were issued.")]
)
def test_ctrl_c_says_what_was_saved_and_leaves_out_the_write_that_it_cut_short(office, monkeypatch, saved, said):
    three_contracts(office)
    write, parts = SqlRecorder._write, []

    def interrupted(recorder, transaction, writes):
        write(recorder, transaction, writes)
        parts.extend(writes.events[:1])
        if len(parts) > saved:
            raise KeyboardInterrupt

    monkeypatch.setattr(running, "batches", partial(batches, size=1))
    monkeypatch.setattr(SqlRecorder, "_write", interrupted)
    result = run("settle --year 2025 --workers 1 --on 2026-01-10", office.db)
    assert (result.exit_code, said in result.stderr, len(office.invoices())) == (130, True, saved)


@pytest.mark.parametrize("ending", ["Ctrl-C", "kill"])
def test_no_worker_outlives_its_parent(town, ending):
    with town.before("settle") as db, Command(f"{town.commands['settle']} --workers 2", db) as command:
        assert command.wait_for(lambda: len(command.descendants()) >= 3)
        if ending == "kill":
            command.kill()
        else:
            # By now the workers are loading their modules.
            time.sleep(0.4)
            command.interrupt()
            assert (command.wait(), "Interrupted" in command.errors()) == (130, True)
            assert "Traceback" not in command.errors()
        wait_until(lambda: not command.descendants())
