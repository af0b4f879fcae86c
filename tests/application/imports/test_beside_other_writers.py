"""Imports and runs while another program, such as a portal, keeps recording single rows."""

from datetime import date, timedelta

import pytest

from support.office import Office, faults
from waermekonto import StoreError
from waermekonto.application.billing import saving as billing
from waermekonto.application.imports import saving
from waermekonto.domain.contracts.contract import Contract

NAMES = list("ABCDEF")


def filled(office):
    office.tariff()
    for name in NAMES:
        office.contract(name)
    return office


def before_the_first_save(monkeypatch, office, write):
    """Have another program write between an import's deciding and its saving."""
    save = saving._write

    def overtaken(store, decision):
        monkeypatch.setattr(saving, "_write", save)
        with Office(office.db, office.folder) as portal:
            write(portal)
        save(store, decision)

    monkeypatch.setattr(saving, "_write", overtaken)


def decided(monkeypatch, method):
    """Return a list that gets a contract's name whenever one of its commands is called."""
    names, command = [], getattr(Contract, method)
    monkeypatch.setattr(Contract, method, lambda self, *args: names.append(self.name) or command(self, *args))
    return names


def test_only_the_payments_of_the_changed_contracts_are_decided_again(office, monkeypatch):
    def write(portal):
        portal.read({"2025-03-31": 5}, "B")
        portal.pay("2025-01-15", 100, "E", id="E1")
        again.clear()

    before_the_first_save(monkeypatch, filled(office), write)
    again = decided(monkeypatch, "receive_payments")
    rows = [{"contract": n, "date": f"2025-0{m}-15", "amount": 100, "id": f"{n}{m}"} for n in NAMES for m in (1, 2)]
    result = office.import_rows("payments", rows, on="2025-03-01")
    assert (result.recorded, result.unchanged, set(again)) == (11, 1, {"B", "E"})
    assert [len(office._store.load(Contract, name).payments.current()) for name in NAMES] == [2] * 6
    assert office.verify().ok


def test_readings_by_meter_are_checked_against_what_came_meanwhile(desk, monkeypatch):
    def write(portal):
        portal.read({"2025-12-31": 1000}, "C")
        again.clear()

    before_the_first_save(monkeypatch, filled(desk), write)
    again = decided(monkeypatch, "record_readings")
    rows = [{"meter": f"Z-{name}", "date": "2025-12-31", "reading": 1000} for name in NAMES]
    result = desk.import_rows("readings", rows, on="2026-01-02")
    assert (result.recorded, result.unchanged, set(again)) == (5, 1, {"C"})
    assert [invoice.net for invoice in desk.settle(year=2025).invoices] == [100] * 6


def test_a_row_that_has_become_wrong_meanwhile_refuses_the_whole_import(desk, monkeypatch):
    before_the_first_save(monkeypatch, filled(desk), lambda portal: portal.read({"2025-12-31": 999}, "C"))
    events = desk.event_count()
    rows = [{"contract": name, "date": "2025-12-31", "reading": 1000} for name in NAMES]
    (fault,) = faults(desk.import_rows, "readings", rows, on="2026-01-02")
    assert "999" in fault
    assert desk.event_count() == events + 1


def test_a_reading_that_is_handed_on_to_a_changed_successor_reaches_it(desk, monkeypatch):
    desk.tariff()
    desk.contract("A", end="2025-06-30")
    desk.read({"2025-06-30": 400}, "A")
    desk.import_rows("contracts", [{"contract": "N", "follows": "A", "start": "2025-07-01"}], on="2025-07-01")
    before_the_first_save(monkeypatch, desk, lambda portal: portal.read({"2025-12-31": 1000}, "N"))
    desk.read({"2025-06-30": 300}, "A", on="2026-01-02", replace=True)
    assert {bill.contract: bill.net for bill in desk.settle(year=2025).invoices} == {"A": 30, "N": 70}


def test_a_run_that_is_overtaken_twice_makes_the_other_writer_wait(office, monkeypatch):
    filled(office)
    for name in NAMES:
        office.read({"2025-12-31": 1000}, name)
    save, outcomes = billing._save, []
    monkeypatch.setenv("WAERMEKONTO_WAIT", "1")

    def overtaken(*args):
        day = date(2026, 1, 1) + timedelta(days=30 * len(outcomes))
        with Office(office.db, office.folder) as portal:
            if len(outcomes) < 2:
                outcomes.append(portal.read({day: 1000}, "A").recorded)
            else:
                with pytest.raises(StoreError) as refused:
                    portal.read({day: 1000}, "A")
                outcomes.append(refused.value.code)
        return save(*args)

    monkeypatch.setattr(billing, "_save", overtaken)
    assert [invoice.number for invoice in office.settle(year=2025).invoices] == [f"WK-00000{n}" for n in range(1, 7)]
    assert outcomes == [1, 1, "database.busy"]
