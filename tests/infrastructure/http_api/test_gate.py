"""No route is open by accident, and none lets a reader write."""

import logging
import re

import pytest

from support.console_steps import CONSOLE_REPORTS
from support.office import billed_at_100
from support.web import PASSWORD, bearer, log_in, problem, web_client

VALUES = {"kind": "readings", "number": "WK-000001"}


def routes(client):
    """Return the method, template, a path and the marks of every route, the console's too."""
    return [
        (
            method,
            route.path_format,
            re.sub(r"\{(\w+)\}", lambda m: VALUES.get(m[1], "C"), route.path_format),
            handler.opt,
        )
        for route in client.app.routes
        for handler in route.route_handlers
        for method in handler.http_methods
    ]


@pytest.fixture
def client(desk):
    billed_at_100(desk)
    with web_client(desk.db) as client:
        yield client


def test_without_credentials_only_four_things_answer(client, desk):
    before, opened = desk.event_count(), set()
    for method, template, path, marks in routes(client):
        answer = client.request(method, path, headers=bearer("wk_wrong") | {"Cookie": "sitzung=wrong"})
        assert "default-src 'none'" in answer.headers["content-security-policy"], path
        assert answer.headers["x-content-type-options"] == "nosniff", path
        if marks.get("open"):
            opened.add(template.split("/")[1])
        elif template.startswith("/api/"):
            assert problem(answer, 401)["code"] == "unauthorized"
            assert answer.headers["www-authenticate"] == "Bearer"
        else:
            assert (answer.status_code, answer.headers["location"].partition("?")[0]) == (303, "/anmelden"), path
    assert {"health", "openapi.json"} <= opened <= {"health", "openapi.json", "anmelden", "static"}
    assert desk.event_count() == before


def test_a_reader_changes_nothing_on_any_route(client, desk):
    client.service.access.add_user("auditor", PASSWORD, "reader")
    client.headers.update(bearer(client.service.access.add_token("archive", "reader")))
    before, allowed = desk.event_count(), set()
    log_in(client, "auditor")
    for method, template, path, marks in sorted(routes(client), key=lambda route: route[1] == "/abmelden"):
        answer = client.request(method, path)
        assert answer.status_code < 500, path
        assert answer.status_code != 401, path
        if method in ("GET", "HEAD", "OPTIONS") or marks.get("open"):
            continue
        if marks.get("reads"):
            allowed.add(template)
        else:
            assert answer.status_code == 403, path
    reading = {f"/api/v1/{name}" for name in ("simulations", "tariff-checks", "standard-cases", "parallel-runs")}
    assert reading <= allowed <= {*reading, "/abmelden", "/passwort", *CONSOLE_REPORTS}
    assert (desk.event_count(), desk.runs()[1:]) == (before, [])


def test_a_session_opens_no_api_route_and_a_token_no_page(client):
    client.service.access.add_user("clerk", PASSWORD, "clerk")
    token = bearer(client.service.access.add_token("portal", "clerk"))
    pages = [path for _, _, path, marks in routes(client) if not path.startswith("/api/") and not marks.get("open")]
    assert {client.options(path, headers=token).status_code for path in pages} == {303}
    log_in(client)
    problem(client.get("/api/v1/feed"), 401)


def test_a_request_beyond_the_limit_is_refused_with_or_without_its_length(desk):
    with web_client(desk.db, most_bytes=1000) as client:
        client.headers.update(bearer(client.service.access.add_token("portal", "clerk")))
        path = "/api/v1/imports/readings/file"
        assert problem(client.post(path, content=b"x" * 1000), 422)["code"] == "input"
        assert problem(client.post(path, content=b"x" * 1001), 413)["code"] == "too-large"
        assert problem(client.post(path, content=iter([b"x" * 600] * 2)), 413)["code"] == "too-large"


def test_a_stranger_cannot_send_much(client):
    assert client.post("/anmelden", data={"name": "x" * 20_000}).status_code == 413


def test_a_wrong_address_gets_a_page_unless_it_is_the_apis(client):
    page = client.get("/nirgends")
    assert (page.status_code, 'lang="de"' in page.text) == (404, True)
    assert "default-src 'none'" in page.headers["content-security-policy"]
    problem(client.get("/api/v2/nothing"), 404)


def test_a_failure_shows_no_data_in_the_answer_or_the_log(client, desk, caplog):
    client.headers.update(bearer(client.service.access.add_token("portal", "clerk")))
    desk.sql("UPDATE stored_events SET topic = 'DE02120300000000202051' WHERE originator_id = 'contract:C'")
    with caplog.at_level(logging.INFO, "waermekonto.web"):
        answer = client.get("/api/v1/invoices/WK-000001")
    assert answer.status_code >= 500
    assert "portal GET /api/v1/invoices/{number}" in caplog.text
    assert "DE02" not in caplog.text + answer.text
