"""A server to test against: in this process, or in one of its own on a free loopback port."""

import re
import socket
import subprocess
import sys
import tempfile
import threading
import time
from collections import defaultdict
from contextlib import closing, contextmanager
from pathlib import Path

import httpx
import uvicorn
from litestar.testing import TestClient

from support.office import NOW
from waermekonto.infrastructure.web import console
from waermekonto.infrastructure.web.app import MOST_REQUEST_BYTES, create_app
from waermekonto.infrastructure.web.console.page_requests import Pages
from waermekonto.infrastructure.web.http_api.router import HANDLERS
from waermekonto.infrastructure.web.service import Service

PASSWORD = "sample-password-for-tests"
_IDLE_APPS = defaultdict(list)


def add_user(db, name="clerk", role="clerk", password=PASSWORD):
    with closing(Service(db)) as service:
        service.access.add_user(name, password, role)


def add_token(db, name="portal", role="clerk"):
    with closing(Service(db)) as service:
        return service.access.add_token(name, role)


def bearer(token):
    return {"Authorization": f"Bearer {token}"}


def _console_handlers():
    """Return the pages as they are now. A test may have put in some of its own."""
    modules = (module for name, module in sys.modules.copy().items() if name.startswith(f"{console.__name__}."))
    found = (getattr(module, "pages", None) for module in modules)
    return frozenset(handler for pages in found if isinstance(pages, Pages) for handler in pages.handlers)


@contextmanager
def _app_on(db, clock, most_bytes):
    """Yield an app with a new state. Building the routes takes longer than most tests, so an idle app is used again."""
    idle = _IDLE_APPS[most_bytes, _console_handlers()]
    if idle:
        service = Service(db, clock=clock)
        app = idle.pop()
        app.state.clear()
        app.state.service = service
    else:
        app = create_app(db, clock=clock, most_bytes=most_bytes)
    yield app
    idle.append(app)


@contextmanager
def web_client(db, *, clock=lambda: NOW, most_bytes=MOST_REQUEST_BYTES):
    """Yield a client that follows no redirect. `client.service` is the server's `Service`."""
    with _app_on(db, clock, most_bytes) as app, TestClient(app, raise_server_exceptions=False) as client:
        client.service, client.follow_redirects = app.state.service, False
        yield client


def log_in(client, name="clerk", password=PASSWORD):
    """Give the client a session without going through the login page."""
    client.cookies.set("sitzung", client.service.access.log_in(name, password, "127.0.0.1"))


def eventually(attempt, what="the condition"):
    """Return the first result that is true."""
    for _ in range(2400):
        if result := attempt():
            return result
        time.sleep(0.05)
    raise AssertionError(f"Gave up waiting for {what}.")


class Server:
    def __init__(self, process, output):
        self.process, self._output, self.url = process, output, None

    @property
    def output(self):
        return self._output.read_text("utf-8")

    def is_up(self):
        assert self.process.poll() is None, self.output
        if found := re.search(r"http://127\.0\.0\.1:\d+(?=\s)", self.output):
            self.url = found[0]
            try:
                return httpx.get(f"{self.url}/health", trust_env=False).is_success
            except httpx.TransportError:
                pass
        return False


@contextmanager
def running_server(db, *options, command="serve"):
    """Yield a `Server` with its `url` and its `output` so far. It has the real clock."""
    arguments = [sys.executable, "-m", "waermekonto", "--db", db, *command.split(), "--port", "0", *options]
    with tempfile.TemporaryDirectory() as folder, (output := Path(folder) / "output").open("w") as stream:
        process = subprocess.Popen(arguments, stdout=stream, stderr=stream)
        try:
            server = Server(process, output)
            eventually(server.is_up, "the server")
            yield server
        finally:
            process.terminate()
            try:
                process.wait(60)
            finally:
                process.kill()


@contextmanager
def server_with_clock(db, clock):
    """Yield the address of a server in a thread of this process, whose clock the test can move."""
    server = uvicorn.Server(uvicorn.Config(create_app(db, clock=clock), log_config=None, timeout_graceful_shutdown=5))
    with socket.create_server(("127.0.0.1", 0)) as listener:
        thread = threading.Thread(target=server.run, args=([listener],))
        thread.start()
        try:
            eventually(lambda: server.started or not thread.is_alive(), "the server")
            yield f"http://127.0.0.1:{listener.getsockname()[1]}"
        finally:
            server.should_exit = True
            thread.join()


def api_operations():
    """Return the method and the path of each route of the HTTP API, the path as its OpenAPI document writes it."""
    return [
        (method, path.replace(":str}", "}"))
        for handler in HANDLERS
        for method in handler.http_methods
        for path in handler.paths
    ]


def got(client, path, **query):
    answer = client.get(f"/api/v1{path}", params=query)
    assert answer.status_code == 200, answer.text
    return answer.json()


def problem(answer, status):
    assert (answer.status_code, answer.headers["content-type"]) == (status, "application/problem+json"), answer.text
    assert answer.json()["status"] == status
    return answer.json()


def ended(client, run):
    return eventually(lambda: (state := got(client, f"/runs/{run}"))["status"] != "running" and state, "the run")


def run_to_end(client, **order):
    answer = client.post("/api/v1/runs", json=order)
    assert answer.status_code == 202, answer.text
    return ended(client, answer.json()["run"])
