"""How fast the console answers 20 clerks at once."""

import re
import secrets
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, contextmanager, suppress
from functools import cache
from http.client import HTTPConnection, HTTPException
from itertools import cycle, islice
from pathlib import Path
from statistics import median, quantiles
from typing import NamedTuple
from urllib.parse import urlencode

from bench.pages import Ask, mixes
from waermekonto.infrastructure.web.service import Service

CLIENTS = 20
MOST_SECONDS = 14
MOST_REQUESTS = 100
"""Of each client to each kind of page, without a pause."""
WARM_UP = 2
WORKERS = 2
_HOST = "127.0.0.1"
_MOST_SECONDS_TO_CATCH_UP = 1800


class _Answer(NamedTuple):
    page: str
    """Empty unless the status is 200."""
    milliseconds: float


class _Clerk(NamedTuple):
    port: int
    cookie: str

    def get(self, path: str) -> _Answer:
        """Ask as a reverse proxy does, over a new connection. Connections that are kept may all go to one worker."""
        start = time.perf_counter()
        page = ""
        with suppress(OSError, HTTPException), closing(HTTPConnection(_HOST, self.port, timeout=120)) as connection:
            connection.request("GET", path, headers={"Cookie": self.cookie})
            answer = connection.getresponse()
            body = answer.read()
            page = body.decode() if answer.status == 200 else ""
        return _Answer(page, 1000 * (time.perf_counter() - start))

    def last_page(self, path: str) -> int:
        found = re.search(r"Seite 1 von ([0-9.]+)", self.get(path).page)
        return int(found[1].replace(".", "")) if found else 1


def measure(db: str, names: list[str]) -> Iterator[tuple[str, str]]:
    """Yield how long a new server takes to catch up, and then the times of each kind of page.

    A user is added and revoked again. A wrong answer is reported, and does not cost the other figures.
    """
    with _user(db) as (user, password), _server(db) as (port, process):
        clerk = _Clerk(port, _log_in(port, user, password))
        yield "the server's catch-up", _wait_for_projections(clerk, process)
        for kind, asks in mixes(names, cache(clerk.last_page)).items():
            yield f"console: {kind}", _under_load(clerk, asks)
        yield "the server's memory", f"{_megabytes(process)} MB"


def _wait_for_projections(clerk: _Clerk, process: int) -> str:
    """Wait until the workers have caught up, and ask for a list meanwhile. Each request may reach another worker."""
    start = time.monotonic()
    times = []
    megabytes = 0
    seconds = 0.0
    in_a_row = 0
    while in_a_row < CLIENTS:
        page = clerk.get("/").page
        if "geprüft, Stand" in page and "neu berechnet" not in page:
            in_a_row += 1
        else:
            in_a_row = 0
            seconds = time.monotonic() - start
        if seconds > _MOST_SECONDS_TO_CATCH_UP or "ließen sich nicht ermitteln" in page:
            return f"FAILED after {seconds:.0f} s"
        times.append(clerk.get("/kunden").milliseconds)
        megabytes = max(megabytes, _megabytes(process))
        time.sleep(0.5)
    return (
        f"{seconds:.0f} s, {megabytes} MB; a list meanwhile: median {median(times):.0f} ms, slowest {max(times):.0f} ms"
    )


def _megabytes(process: int) -> int:
    """Return the peak of the biggest of a process and its descendants, or 0 where the system does not tell."""
    peaks = [0]
    with suppress(OSError):
        folder = Path(f"/proc/{process}")
        peaks += (int(peak) // 1024 for peak in re.findall(r"VmHWM:\s*(\d+)", (folder / "status").read_text()))
        for listed in folder.glob("task/*/children"):
            with suppress(OSError):
                peaks += (_megabytes(int(child)) for child in listed.read_text().split())
    return max(peaks)


def _under_load(clerk: _Clerk, asks: Sequence[Ask]) -> str:
    deadline = time.monotonic() + MOST_SECONDS
    wrong = []

    def client(number: int) -> list[float]:
        times: list[float] = []
        for path, expected in islice(cycle(asks), number, CLIENTS * MOST_REQUESTS, CLIENTS):
            answer = clerk.get(path)
            times.append(answer.milliseconds)
            if expected not in answer.page:
                wrong.append(path)
            if len(times) > WARM_UP and time.monotonic() > deadline:
                break
        return times[WARM_UP:]

    with ThreadPoolExecutor(CLIENTS) as pool:
        times = [each for own in pool.map(client, range(CLIENTS)) for each in own]
    failure = f"; FAILED: {len(wrong)} wrong answers, such as to {wrong[0]}" if wrong else ""
    return (
        f"95th percentile {quantiles(times, n=20)[-1]:4.0f} ms, median {median(times):4.0f} ms, "
        f"{len(times):,} requests{failure}"
    )


def _log_in(port: int, user: str, password: str) -> str:
    """Return the cookie of a session."""
    with closing(HTTPConnection(_HOST, port, timeout=120)) as connection:
        connection.request("GET", "/anmelden")
        page = connection.getresponse()
        (token,) = re.findall(r'name="csrf" value="(\w+)"', page.read().decode())
        headers = {
            "Cookie": page.headers["Set-Cookie"].partition(";")[0],
            "Content-Type": "application/x-www-form-urlencoded",
        }
        connection.request("POST", "/anmelden", urlencode({"csrf": token, "name": user, "password": password}), headers)
        answer = connection.getresponse()
        if answer.status != 303:
            raise RuntimeError(f"The login answered {answer.status}.")
        return answer.headers["Set-Cookie"].partition(";")[0]


@contextmanager
def _user(db: str) -> Iterator[tuple[str, str]]:
    user = f"bench-{secrets.token_hex(4)}"
    password = secrets.token_urlsafe()
    with closing(Service(db)) as service:
        service.access.add_user(user, password, "clerk")
        try:
            yield user, password
        finally:
            service.access.revoke("user", user)


@contextmanager
def _server(db: str) -> Iterator[tuple[int, int]]:
    """Start a server on a store, and yield its port and its process's id."""
    command = [sys.executable, "-m", "waermekonto", "--db", db, "serve", "--port", "0", "--workers", str(WORKERS)]
    with tempfile.TemporaryDirectory() as folder, (log := Path(folder) / "log").open("w") as stream:
        process = subprocess.Popen(command, stdout=stream, stderr=stream)
        try:
            while not (found := re.search(r"http://127\.0\.0\.1:(\d+)\s", log.read_text())):
                if process.poll() is not None:
                    raise RuntimeError(f"The server did not start:\n{log.read_text()}")
                time.sleep(0.1)
            yield int(found[1]), process.pid
        finally:
            process.terminate()
            process.wait(60)
