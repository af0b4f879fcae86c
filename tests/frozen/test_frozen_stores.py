"""What was stored once must open after every refactoring."""

from contextlib import closing

import pytest
from frozen.freeze import live_through_every_event

from support.frozen import FOLDER, FROZEN, assert_as_frozen, format_of, read, thawed
from support.office import Office, sql
from support.web import PASSWORD
from waermekonto import as_json, verify_dispute_file
from waermekonto.domain.kernel.streams import Event
from waermekonto.infrastructure.persistence.mapper import EVENT_CLASSES
from waermekonto.infrastructure.persistence.schema import FORMAT, FORMAT_TABLE, upgrade_statements
from waermekonto.infrastructure.web.service import Service

each_frozen_store = pytest.mark.parametrize("path", FROZEN, ids=lambda path: path.stem)


def topics_below(base):
    return {vars(base).get("TOPIC")}.union(*map(topics_below, base.__subclasses__())) - {None}


def assert_whole(office, path):
    expected, _ = read(path)
    assert_as_frozen(office, path)
    assert all(
        office.explain(invoice.number).lines and office.history(invoice.contract) for invoice in office.invoices()
    )
    assert {run.run: as_json(run.gross) for run in office.runs()} == expected["runs"]
    assert office.correct().refused == ()
    with closing(Service(office.db)) as service:
        assert service.access.by_token(expected["token"]).name == "portal"
        assert service.access.log_in("clerk", PASSWORD, "127.0.0.1")


@each_frozen_store
def test_a_frozen_store_opens_whole(path, db, tmp_path):
    with Office(thawed(path, db), tmp_path) as office:
        assert_whole(office, path)


@each_frozen_store
def test_a_frozen_store_can_be_restored_from(office, path, tmp_path):
    office.restore(thawed(path, tmp_path / "old.db"))
    assert office.sql("SELECT max(version) FROM store_format") == [(FORMAT,)]
    assert_whole(office, path)


@each_frozen_store
def test_the_migrations_of_a_frozen_format_make_its_tables(path, tmp_path):
    db = str(tmp_path / "new.db")
    for statement in [FORMAT_TABLE, *upgrade_statements("sqlite", 0, format_of(path))]:
        sql(db, statement)
    made = {statement for (statement,) in sql(db, "SELECT sql FROM sqlite_master WHERE sql IS NOT NULL")}
    frozen = set(read(path)[0]["schema"])
    # In format 1 the server made these itself, when it first started.
    on_demand = {"web_sessions", "web_logins", "web_runs"} if format_of(path) == 1 else set()
    assert made == {statement for statement in frozen if statement.split()[2] not in on_demand}


@pytest.mark.parametrize("path", sorted(FOLDER.glob("dispute-*.json")), ids=lambda path: path.stem)
def test_a_frozen_dispute_file_verifies(path):
    result = verify_dispute_file(path)
    assert (result.problems, result.invoices > 3) == ((), True)


def test_every_kind_of_event_is_frozen_or_will_be_with_the_current_format(desk):
    topics = {row[2] for path in FROZEN for table, row in read(path)[1] if table == "stored_events"}
    if FORMAT not in map(format_of, FROZEN):
        live_through_every_event(desk)
        topics |= {topic for (topic,) in desk.sql("SELECT topic FROM stored_events")}
    assert {topic.partition("@")[0] for topic in topics} == set(EVENT_CLASSES) == topics_below(Event)
