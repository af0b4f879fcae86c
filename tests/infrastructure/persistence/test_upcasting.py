"""The old shapes here are made up: `numbers.taken` with `start` and `count`, and then with `first` and `count`."""

import json
from contextlib import closing
from datetime import date

import pytest
from eventsourcing.persistence import StoredEvent

from support.office import NOW
from waermekonto import StoreError
from waermekonto.application.audit.verify import seal
from waermekonto.application.storage.store import Store
from waermekonto.domain.billing.numbers import NumberRange
from waermekonto.domain.kernel.days import as_day
from waermekonto.domain.kernel.streams import CommandStamp
from waermekonto.infrastructure.persistence.mapper import EVENT_CLASSES, UPCASTS, EventMapper
from waermekonto.infrastructure.persistence.opening import connect

STAMP = CommandStamp(as_day(date(2026, 1, 10)), "tester", NOW)
STORED = "SELECT topic, state FROM stored_events WHERE originator_id = 'numbers:invoices' ORDER BY originator_version"


def start_becomes_first(fields):
    fields["first"] = fields.pop("start")
    return fields


def count_becomes_last(fields):
    fields["last"] = fields["first"] + fields.pop("count") - 1
    return fields


def stored(version, topic, **fields):
    common = {"originator_id": "numbers:invoices", "originator_version": version, "timestamp": NOW.isoformat()}
    state = json.dumps(common | {"on": "2026-01-10", "by": "tester"} | fields).encode()
    return StoredEvent("numbers:invoices", version, topic, state)


@pytest.fixture
def mapper():
    return EventMapper({"numbers.taken": [start_becomes_first, count_becomes_last]})


def test_old_shapes_are_converted_on_reading_and_keep_their_bytes(office, mapper):
    old = [stored(1, "numbers.taken", start=1, count=3), stored(2, "numbers.taken@2", first=4, count=2)]
    with closing(connect(office.db)) as opened, closing(Store(opened.recorder, mapper)) as store:
        store.recorder.insert_events(old)
        sealed = seal(store)
        numbers = store.load(NumberRange, "invoices")
        assert seal(store) == sealed
        assert numbers.take(1, STAMP) == ["WK-000006"]
        store.commit([numbers])
        events = store.events_of(NumberRange, ["invoices"])["invoices"]
        assert [(event.first, event.last) for event in events] == [(1, 3), (4, 5), (6, 6)]
        assert seal(store).startswith("4:")
    *kept, (topic, _) = office.sql(STORED)
    assert kept == [(event.topic, event.state) for event in old]
    assert topic == "numbers.taken@3"


def test_the_current_shape_passes_through_no_step(mapper):
    # Either step would fail on these fields.
    assert mapper.to_domain_event(stored(1, "numbers.taken@3", first=1, last=7)).last == 7


@pytest.mark.parametrize("topic", ["numbers.taken@4", "numbers.taken@1", "numbers.taken@", "numbers.returned"])
def test_a_shape_that_this_release_does_not_know_is_refused(mapper, topic):
    with pytest.raises(StoreError, match=r"Event 1 of numbers:invoices .* a newer Wärmekonto"):
        mapper.to_domain_event(stored(1, topic, first=1, last=7))


def test_an_old_event_that_a_step_cannot_convert_is_named(mapper):
    with pytest.raises(StoreError, match=r"Event 2 of numbers:invoices .*'count'"):
        mapper.to_domain_event(stored(2, "numbers.taken", start=1))


def test_steps_belong_to_known_topics_and_no_topic_looks_like_a_shape():
    assert set(UPCASTS) <= set(EVENT_CLASSES)
    assert [topic for topic in EVENT_CLASSES if "@" in topic] == []
