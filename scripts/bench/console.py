"""How fast the console answers 20 clerks at once."""

import random
import re
import secrets
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, contextmanager
from http.client import HTTPConnection
from pathlib import Path
from statistics import quantiles
from urllib.parse import urlencode

from waermekonto.infrastructure.web.service import Service

CLIENTS = 20
REQUESTS = 50
"""Of each client to each page, without a pause."""
WARM_UP = 5
WORKERS = 2
_HOST = "127.0.0.1"

Ask = tuple[str, str]
"""A path, and a text that its answer must hold."""
_FIXED_PAGES = {
    "start": ("/", "geprüft, Stand"),
    "customers": ("/kunden", "Einträge"),
    "invoices": ("/rechnungen", "Einträge"),
    "open items": ("/offene-posten", "Einträge"),
    "transactions": ("/umsaetze", "Wartende Umsätze"),
    "tasks": ("/aufgaben/ohne-plan", "Ohne neue Abschläge"),
}
_MOST_SECONDS_TO_CATCH_UP = 3600


def measure(db: str, names: list[str]) -> dict[str, float]:
    """Return the 95th percentile in ms of each kind of page. A user is added and revoked again."""
    chosen = random.Random(0).choices(names, k=CLIENTS * (WARM_UP + REQUESTS))
    terms = ("Musterkunde {}", "{}", "Z{}")
    asks = {
        "search": [
            (f"/suche?{urlencode({'q': terms[count % len(terms)].format(name)})}", f"/vertrag?nr={name}")
            for count, name in enumerate(chosen)
        ],
        "contract": [(f"/vertrag?{urlencode({'nr': name})}", f"Z{name}") for name in chosen],
        **{page: [ask] * len(chosen) for page, ask in _FIXED_PAGES.items()},
        "health": [("/health", "ok")] * len(chosen),
    }
    with _user(db) as (user, password), _server(db) as port:
        cookie = _log_in(port, user, password)
        _wait_for_projections(port, cookie)
        return {page: _percentile(port, cookie, each) for page, each in asks.items()}


def _wait_for_projections(port: int, cookie: str) -> None:
    """Wait until the workers have caught up. Each new connection may reach another."""
    deadline = time.monotonic() + _MOST_SECONDS_TO_CATCH_UP
    in_a_row = 0
    while in_a_row < CLIENTS:
        if time.monotonic() > deadline:
            raise RuntimeError("The server did not catch up.")
        with closing(HTTPConnection(_HOST, port, timeout=120)) as connection:
            connection.request("GET", "/", headers={"Cookie": cookie})
            page = connection.getresponse().read().decode()
        in_a_row = in_a_row + 1 if "geprüft, Stand" in page and "neu berechnet" not in page else 0
        time.sleep(0.5)


def _percentile(port: int, cookie: str, asks: Sequence[Ask]) -> float:
    def client(own: Sequence[Ask]) -> list[float]:
        times = []
        with closing(HTTPConnection(_HOST, port, timeout=120)) as connection:
            for path, expected in own:
                start = time.perf_counter()
                connection.request("GET", path, headers={"Cookie": cookie})
                answer = connection.getresponse()
                body = answer.read()
                times.append(1000 * (time.perf_counter() - start))
                if answer.status != 200 or expected.encode() not in body:
                    raise RuntimeError(f"{path} answered {answer.status}, without {expected!r}.")
        return times[WARM_UP:]

    with ThreadPoolExecutor(CLIENTS) as pool:
        times = [each for own in pool.map(client, (asks[n::CLIENTS] for n in range(CLIENTS))) for each in own]
    return round(quantiles(times, n=20)[-1], 1)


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
def _server(db: str) -> Iterator[int]:
    """Start a server on a store, and yield its port."""
    command = [sys.executable, "-m", "waermekonto", "--db", db, "serve", "--port", "0", "--workers", str(WORKERS)]
    with tempfile.TemporaryDirectory() as folder, (log := Path(folder) / "log").open("w") as stream:
        process = subprocess.Popen(command, stdout=stream, stderr=stream)
        try:
            while not (found := re.search(r"http://127\.0\.0\.1:(\d+)\s", log.read_text())):
                if process.poll() is not None:
                    raise RuntimeError(f"The server did not start:\n{log.read_text()}")
                time.sleep(0.1)
            # A worker does not announce itself, and one that is late would get none of the connections.
            time.sleep(5)
            yield int(found[1])
        finally:
            process.terminate()
            process.wait(60)
