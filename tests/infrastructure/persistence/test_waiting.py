"""What readers and writers do while another holds the write lock."""

import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager

import pytest

from support.cli import run, run_json
from support.office import EXAMPLES, Office, billed_at_100
from waermekonto import StoreError, Waermekonto
from waermekonto.infrastructure.persistence import waiting


@contextmanager
def locked_by_another(db):
    with Waermekonto(db) as other, other._store.recorder.locked():
        yield


def test_reads_are_answered_while_many_threads_wait_to_write(office):
    billed_at_100(office)
    with ThreadPoolExecutor(12) as pool, locked_by_another(office.db):
        payments = [pool.submit(office.pay, "2026-02-01", 1, id=f"P{n}") for n in range(12)]
        time.sleep(0.3)
        assert len(office.invoices()) == 1
        assert [item.number for item in office.open_items().items] == ["WK-000001"]
        assert not any(payment.done() for payment in payments)
    assert [payment.result().recorded for payment in payments] == [1] * 12


def test_every_thread_says_that_it_waits_and_gives_up_after_the_same_time(db, tmp_path, monkeypatch, caplog):
    monkeypatch.setenv("WAERMEKONTO_WAIT", "1")
    monkeypatch.setattr(waiting, "UNANNOUNCED_SECONDS", 0.2)
    with Office(db, tmp_path) as office:
        with locked_by_another(db), ThreadPoolExecutor(4) as pool:
            began = time.monotonic()
            errors = [each.exception() for each in [pool.submit(office.publish, {"2025-01": 1}, s) for s in "ABCD"]]
            assert 1 <= time.monotonic() - began < 3.5
        assert [(type(error), error.code) for error in errors] == [(StoreError, "database.busy")] * 4
        assert caplog.messages == ["Another writer has locked the store. Waiting for up to 1 s."] * 4
        assert office.publish({"2025-01": 1}).recorded == 1


def test_a_command_announces_its_wait_in_its_language(desk, monkeypatch, caplog):
    monkeypatch.setattr(waiting, "UNANNOUNCED_SECONDS", 0.2)
    with locked_by_another(desk.db):
        command = f"--lang de import tariff '{EXAMPLES}/kehl-kreuzmatt/tariff.toml'"
        assert run(command, desk.db, env={"WAERMEKONTO_WAIT": "1"}).exit_code == 1
    assert ["Es wird bis zu 1 s gewartet." in message for message in caplog.messages] == [True]


@pytest.mark.parametrize("given", ["0", "-1", "1.5", "soon", "9" * 5000])
def test_a_time_to_wait_that_makes_no_sense_is_refused(given, desk, monkeypatch):
    monkeypatch.setenv("WAERMEKONTO_WAIT", given)
    assert run_json("invoices", desk.db, exit=2)["code"] == "database.bad-wait"
