"""Requests made up from the OpenAPI document cause no server error, and the answers fit the document."""

import os

import pytest
import schemathesis
from hypothesis import Phase, given, settings
from hypothesis import strategies as st
from schemathesis.checks import not_a_server_error
from schemathesis.specs.openapi.checks import (
    content_type_conformance,
    response_schema_conformance,
    status_code_conformance,
)

from support.office import Office, billed_at_100
from support.web import add_token, api_operations, bearer, run_to_end, web_client

CHECKS = [not_a_server_error, status_code_conformance, content_type_conformance, response_schema_conformance]
EXAMPLES = int(os.environ.get("FUZZ_EXAMPLES", 4))
KNOWN = {"contract": "C", "tariff": "T", "series": "S", "number": "WK-000001", "date": "2025-06-01"}
KNOWN |= {"claim": "WK-000001", "reason": "Muster", "month": "2025-06"}


@pytest.fixture(autouse=True)
def no_other_servers(monkeypatch):
    """Without these settings, no route reaches for GENESIS or a mail server."""
    for name in list(os.environ):
        if "GENESIS" in name or "SMTP" in name:
            monkeypatch.delenv(name)


@pytest.fixture(scope="module")
def client(tmp_path_factory):
    folder = tmp_path_factory.mktemp("fuzzing")
    with Office(str(folder / "store.db"), folder) as office:
        billed_at_100(office)
        KNOWN["run"] = office.runs()[0].run
    with web_client(office.db) as client:
        client.headers.update(bearer(add_token(office.db, role="admin")))
        yield client


@pytest.fixture(scope="module")
def schema(client):
    """The document, with its results closed, so that a key which it does not name is a failure too."""
    document = client.get("/openapi.json").json()
    for component in document["components"]["schemas"].values():
        component["additionalProperties"] = False
    return schemathesis.openapi.from_dict(document)


def test_the_document_is_valid_and_has_no_floats(schema):
    schema.validate()
    assert "'type': 'number'" not in str(schema.raw_schema)


def test_results_with_messages_fit_the_document(client, schema):
    faulty = client.post("/api/v1/imports/readings/rows", json={"rows": [{"contract": "X", "date": "soon"}]})
    assert faulty.json()["faults"]
    schema["/api/v1/imports/{kind}/rows"]["POST"].validate_response(faulty)
    run = run_to_end(client, command="settle", year=2025, contracts=["C", "X"], dry_run=True)
    assert run["result"]["refused"]
    schema["/api/v1/runs/{run}"]["GET"].validate_response(client.get(f"/api/v1/runs/{run['run']}"))


@pytest.mark.parametrize(("method", "path"), api_operations())
def test_made_up_requests_get_documented_answers(client, schema, method, path):
    operation = schema[f"/api/v1{path}"][method]
    cases = st.one_of([operation.as_strategy(generation_mode=mode) for mode in schemathesis.GenerationMode])

    @settings(max_examples=EXAMPLES, phases=[Phase.generate])
    @given(case=cases, known=st.sampled_from([True, False]))
    def check(case, known):
        # Made-up names alone would never get beyond "not found".
        for part in (case.path_parameters, case.query, case.body):
            if known and isinstance(part, dict):
                part.update({name: KNOWN[name] for name in part.keys() & KNOWN.keys()})
        sent = case.as_transport_kwargs(base_url=str(client.base_url))
        data = sent.get("data")
        answer = client.request(
            sent["method"],
            sent["url"],
            params=sent["params"],
            headers={name: value.encode() for name, value in sent["headers"].items() if name != "Authorization"},
            json=sent.get("json"),
            content=data if isinstance(data, bytes | str) else None,
        )
        assert answer.status_code != 401
        case.validate_response(answer, checks=CHECKS)

    check()
