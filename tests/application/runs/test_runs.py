from decimal import Decimal

import pytest

from support.cli import run, run_json
from support.office import INDEXED, Office, faults
from waermekonto import NotFoundError, StoreError, as_json
from waermekonto.application.billing import deciding, running

SIZE = 1100


def city(office):
    """Contract n takes n kWh at 10 cents, on a stand-in. Number 0 has no reading, and number 1 an impossible one."""
    office.tariff(INDEXED)
    office.publish({"2024-12": 100})
    same = {"tariff": "T", "start": "2025-01-01", "start_reading": 0, "capacity_kw": 1}
    office.import_rows(
        "contracts", [same | {"contract": f"C{n:04}", "meter": f"Z{n}"} for n in range(SIZE)], on="2025-01-01"
    )
    rows = [{"meter": f"Z{n}", "date": "2025-12-31", "reading": n if n > 1 else 99999} for n in range(1, SIZE)]
    assert office.import_rows("readings", rows, on="2026-01-01").recorded == SIZE - 1


def test_several_processes_issue_the_same_invoices_as_one_and_the_summary_is_kept(office, tmp_path):
    seen = []
    with Office(str(tmp_path / "one.db"), tmp_path) as one:
        city(office)
        city(one)
        result = office.settle(year=2025, workers=2, progress=lambda done, total: seen.append((done, total)))
        assert result.invoices == one.settle(year=2025, workers=1).invoices == tuple(office.invoices())
        assert office.seal() == one.seal()
    assert seen == [(500, SIZE), (1000, SIZE), (SIZE, SIZE)]
    assert [(i.number, i.contract) for i in (result.invoices[0], result.invoices[-1])] == [
        ("WK-000001", "C0002"),
        ("WK-001098", "C1099"),
    ]
    summary = office.run(result.summary.run)
    assert summary == result.summary == office.runs()[0]
    assert (summary.finished, summary.contracts, summary.billed, summary.provisional) == (True, SIZE, 1098, 1098)
    assert [notice.contract for notice in (*summary.refused, *summary.held)] == ["C0000", "C0001"]
    vat_cents = sum((190 * n + 50) // 100 for n in range(2, SIZE))
    assert [(t.rate, t.net, t.vat) for t in summary.vat] == [
        (19, Decimal(sum(range(2, SIZE))) / 10, Decimal(vat_cents) / 100)
    ]


def test_an_interrupted_run_says_so_and_counts_what_it_saved(desk, monkeypatch):
    city(desk)
    finish = running.finish_part

    def fail_second(store, order, run, part, *rest):
        if part == 2:
            raise StoreError("The disk is full.")
        return finish(store, order, run, part, *rest)

    with monkeypatch.context() as patch:
        patch.setattr(running, "finish_part", fail_second)
        with pytest.raises(StoreError):
            desk.settle(year=2025, workers=1)
    (summary,) = desk.runs()
    assert (summary.finished, summary.billed, len(desk.invoices())) == (False, 498, 498)
    assert "not finished" in run("runs", desk.db).output
    assert "At 19 %" in run(f"runs {summary.run}", desk.db).output
    printed = run_json("settle --year 2025 --workers 1 --on 2026-12-01", desk.db, exit=1)
    assert printed["invoices"] == as_json(desk.invoices()[498:])
    with pytest.raises(NotFoundError, match=r"`runs\(\)` lists"):
        desk.run("gestern")


def test_correct_loads_only_the_contracts_that_something_has_happened_to(office):
    def reviewed():
        return office.correct().summary.contracts

    office.tariff(INDEXED)
    office.tariff(id="fest")
    office.publish({"2024-12": 100})
    for name, tariff in (("A", "T"), ("B", "fest"), ("C", "fest")):
        office.contract(name, tariff=tariff)
        office.read({"2025-12-31": 1000}, name)
    office.settle(year=2025)
    assert reviewed() == 0
    office.publish({"2025-01": 110})
    assert [reviewed(), reviewed()] == [1, 0]
    office.publish({"2025-02": 120})
    office.read({"2026-01-31": 1100}, "B")
    office.pay("2026-02-01", 50, "C")
    assert reviewed() == 0
    office.read({"2025-12-31": 900}, "B", replace=True)
    assert [reviewed(), reviewed()] == [1, 0]
    assert [invoice.net for invoice in office.invoices()[3:]] == [10, -10]
    assert office.correct(thorough=True).summary.contracts == 3


def test_a_big_import_of_readings_is_whole_or_absent_and_hands_meters_over(desk):
    city(desk)
    desk.move_out("C0005", "2025-12-31")
    desk.record("contracts", "Z-next", follows="C0005", name="Musterkunde")
    desk.settle(year=2025, workers=1)
    rows = [{"contract": f"C{n:04}", "date": "2025-12-31", "reading": n + 100} for n in range(2, SIZE)]
    events = desk.event_count()
    bad = [
        {"contract": "C0001", "date": "2024-01-01", "reading": 1},
        *rows,
        {"contract": "X", "date": "2025-01-31", "reading": 1},
    ]
    assert [fault.split(":")[0] for fault in faults(desk.import_rows, "readings", bad, replace=True)] == [
        "rows line 1",
        "rows line 1100",
    ]
    assert desk.event_count() == events
    result = desk.import_rows("readings", rows, replace=True)
    assert len(result.affected_bills) == SIZE - 2
    assert "Z-next follows C0005, so it now starts at 105" in " ".join(result.warnings)


def test_a_result_lists_only_as_many_invoices_as_are_asked_for_and_counts_all(desk):
    desk.tariff()
    for name in "ABC":
        desk.contract(name)
        desk.read({"2025-12-31": 1000}, name)
    result = desk.settle(year=2025, most_listed=2)
    assert [invoice.number for invoice in result.invoices] == ["WK-000001", "WK-000002"]
    # Each has 1,000 kWh at 0.10, plus 19 %.
    assert (result.summary.billed, result.summary.gross, len(desk.invoices())) == (3, 357, 3)


def test_parts_build_no_invoices_once_the_list_is_full(desk, monkeypatch):
    desk.tariff()
    for name in "ABCDE":
        desk.contract(name)
        if name != "A":
            desk.read({"2025-12-31": 1000}, name)
    viewed, view = [], deciding.invoice_view
    monkeypatch.setattr(running, "batches", lambda names: [[name] for name in names])
    monkeypatch.setattr(deciding, "invoice_view", lambda *given: viewed.append(given[1].name) or view(*given))
    result = desk.settle(year=2025, most_listed=2, workers=1)
    assert [invoice.contract for invoice in result.invoices] == viewed == ["B", "C"]
    assert result.summary.billed == 4
