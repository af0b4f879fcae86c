"""A command in a process of its own, watched from outside through its store."""

import json
import os
import resource
import shlex
import signal
import sqlite3
import subprocess
import sys
import time
from contextlib import ExitStack, closing, suppress
from functools import partial
from pathlib import Path
from tempfile import TemporaryFile
from uuid import uuid4

import psycopg

PATIENCE = 300
"""Seconds after which something is taken to hang."""


def wait_until(condition):
    deadline = time.monotonic() + PATIENCE
    while not condition():
        assert time.monotonic() < deadline, "Something hangs."
        time.sleep(0.002)


class Command:
    """A running command. It leads a process group, so that its workers can be frozen and cleared away with it."""

    def __init__(self, command, db, *, file_size=None):
        """A limit on `file_size` stands in for a full disk. Unlike a file's permissions it holds for root too."""
        self.db = db
        self._name = uuid4().hex
        self._stack = ExitStack()
        self._server = self._stack.enter_context(closing(psycopg.connect(db, autocommit=True))) if "://" in db else None
        # Pipes would fill up, and a worker that outlives its parent would keep them open.
        self._outputs = [self._stack.enter_context(TemporaryFile()) for _ in range(2)]  # noqa: SIM115
        limit = file_size and partial(resource.setrlimit, resource.RLIMIT_FSIZE, (file_size, file_size))
        # Under the limit, Python would leave cut-off bytecode files behind.
        no_bytecode = {"PYTHONDONTWRITEBYTECODE": "1"} if limit else {}
        self._process = subprocess.Popen(
            [sys.executable, "-m", "waermekonto", "--db", db, *shlex.split(command), "--json"],
            stdout=self._outputs[0],
            stderr=self._outputs[1],
            env=os.environ | {"PGAPPNAME": self._name} | no_bytecode,
            start_new_session=True,
            preexec_fn=limit,
        )

    def __enter__(self):
        return self

    def __exit__(self, *_):
        # The process is reaped only here, so until now its id cannot have passed to another.
        for number in (signal.SIGTERM, signal.SIGCONT):
            with suppress(ProcessLookupError, PermissionError):
                os.killpg(self._process.pid, number)
        self._process.kill()
        self._process.wait()
        self._stack.close()

    def status(self):
        """Return the exit status, the negative number of a signal, or None while it runs."""
        ended = os.waitid(os.P_PID, self._process.pid, os.WEXITED | os.WNOHANG | os.WNOWAIT)
        return ended and (ended.si_status if ended.si_code == os.CLD_EXITED else -ended.si_status)

    def wait_for(self, condition):
        """Return whether the command still runs once the condition holds."""
        wait_until(lambda: self.status() is not None or condition())
        return self.status() is None

    def wait(self):
        self.wait_for(lambda: False)
        return self.status()

    def has_opened(self):
        """On SQLite this tells only if nobody else has the store open."""
        if self._server:
            return self._finds("pg_stat_activity WHERE application_name = %s")
        return Path(f"{self.db}-wal").exists()

    def is_writing(self):
        """Return whether the store's write lock is held. On SQLite, another process may be the one that holds it."""
        if self._server:
            return self._finds(
                "pg_locks JOIN pg_stat_activity USING (pid) "
                "WHERE application_name = %s AND locktype = 'relation' AND mode LIKE '%%ExclusiveLock' AND granted"
            )
        with closing(sqlite3.connect(self.db, timeout=0, isolation_level=None)) as connection:
            try:
                connection.execute("BEGIN IMMEDIATE")
            except sqlite3.OperationalError as error:
                return error.sqlite_errorcode == sqlite3.SQLITE_BUSY
        return False

    def _finds(self, rows):
        return bool(self._server.execute(f"SELECT 1 FROM {rows}", [self._name]).fetchall())

    def kill(self):
        """Kill the command alone, as `kill -9` does, and return whether that is what ended it."""
        os.kill(self._process.pid, signal.SIGKILL)
        status = self.wait()
        if self._server:
            # The server may still be carrying out a commit that was sent just before.
            wait_until(lambda: not self.is_writing())
        return status == -signal.SIGKILL

    def interrupt(self):
        """Signal the command and its workers, as Ctrl-C in a terminal does."""
        os.killpg(self._process.pid, signal.SIGINT)

    def descendants(self):
        """Return the ids of the living processes that the command has started."""
        found = []
        for file in Path("/proc").glob("[0-9]*/stat"):
            with suppress(OSError):
                state, _, group, *_ = file.read_text().rpartition(")")[2].split()
                if int(group) == self._process.pid != int(file.parent.name) and state != "Z":
                    found.append(int(file.parent.name))
        return found

    def freeze(self):
        os.killpg(self._process.pid, signal.SIGSTOP)

    def thaw(self):
        os.killpg(self._process.pid, signal.SIGCONT)

    def _output(self, index):
        descriptor = self._outputs[index].fileno()
        return os.pread(descriptor, os.fstat(descriptor).st_size, 0).decode(errors="replace")

    def errors(self):
        return self._output(1)

    def answer(self):
        """Return the JSON object, or None if it was not printed to its end."""
        with suppress(ValueError):
            return json.loads(self._output(0))

    def succeed(self):
        assert self.wait() == 0, self.errors()
        return self.answer()


def complete(command, db):
    with Command(command, db) as running:
        return running.succeed()
