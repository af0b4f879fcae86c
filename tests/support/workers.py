"""Real worker processes, and ways to catch them in the middle of a job."""

import time
from contextlib import contextmanager

import psycopg

from support.cli import spawn
from support.office import sql

PATIENCE = 90
"""Seconds after which a test fails rather than hangs."""
PASSWORD = "sample-password"


class Crew:
    """The processes that a test starts on one store."""

    def __init__(self, db):
        self.db = db
        self._started = []

    def start(self, options="--until-empty"):
        return self.command(f"worker {options}")

    def command(self, command):
        self._started.append(spawn(command, f"{self.db}&password={PASSWORD}"))
        return self._started[-1]

    def dismiss(self):
        for process in self._started:
            process.kill()
            process.wait()
            process.stdout.close()
            process.stderr.close()

    def jobs(self):
        return dict(sql(self.db, "SELECT status::text, count(*) FROM waermekonto_queue.procrastinate_jobs GROUP BY 1"))

    @contextmanager
    def held_at_the_write_lock(self):
        """Yield a function that waits until so many workers have decided a part and want to save it."""
        waiting = "SELECT count(*) FROM pg_locks WHERE NOT granted AND relation = 'stored_events'::regclass"
        connection = psycopg.connect(self.db)
        try:
            connection.execute("LOCK TABLE waermekonto.stored_events IN EXCLUSIVE MODE")
            yield lambda count: until(lambda: sql(self.db, waiting) == [(count,)])
        finally:
            connection.close()


def until(condition):
    deadline = time.monotonic() + PATIENCE
    while not condition():
        assert time.monotonic() < deadline, "It did not happen."
        time.sleep(0.05)


def log_of(*processes):
    """Wait for processes, which must end well, and return what they wrote."""
    log = "".join("".join(process.communicate(timeout=PATIENCE)) for process in processes)
    assert [process.returncode for process in processes] == [0] * len(processes), log
    assert PASSWORD not in log
    assert "Traceback" not in log
    return log
