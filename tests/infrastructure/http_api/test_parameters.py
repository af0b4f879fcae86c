"""A route takes its parameters from its use case's request."""

import pytest

from waermekonto.application.operations.backups import backup
from waermekonto.infrastructure.web.http_api.parameters import body_of


def test_a_requests_fields_become_typed_parameters(desk_api):
    document = desk_api.get("/openapi.json").json()
    parameters = {each["name"]: each for each in document["paths"]["/api/v1/prices"]["get"]["parameters"]}
    described = {name: (each["schema"]["type"], each["required"]) for name, each in parameters.items()}
    assert described == {
        "tariff": ("string", True),
        "date": ("string", True),
        "contract": ("string", False),
        "explain": ("boolean", False),
        "on": ("string", False),
    }
    assert parameters["on"]["schema"]["format"] == "date"
    settle = document["components"]["schemas"]["Settle"]
    assert (settle["required"], settle["additionalProperties"]) == (["command"], False)
    assert {"from", "to", "dry_run"} <= settle["properties"].keys()


def test_no_route_can_take_the_name_of_a_file_on_the_server():
    with pytest.raises(TypeError, match="a route cannot take"):
        body_of(backup, "Backup")
