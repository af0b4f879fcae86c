"""The library's own `repository.get` and `save` work on a store."""

from collections import Counter
from contextlib import closing

import pytest
from attrs import evolve
from eventsourcing.application import AggregateNotFoundError
from eventsourcing.persistence import IntegrityError
from pendulum import Date

from support.frozen import FOLDER, read, thawed
from support.office import NOW, Office, billed_at_100
from waermekonto.application.storage.lookups import By
from waermekonto.domain.billing.corrections import draft_cancellation
from waermekonto.domain.billing.numbers import NumberRange
from waermekonto.domain.contracts.contract import Contract
from waermekonto.domain.kernel.streams import CommandStamp
from waermekonto.infrastructure.persistence.opening import connect

KINDS_OF_FORMAT_1 = {
    "bank",
    "contract",
    "customer",
    "file",
    "index",
    "network",
    "numbers",
    "settings",
    "supplier",
    "tariff",
    "vat",
}
FORMAT_1 = FOLDER / "format-1.jsonl"
STAMP = CommandStamp(Date(2026, 12, 1), "tester", NOW, "Irrtum")


@pytest.fixture
def store(office):
    billed_at_100(office)
    with closing(connect(office.db)) as store:
        yield store


def cancelled(store):
    """Return the number range and contract C, with the cancellation of its bill recorded but not saved."""
    numbers = store.repository.get("numbers:invoices")
    contract = store.repository.get("contract:C")
    draft = draft_cancellation(contract, contract.invoices["WK-000001"], STAMP.on, "Irrtum")
    (number,) = numbers.take(1, STAMP)
    contract.issue(evolve(draft, number=number), contract.applied.named_in(draft.bill.inputs), STAMP)
    return numbers, contract


def test_every_kind_of_stream_of_format_1_is_got_at_any_version(db):
    lengths = Counter(row[0] for table, row in read(FORMAT_1)[1] if table == "stored_events")
    with closing(connect(thawed(FORMAT_1, db))) as store:
        streams = {stream_id: store.repository.get(stream_id) for stream_id in lengths}
        assert {stream.id: stream.version for stream in streams.values()} == lengths
        assert all(stream_id.startswith(f"{stream.KIND}:") for stream_id, stream in streams.items())
        assert {stream.KIND for stream in streams.values()} == KINDS_OF_FORMAT_1
        assert {store.repository.get(stream_id, version=1).version for stream_id in lengths} == {1}


def test_a_stream_of_format_1_is_saved(db, tmp_path):
    with closing(connect(thawed(FORMAT_1, db))) as store:
        book = store.repository.get("settings:billing")
        book.change({"due_day": 27}, STAMP)
        store.save(book)
    with Office(db, tmp_path) as office:
        assert office.settings()["due_day"] == 27
        assert office.verify(seal=read(FORMAT_1)[0]["seal"]).problems == ()


def test_an_earlier_version_lacks_what_came_after_it(store):
    contract = store.repository.get("contract:C")
    assert (type(contract), list(contract.invoices), contract.created_on) == (Contract, ["WK-000001"], NOW)
    assert store.repository.get("contract:C", version=contract.version - 1).invoices == {}


def test_a_stream_without_events_is_not_found(store):
    assert "contract:C" in store.repository
    with pytest.raises(AggregateNotFoundError):
        store.repository.get("contract:X")
    assert store.load(Contract, "X").version == 0


def test_saving_writes_links_and_lookups_and_ends_the_reviewed_mark(office, store):
    assert office.sql("SELECT stream FROM clearances") == [("contract:C",)]
    store.save(*cancelled(store))
    assert store.find(By.INVOICE, ["WK-000002"]) == {"WK-000002": ["C"]}
    assert office.sql("SELECT stream FROM clearances") == []
    assert office.invoice("WK-000001").cancelled_by == "WK-000002"
    assert office.verify().problems == ()


def test_a_save_that_another_writer_got_in_before_stores_nothing(office, store):
    late = cancelled(store)
    office.pay("2026-02-01", 10)
    events = office.event_count()
    with pytest.raises(IntegrityError):
        store.save(*late)
    assert (office.event_count(), store.load(NumberRange, NumberRange.NAME).last) == (events, 1)
    assert office.sql("SELECT stream FROM clearances") == [("contract:C",)]
    assert office.verify().problems == ()
