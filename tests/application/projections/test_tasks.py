"""The tasks are worked out again only for the contracts that have changed or gone stale."""

from contextlib import closing
from datetime import UTC, datetime

import pytest

from support.office import INDEXED
from waermekonto.application.projections import tasks
from waermekonto.application.queries.worklist import ShowWorklist, worklist
from waermekonto.infrastructure.web.service import Service


@pytest.fixture
def worked_out(monkeypatch):
    names = []
    real = tasks.project_tasks

    def counting(store, some, stamp):
        names.extend(some)
        return real(store, some, stamp)

    monkeypatch.setattr(tasks, "project_tasks", counting)
    return names


def noon(day):
    return lambda: datetime.fromisoformat(day).replace(hour=12, tzinfo=UTC)


def test_only_what_has_changed_or_gone_stale_is_worked_out_again(office, worked_out):
    def look(day="2026-03-10"):
        """Return who was worked out, and the counts, as a process that has just started sees them."""
        worked_out.clear()
        with closing(Service(office.db, clock=noon(day))) as service:
            found = worklist(service.context, ShowWorklist())
        return " ".join(worked_out), {topic: group.count for topic, group in found.groups.items()}

    office.tariff()
    office.tariff(INDEXED, id="I")
    office.publish({"2025-01": 100})
    office.contract("A")
    office.contract("B", tariff="I")
    office.contract("ENDS", start="2026-01-01", end="2026-03-20")
    assert look() == ("A B ENDS", {"readings": 2})
    assert look() == look("2026-03-11") == ("", {"readings": 2})

    office.read({"2025-12-31": 1000}, "B")
    assert look("2026-03-11") == ("B", {"due": 1, "readings": 1})
    office.bill(contract="B", on="2026-01-10")
    assert look("2026-03-11") == ("B", {"readings": 1, "unplanned": 1})
    office.publish({"2025-01": 110}, on="2026-03-13", replace=True)
    assert look("2026-03-12") == ("B", {"readings": 1, "unplanned": 1})
    assert look("2026-03-13") == ("B", {"readings": 1, "unplanned": 1, "corrections": 1})
    assert look("2026-03-21") == ("B ENDS", {"readings": 2, "unplanned": 1, "corrections": 1})
    office.settings({"due_day": 3})
    assert look("2026-03-21")[0] == "A B ENDS"


def test_a_process_waits_for_its_turn(office, worked_out):
    office.tariff()
    office.contract("A")
    clock = noon("2026-03-10")
    with closing(Service(office.db, clock=clock)) as first, closing(Service(office.db, clock=clock)) as second:
        assert first.follower._take_turn()
        assert not second.follower._take_turn()
        assert first.follower.read()[0].worklist.count("readings") == 1
        assert second.follower.read()[0].worklist.count("readings") == 1
    assert worked_out == ["A"]
