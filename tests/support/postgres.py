"""A throwaway PostgreSQL cluster that listens on a socket in its own folder."""

import os
import pwd
import shutil
import subprocess
import tempfile
import time
from contextlib import contextmanager
from itertools import count
from pathlib import Path
from urllib.parse import quote

import psycopg
import pytest


def server_programs():
    """Return the folder that holds initdb and pg_ctl, or None."""
    if on_path := shutil.which("initdb"):
        return Path(on_path).resolve().parent
    debian = sorted(Path("/usr/lib/postgresql").glob("*/bin/initdb"), key=lambda path: float(path.parts[-3]))
    return debian[-1].parent if debian else None


class Cluster:
    """A running server. Unless it is `durable`, it does not wait for the disk."""

    def __init__(self, *, durable=False):
        self._programs = server_programs()
        self._durable = durable
        self._names = count()
        self.folder = Path(tempfile.mkdtemp(prefix="wk-pg-", dir="/tmp"))
        # PostgreSQL refuses to run as root.
        self._owner = pwd.getpwnam("nobody") if os.geteuid() == 0 else None
        if self._owner:
            os.chown(self.folder, self._owner.pw_uid, self._owner.pw_gid)
        self._run("initdb", "--username=test", "--auth=trust", "--encoding=UTF8", "--no-locale", "--no-sync")
        self.start()

    def _as_owner(self):
        return {"user": self._owner.pw_uid, "group": self._owner.pw_gid} if self._owner else {}

    def _run(self, program, *arguments):
        command = [self._programs / program, "-D", self.folder / "data", *arguments]
        subprocess.run(command, cwd=self.folder, check=True, stdout=subprocess.DEVNULL, **self._as_owner())

    def start(self):
        options = f"-c listen_addresses='' -k {self.folder} -c fsync={'on' if self._durable else 'off'}"
        self._run("pg_ctl", "--wait", "--log", self.folder / "log", "-o", options, "start")

    def stop(self):
        self._run("pg_ctl", "--wait", "--mode=immediate", "stop")

    def remove(self):
        self.stop()
        shutil.rmtree(self.folder)

    def url(self, database):
        return f"postgresql://test@/{database}?host={quote(str(self.folder), safe='')}"

    @contextmanager
    def pooled(self, database, mode):
        """Yield the URL of a PgBouncer before a database. Its socket lies beside the server's."""
        program = shutil.which("pgbouncer", path=f"{os.environ['PATH']}:/usr/sbin")
        if program is None:
            pytest.skip("PgBouncer is not installed")
        port = 6432 + next(self._names)
        (self.folder / "users.txt").write_text('"test" ""\n')
        (self.folder / "pgbouncer.ini").write_text(
            f"[databases]\n{database} = host={self.folder}\n"
            f"[pgbouncer]\nlisten_port = {port}\nunix_socket_dir = {self.folder}\npool_mode = {mode}\n"
            "auth_type = trust\nauth_file = users.txt\n"
        )
        with subprocess.Popen([program, "-q", "pgbouncer.ini"], cwd=self.folder, **self._as_owner()) as pooler:
            try:
                while not (self.folder / f".s.PGSQL.{port}").exists():
                    assert pooler.poll() is None, "PgBouncer did not start."
                    time.sleep(0.01)
                yield f"{self.url(database)}&port={port}"
            finally:
                pooler.kill()

    def _execute(self, statement):
        with psycopg.connect(self.url("postgres"), autocommit=True) as connection:
            connection.execute(statement)

    def create_database(self, template="template1", encoding="UTF8"):
        name = f"test_{next(self._names)}"
        self._execute(f"CREATE DATABASE {name} TEMPLATE {template} ENCODING {encoding}")
        return name

    def drop_database(self, name):
        self._execute(f"DROP DATABASE {name} WITH (FORCE)")


def cluster_for_tests():
    if server_programs() is None:
        pytest.skip("PostgreSQL's server programs are not installed")
    cluster = Cluster()
    yield cluster
    cluster.remove()
