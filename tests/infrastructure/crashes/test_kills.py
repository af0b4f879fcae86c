"""A few of the kills that `scripts/kills` makes many of."""

import time
from random import Random

import pytest

from support.kills import kill_once
from support.processes import Command
from support.town import event_count, verified_seal


def test_an_import_that_is_killed_is_whole_or_absent(village, server):
    _, saved, _ = kill_once(village, "import", server, Random(1), in_a_write=True)
    assert saved in ("nothing", "all")


@pytest.mark.parametrize(("server", "job"), [("sqlite", "settle"), ("postgres", "correct")], indirect=["server"])
def test_the_same_command_finishes_a_run_that_was_killed_after_its_first_batch(town, server, job):
    with town.before(job, server) as db, Command(town.commands[job], db) as run:
        run.wait_for(lambda: town.has_saved(job, db))
        run.wait_for(run.is_writing)
        time.sleep(Random(job).uniform(0, 0.02))
        run.kill()
        assert town.finish(job, db, run.answer()) != "nothing"


def test_a_restore_that_is_killed_is_whole_or_absent(village, office):
    with Command(f"restore '{village.backup('correct')}'", office.db) as command:
        command.wait_for(command.is_writing)
        time.sleep(0.03)
        command.kill()
    if event_count(office.db) == 1:
        office.restore(village.backup("correct"))
    assert verified_seal(office.db, None) == village.seals["correct"]
