"""`Accept-Language` chooses the words of every message, and leaves its code and values alone."""

import pytest

from support.web import got, problem, run_to_end
from waermekonto.infrastructure.web.shared.language import preferred_language

GERMAN = {"Accept-Language": "de-DE, en;q=0.5"}


@pytest.mark.parametrize(
    ("header", "language"),
    [
        ("", "en"),
        ("*", "en"),
        ("fr", "en"),
        ("DE-at", "de"),
        ("de, en", "de"),
        ("en, de", "en"),
        ("fr, de;q=0.2, en;q=0.1", "de"),
        ("de;q=0.5, en ; q=0.8", "en"),
        ("de;q=0.5, *;q=0.8", "en"),
        ("de;q=0", "en"),
        ("en;q=0, *", "de"),
        ("de;q=NaN, ;;,", "en"),
    ],
)
def test_the_language_with_the_highest_weight_is_taken(header, language):
    assert preferred_language(header) == language


def test_a_problem_keeps_its_codes_in_each_language(desk_api):
    english, german = (desk_api.get("/api/v1/contracts?contract=X", headers=headers) for headers in ({}, GERMAN))
    assert [answer.headers["content-language"] for answer in (english, german)] == ["en", "de"]
    assert english.headers["vary"] == "Accept-Language"
    assert problem(german, 404)["detail"].startswith("Am 01.12.2026 ist kein Vertrag „X“ bekannt.")
    for answer in (english.json(), german.json()):
        assert (answer["code"], answer["message_code"]) == ("not-found", "queries.contract-not-known")
        assert answer["values"] == {"name": "X", "day": "2026-12-01"}


@pytest.mark.parametrize(
    ("path", "body", "words"),
    [
        ("/runs?dry_run=true", {}, "keinen Parameter „dry_run“"),
        ("/runs", {"command": "correct", "dryrun": True}, "das Feld „dryrun“"),
        ("/imports/vat/rows?on=soon", {"rows": []}, "Parameter „on“"),
        ("/imports/nothing/rows", {"rows": []}, "„kind“"),
        ("/nothing", {}, "Diesen Pfad gibt es nicht"),
    ],
)
def test_a_request_that_cannot_be_read_is_refused_in_german(desk_api, path, body, words):
    assert words in desk_api.post(f"/api/v1{path}", json=body, headers=GERMAN).json()["detail"]


def test_a_fault_names_the_apis_own_remedy(desk, desk_api):
    desk.tariff()
    desk.contract()
    desk.read({"2025-12-31": 1000})
    rows = {"rows": [{"contract": "C", "date": "2025-12-31", "reading": 900}]}
    english, german = (
        problem(desk_api.post("/api/v1/imports/readings/rows", json=rows, headers=headers), 422)["faults"][0]
        for headers in ({}, GERMAN)
    )
    assert (english["code"], english["values"]) == (german["code"], german["values"])
    assert "replace=true" in english["message"]
    assert "31.12.2025" in german["message"]


def test_a_run_is_read_later_in_another_language(desk, desk_api):
    desk.tariff()
    desk.contract()
    state = run_to_end(desk_api, command="settle", year=2025)
    desk_api.headers.update(GERMAN)
    later = got(desk_api, f"/runs/{state['run']}")
    assert "estimate=true" in state["result"]["refused"][0]["reason"]
    for (refusal,) in (later["result"]["refused"], later["summary"]["refused"]):
        assert refusal["code"] == "metering.reading-missing"
        assert refusal["reason"].startswith("Für Zähler Z-C fehlt ein Zählerstand vom 31.12.2025")
