import json
from datetime import time
from decimal import Decimal

import pytest
from attrs import asdict, evolve
from eventsourcing.persistence import StoredEvent
from pendulum import Date

from support.frozen import FOLDER, read
from support.office import EXAMPLES, INDEXED
from waermekonto.application.shortcuts.checkpoints import BULKY, BULKY_TOPICS
from waermekonto.domain.contracts.contract import Contract
from waermekonto.domain.contracts.events import ClauseApplied, PublicationsApplied, ReadingsRecorded
from waermekonto.domain.indices.publications import Publication
from waermekonto.domain.kernel.errors import Place, StoreError
from waermekonto.domain.kernel.streams import Event
from waermekonto.domain.supply.meters import Reading
from waermekonto.domain.tariffs.tariff import Tariff
from waermekonto.infrastructure.persistence.codec import JsonCodec
from waermekonto.infrastructure.persistence.mapper import UPCASTS, EventMapper

DAY = Date(2025, 2, 1)
HEAD = {"originator_id": "contract:A", "originator_version": 1, "on": DAY, "by": "clerk"}
JANUARY = Publication(known_on=DAY, source=Place("a.csv", 2), serial=1, period="2025-01", value=Decimal("100.0"))
FEBRUARY = evolve(JANUARY, source=Place("a.csv", 3), serial=2, period="2025-02", value=Decimal("100.00"))
REVISED = evolve(JANUARY, source=Place("rows"), serial=9, replaces=(1,), base_year=2021, provisional=True, citation="x")
each_mapper = pytest.mark.parametrize("mapper", [EventMapper, JsonCodec])


def applied(**series):
    return PublicationsApplied(**HEAD, timestamp=Event.create_timestamp(), publications=series)


def in_full(event):
    """Equality would pass over sources, serials and a decimal's zeros."""
    return repr(asdict(event))


def test_copies_are_shared_in_memory_and_stored_like_any_event(desk):
    desk.tariff(INDEXED)
    desk.publish({"2025-01": 100})
    for name in "AB":
        desk.contract(name)
        desk.read({"2025-12-31": 1}, name)
    desk.settle(year=2025)
    store, plain = desk._store, EventMapper()
    first, second = ([fact for _, fact in store.load(Contract, name).applied.items()] for name in "AB")
    assert [one is other for one, other in zip(first, second, strict=True)] == [True] * 3
    for stored in store.recorder.select_streams(["contract:A"]):
        assert plain.to_stored_event(store.decode(stored)) == stored


def test_index_values_are_stored_as_a_table():
    stored = EventMapper().to_stored_event(applied(S=(JANUARY, FEBRUARY)))
    assert stored.topic == "contract.publications-applied@2"
    assert json.loads(stored.state)["publications"] == {
        "S": {
            "all": {"known_on": "2025-02-01", "file": "a.csv"},
            "each": {"period": ["2025-01", "2025-02"], "value": ["100.0", "100.00"], "serial": [1, 2], "line": [2, 3]},
        }
    }


def quotes(*days):
    return tuple(
        evolve(JANUARY, serial=n, source=Place("a.csv", n + 1), period=f"2024-{day}") for n, day in enumerate(days, 1)
    )


WEEKS = quotes("02-27", "02-28", "02-29", "03-01", "03-04", "03-05", "03-07", "03-08", "03-09", "04", "05", "06")


def test_numbers_days_and_months_that_follow_each_other_are_stored_as_runs():
    assert json.loads(EventMapper().to_stored_event(applied(S=WEEKS)).state)["publications"]["S"]["each"] == {
        "value": ["100.0"] * 12,
        "period": [
            "2024-02-27 to 2024-03-01",
            "2024-03-04",
            "2024-03-05",
            "2024-03-07 to 2024-03-09",
            "2024-04 to 2024-06",
        ],
        "serial": ["1 to 12"],
        "line": ["2 to 13"],
    }


@pytest.mark.parametrize("wrong", [b"1 to 8", b"9 to 1", b"1 to 99999999999999", b"1 to x"])
def test_a_damaged_run_is_refused(wrong):
    stored = EventMapper().to_stored_event(applied(S=WEEKS))
    with pytest.raises(StoreError):
        JsonCodec().to_domain_event(StoredEvent("contract:A", 1, stored.topic, stored.state.replace(b"1 to 12", wrong)))


def test_only_a_default_of_null_false_or_empty_is_left_out():
    usual = Reading(known_on=DAY, source=Place("rows"), serial=1, day=DAY, value=Decimal("0.0"))
    rare = evolve(usual, source=Place("", 0), replaces=(1,), unit="MWh", at=time(0), agreed=True)
    event = ReadingsRecorded(**HEAD, timestamp=Event.create_timestamp(), readings=(usual, rare))
    stored = EventMapper().to_stored_event(event)
    first, second = json.loads(stored.state)["readings"]
    days = {"known_on": "2025-02-01", "day": "2025-02-01"}
    assert first == days | {"source": {"file": "rows"}, "serial": 1, "value": "0.0", "meter": 1}
    assert second.keys() - first.keys() == {"replaces", "unit", "at", "agreed"}
    assert in_full(EventMapper().to_domain_event(stored)) == in_full(event)


def test_every_event_of_format_1_comes_back_whole_when_it_is_written_anew():
    mapper = EventMapper()
    rows = [row for table, row in read(FOLDER / "format-1.jsonl")[1] if table == "stored_events"]
    assert rows
    for row in rows:
        event = mapper.to_domain_event(StoredEvent(*row[:4]))
        assert in_full(mapper.to_domain_event(mapper.to_stored_event(event))) == in_full(event)


@each_mapper
def test_index_values_come_back_whole_from_either_shape(mapper):
    spans = quotes("01-01..", "01-02..2024-01-03", "01..2024-03", "Q1", "01-04", "01-05", "01-06")
    event = applied(S=(JANUARY, FEBRUARY, REVISED), ONE=(REVISED,), NONE=(), DAYS=(*WEEKS, REVISED), SPANS=spans)
    first_shape = StoredEvent("contract:A", 1, event.TOPIC, JsonCodec().encode(event))
    for stored in (first_shape, mapper().to_stored_event(event)):
        assert in_full(mapper().to_domain_event(stored)) == in_full(event)


@each_mapper
@pytest.mark.parametrize(("right", "wrong"), [(b"[2,3]", b"[2]"), (b'"each"', b'"any"'), (b'"100.0"', b"[]")])
def test_a_damaged_table_is_refused(mapper, right, wrong):
    stored = mapper().to_stored_event(applied(S=(JANUARY, FEBRUARY)))
    with pytest.raises(StoreError):
        mapper().to_domain_event(StoredEvent("contract:A", 1, stored.topic, stored.state.replace(right, wrong)))


def test_a_copied_clause_comes_back_whole_and_holds_nothing_that_was_worked_out(desk):
    files = [EXAMPLES / name / "tariff.toml" for name in ("gemeindewerke-quarterly", "kehl-kreuzmatt", "n5")]
    desk.import_files("tariff", *files)
    mapper = EventMapper()
    clauses = [each for name in desk._store.names(Tariff) for each in desk._store.load(Tariff, name).clauses]
    assert len(clauses) >= 3
    for clause in clauses:
        event = ClauseApplied(**HEAD, timestamp=Event.create_timestamp(), clause=clause)
        stored = mapper.to_stored_event(event)
        assert clause.needs
        assert mapper.to_stored_event(event) == stored
        assert in_full(mapper.to_domain_event(stored)) == in_full(event)


def test_a_checkpoint_passes_over_every_shape_of_its_events():
    later = {f"{kind.TOPIC}@{n}" for kind in BULKY for n, _ in enumerate(UPCASTS.get(kind.TOPIC, ()), start=2)}
    assert set(BULKY_TOPICS) == later | {kind.TOPIC for kind in BULKY}
