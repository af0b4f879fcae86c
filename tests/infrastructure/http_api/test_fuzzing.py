"""Requests made up from the OpenAPI document cause no server error, and the answers fit the document."""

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
from support.web import add_token, bearer, web_client
from waermekonto.infrastructure.web.http_api import OPERATIONS

CHECKS = [not_a_server_error, status_code_conformance, content_type_conformance, response_schema_conformance]
EXAMPLES = 20
KNOWN = {"contract": "C", "tariff": "T", "series": "S", "number": "WK-000001", "date": "2025-06-01"}


@pytest.fixture(scope="module")
def client(tmp_path_factory):
    folder = tmp_path_factory.mktemp("fuzzing")
    with Office(str(folder / "store.db"), folder) as office:
        billed_at_100(office)
        KNOWN["run"] = office.runs()[0].run
    with web_client(office.db) as client:
        client.headers.update(bearer(add_token(office.db)))
        yield client


@pytest.fixture(scope="module")
def schema(client):
    return schemathesis.openapi.from_dict(client.get("/openapi.json").json())


def test_the_document_is_valid_and_has_no_floats(schema):
    schema.validate()
    assert "'type': 'number'" not in str(schema.raw_schema)


@pytest.mark.parametrize("declared", OPERATIONS, ids=lambda operation: operation.function.__name__)
def test_made_up_requests_get_documented_answers(client, schema, declared):
    operation = schema[f"/api/v1{declared.path}"][declared.method]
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
