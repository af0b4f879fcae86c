import json
from decimal import Decimal

import pytest
from attrs import asdict, evolve
from eventsourcing.persistence import StoredEvent
from pendulum import Date

from support.office import EXAMPLES, INDEXED
from waermekonto.application.shortcuts.checkpoints import BULKY, BULKY_TOPICS
from waermekonto.domain.contracts.contract import Contract
from waermekonto.domain.contracts.events import ClauseApplied, PublicationsApplied
from waermekonto.domain.indices.publications import Publication
from waermekonto.domain.kernel.errors import Place, StoreError
from waermekonto.domain.kernel.streams import Event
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
    blank = {"base_year": None, "citation": None, "provisional": False, "replaces": []}
    assert stored.topic == "contract.publications-applied@2"
    assert json.loads(stored.state)["publications"] == {
        "S": {
            "all": {"known_on": "2025-02-01", "file": "a.csv"} | blank,
            "each": {"period": ["2025-01", "2025-02"], "value": ["100.0", "100.00"], "serial": [1, 2], "line": [2, 3]},
        }
    }


@each_mapper
def test_index_values_come_back_whole_from_either_shape(mapper):
    event = applied(S=(JANUARY, FEBRUARY, REVISED), ONE=(REVISED,), NONE=())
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
