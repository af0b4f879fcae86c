from urllib.parse import quote

import pytest

from support.processes import Command
from support.town import event_count


def error_of(command):
    assert command.wait() == 1, command.errors()
    assert "Traceback" not in command.errors()
    assert command.answer(), command.errors()
    return command.answer()["error"]


def test_a_run_is_finished_after_postgres_went_down_in_its_middle(town, own_cluster):
    with town.before("settle", own_cluster) as db:
        with Command(town.commands["settle"], db) as run:
            run.wait_for(lambda: town.has_saved("settle", db))
            run.wait_for(run.is_writing)
            # Otherwise the run might be over before the server has stopped.
            run.freeze()
            saved = event_count(db)
            own_cluster.stop()
            run.thaw()
            own_cluster.start()
            # A run that was between two transactions connects again and goes on.
            assert run.wait() == 0 or "repeat the command" in error_of(run)
            answer = run.answer()
        assert event_count(db) >= saved
        assert town.finish("settle", db, answer) != "nothing"


@pytest.mark.parametrize(("server", "job"), [("sqlite", "settle"), ("postgres", "import")], indirect=["server"])
def test_a_store_that_cannot_be_written_says_so_and_keeps_nothing(village, server, job):
    with village.before(job, server) as db:
        address = f"{db}&options={quote('-c default_transaction_read_only=on')}" if server else db
        with Command(village.commands[job], address, file_size=None if server else 40_000) as command:
            error = error_of(command)
        assert ("read-only" if server else "disk") in error
        assert "repeat the command" in error
        assert village.finish(job, db) == "nothing"


def test_a_backup_that_finds_no_room_leaves_no_file(village, tmp_path):
    with village.before("settle") as db, Command(f"backup '{tmp_path}/backup.db'", db, file_size=100_000) as command:
        assert "disk has room" in error_of(command)
    assert list(tmp_path.iterdir()) == []
