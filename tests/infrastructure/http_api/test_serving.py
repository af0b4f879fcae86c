"""The server as a process of its own, on a loopback port."""

import re
import subprocess
import sys
from contextlib import closing

import httpx

from support.cli import run
from support.web import add_token, bearer, got, run_to_end, running_server
from waermekonto.infrastructure.web.service import Service

IBAN = "DE02120300000000202051"


def test_two_workers_serve_and_log_nothing_that_was_sent(office, billed):
    token = add_token(office.db)
    office.publish({"2025-01": 110}, on="2026-02-01")
    with (
        running_server(office.db, "--workers", "2") as server,
        httpx.Client(base_url=server.url, headers=bearer(token) | {"Connection": "close"}, trust_env=False) as client,
    ):
        assert run_to_end(client, command="correct", on="2026-02-01")["summary"]["gross"] == "11.90"
        client.get(f"/api/v1/invoices/{IBAN}", params={"secret": IBAN})
        client.get(f"/{IBAN}")
        client.post("/api/v1/imports/contracts/rows", json={"rows": [{"iban": IBAN}]})
        assert len(got(client, "/feed")["invoices"]) == 2
        taken = run(f"serve --port {server.url.rpartition(':')[2]}", office.db)
        output = server.output
    assert "portal POST /api/v1/runs 202" in output
    assert "Nobody can log in yet" in output
    assert [secret for secret in (token, IBAN) if secret in output] == []
    assert (taken.exit_code, "Name another --port" in taken.stderr) == (1, True)


def test_the_demo_serves_with_a_password_of_its_own(tmp_path):
    db = str(tmp_path / "demo.db")
    with running_server(db, command="demo --serve") as server, closing(Service(db)) as service:
        password = re.search(r"with the password (\S{16})\n", server.output)[1]
        assert service.access.by_session(service.access.log_in("demo", password, "127.0.0.1")).role == "admin"


def test_help_loads_no_server():
    code = "import sys, waermekonto.infrastructure.cli.main; print({'litestar', 'uvicorn', 'argon2'} & {*sys.modules})"
    assert subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stdout == "set()\n"
