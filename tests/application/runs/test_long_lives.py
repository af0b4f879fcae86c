"""Replay checkpoints and reviewed marks only save work: a store that never has any issues the same invoices."""

import json
import random
from contextlib import suppress
from datetime import date, timedelta

import pytest
from attrs import evolve

from support.office import INDEXED, Office, billed_at_100
from waermekonto import StoreError, WaermekontoError
from waermekonto.application.shortcuts import checkpoints, recent_readings
from waermekonto.domain.contracts.contract import Contract

TARIFF = INDEXED.replace("[0, 0]", "[-3, -1]").replace('["01-01"]', '["01-01", "07-01"]')
NAMES = ("A", "B", "C", "D")


def life(seed):
    """Yield seven years of what a clerk does, as a method's name with its arguments."""
    chance, meters, day = random.Random(seed), dict.fromkeys(NAMES, 0), date(2019, 1, 1)
    read = {name: [] for name in NAMES}
    while (day := day + timedelta(chance.randrange(20, 70))) < date(2026, 1, 1):
        on, name = {"on": day}, chance.choice(NAMES)
        past = day - timedelta(chance.randrange(min(900, (day - date(2019, 1, 1)).days)))
        months = [f"{year}-{month:02}" for year in range(2018, day.year + 1) for month in range(1, 13)]
        known = months[: months.index(f"{day:%Y-%m}") - chance.randrange(3)]
        yield "publish", ({month: 100 + n for n, month in enumerate(known)},), on
        for each in NAMES:
            meters[each] += chance.randrange(500, 1500)
            yield "pay", (day, 50, each), on | {"for_date": day + timedelta(chance.choice((0, 0, 0, 0, 400)))}
            if chance.random() < (0.15 if each == "D" else 0.8):
                read[each].append((day - timedelta(chance.randrange(15)), meters[each]))
                yield "read", (dict(read[each][-1:]), each), on | {"on": day + timedelta(chance.choice((0, 0, 0, 90)))}
        when, value = chance.choice(read[name][-12:] or [(past, 0)])
        yield chance.choice(
            [
                ("withdraw_reading", (name, when), on | {"reason": "Irrtum"}),
                ("read", ({when: value + 7}, name), on | {"replace": True}),
                ("read", ({when - timedelta(3): value - 40}, name), on),
                ("pay", (past, 33, name), on),
                ("record", ("charges", name), on | {"date": past, "text": "Wartung", "amount": 9, "vat_rate": 19}),
                ("record", ("conditions", name), on | {"price": "AP", "valid_from": past, "discount": 3}),
                ("publish", ({f"{past:%Y-%m}": 90},), on | {"status": "provisional", "published_on": day}),
                ("cancel", (f"WK-{chance.randrange(1, 120):06}",), on | {"reason": "Probe"}),
                *[("correct", (), on | {"release": chance.random() < 0.7})] * 4,
            ]
        )
        yield "settle", (), on | {"due": True, "estimate": chance.random() < 0.03, "release": chance.random() < 0.7}


def outcome(office, method, arguments, options):
    with suppress(WaermekontoError):
        result = getattr(office, method)(*arguments, **options)
        return evolve(result, summary=None) if method in ("settle", "correct") else result


@pytest.mark.parametrize(("new_db", "seed"), [("postgres", 0), ("sqlite", 1), ("sqlite", 2)], indirect=["new_db"])
def test_a_long_life_is_billed_alike_with_and_without_shortcuts(office, tmp_path, monkeypatch, seed):
    resumed, real = [], checkpoints._resumed
    monkeypatch.setattr(checkpoints, "_resumed", lambda *given: resumed.append(real(*given)) or resumed[-1])
    with Office(str(tmp_path / "plain.db"), tmp_path) as plain:
        for each in (office, plain):
            each.tariff(TARIFF)
            for name in NAMES:
                each.contract(name, start="2019-01-01", cycle="annual" if name == "A" else "quarterly")
        for step in life(seed):
            plain.sql("DELETE FROM bookmarks")
            plain.sql("DELETE FROM clearances")
            assert outcome(office, *step) == outcome(plain, *step), step
        for name in NAMES:
            logs = [repr(list(each._store.load(Contract, name).readings)) for each in (office, plain)]
            assert logs[0] == logs[1]
    assert office.verify().problems == ()
    assert any(resumed)
    assert not all(resumed)


def test_readings_are_recorded_alike_from_a_checkpoint_and_from_the_whole_stream(desk, tmp_path, monkeypatch):
    later = [
        # A fall against the last billed day, a known reading, a conflict and its replacement.
        ("read", ({"2025-01-31": 2900, "2025-02-28": 3100},), {}),
        ("read", ({"2025-02-28": 3100},), {}),
        ("read", ({"2025-02-28": 3200},), {}),
        ("read", ({"2025-01-31": 3050},), {"replace": True}),
        ("read", ({f"2025-03-{day:02}": 3200 + day for day in range(1, 32)},), {}),
        ("record", ("plans",), {"first_due": "2025-06-15", "instalments": 3, "amount": 10}),
        ("pay", ("2025-02-01", 10), {}),
        ("withdraw_payment", ("C", "2025-02-01"), {"reason": "Irrtum"}),
        ("read", ({"2025-04-10": 3300},), {}),
        # These reach before the checkpoint.
        ("read", ({"2022-12-31": 1000, "2025-04-30": 3400},), {}),
        ("read", ({"2022-12-31": 1001},), {}),
        ("read", ({"2023-06-30": 900},), {}),
        # Without the last billed reading, a fall shows only against one that the checkpoint passes over.
        ("withdraw_reading", ("C", "2024-12-31"), {"reason": "Irrtum"}),
        ("read", ({"2025-01-15": 1500},), {}),
    ]
    enough, real = [], recent_readings._suffices
    with Office(str(tmp_path / "plain.db"), tmp_path) as plain:
        for each in (desk, plain):
            each.tariff()
            each.contract(start="2022-01-01")
            for year in (2022, 2023, 2024):
                each.read({f"{year}-12-31": 1000 * (year - 2021)})
                each.bill(f"{year}-01-01", f"{year}-12-31", on="2025-01-10")
        plain.sql("DELETE FROM bookmarks")
        monkeypatch.setattr(recent_readings, "_suffices", lambda *given: enough.append(real(*given)) or enough[-1])
        for method, arguments, options in later:
            step = method, arguments, options | {"on": "2025-05-02"}
            assert outcome(desk, *step) == outcome(plain, *step), step
        logs = [repr(list(each._store.load(Contract, "C").readings)) for each in (desk, plain)]
    assert logs[0] == logs[1]
    assert enough == [True] * 6 + [False]
    assert desk.verify().problems == ()


def test_a_bookmark_that_hides_too_much_is_found(office):
    office.tariff()
    office.contract(start="2023-01-01")
    for year in (2023, 2024):
        office.read({f"{year}-12-31": 1000 * (year - 2022)})
        office.pay("2025-02-01", year)
        office.bill(f"{year}-01-01", f"{year}-12-31")
    assert office.verify().problems == ()
    ((text,),) = office.sql("SELECT bookmark FROM bookmarks")
    office.sql("UPDATE bookmarks SET bookmark = ?", json.dumps(json.loads(text) | {"version": 5}))
    assert [problem.kind for problem in office.verify().problems] == ["bookmark"]


@pytest.mark.parametrize(
    ("day", "kwh", "cleared", "corrections"), [("2025-03-31", 1400, 1, 0), ("2024-12-31", 1000, 0, 1)]
)
def test_only_a_reading_beyond_the_bills_keeps_the_clearance(office, day, kwh, cleared, corrections):
    office.tariff()
    office.contract(start="2024-01-01")
    office.read({"2025-01-31": 1300})
    office.bill("2024-01-01", "2024-12-31")
    office.read({day: kwh})
    assert office.sql("SELECT count(*) FROM clearances") == [(cleared,)]
    assert len(office.correct(release=True).invoices) == corrections


def test_a_reading_after_an_estimate_ends_the_clearance(office):
    office.tariff()
    office.contract(start="2023-01-01")
    office.read({"2023-12-31": 1000})
    office.settle(year=2023)
    assert office.settle(year=2024, estimate=True).invoices[0].kwh > 900
    office.read({"2025-01-31": 1100})
    assert len(office.correct(release=True).invoices) == 1


def test_a_damaged_cache_is_refused_with_its_remedy(office):
    billed_at_100(office)
    office.sql("UPDATE clearances SET basis = '{'")
    with pytest.raises(StoreError, match="empty the tables"):
        office.correct()
    office.sql("DELETE FROM clearances")
    assert len(office.correct().invoices) == 0
