"""The OpenAPI document has every use case, and describes all that it names."""

import inspect
import re

import pytest

from support.web import web_client
from waermekonto import Waermekonto
from waermekonto.application.wording.remedies import REMEDIES
from waermekonto.domain.kernel.units import UNITS

UNDER_ANOTHER_NAME = {
    "correct": "start_run",
    "document": "get_document",
    "explain": "explain_invoice",
    "history": "list_history",
    "index": "list_index_values",
    "invoice": "get_invoice",
    "invoices": "list_invoices",
    "prices": "get_prices",
    "replay": "replay_invoice",
    "run": "get_run",
    "runs": "list_runs",
    "settle": "start_run",
    "write_ledger": "ledger",
}
WITHOUT_A_ROUTE = {
    "backup": "It writes the whole store, with the hashes of all passwords, to the server's disk.",
    "close": "The server keeps its store open.",
    "restore": "It needs an empty store, which has no tokens.",
    "wait": "It would hold a request until a worker comes. `/runs/{run}` says how far a queued run is.",
    "work": "It is a process of its own.",
}
ANY_TEXT = set(
    """
    accepted account_holder affected_bills amount applies_to area_m2 base bill billing_year buyer_reference by
    cancelled_by capacity_kw care_of citation city claim claims clauses code confirmed content contract contracts
    corrected_by corrects costs counterparty country cursor customer detail discount document email end_to_end_id error
    exact expression failures file files first flow_lh flow_m3h follows from_contract gross_0 gross_16 gross_19 gross_5
    gross_7 hold iban id id_or_day index interest invoice job key kwh label mandate message message_code meter month
    needs_contract network new_meter new_reading next notes number numbers obstacles old_meter old_number old_reading
    percent period postcode prefix price prices print_run quantity quarter queued rate reading reason recorded
    recorded_by reference run seal second series sha256 source start_reading stream streams street subject supply_city
    supply_postcode supply_street table tariff text title transaction value variable vat_rate warnings which withdrawn
    written_again Addressee.name ClauseEntry.name ContractsRow.name Download.name Effect.name ExportedFile.name
    Line.name Line.per Price.name Price.unit PriceChange.name PriceList.name Problem.type StandardCase.name Step.name
    Step.unit TakenFile.name UploadedFile.name VatReturnRate.field
    """.split()  # noqa: SIM905
)
"""Names, numbers and sentences. A word that may also stand for a fixed set is listed with its class."""


@pytest.fixture(scope="module")
def document(tmp_path_factory):
    with web_client(str(tmp_path_factory.mktemp("document") / "store.db")) as client:
        return client.get("/openapi.json").json()


def operations(document):
    return [operation for methods in document["paths"].values() for operation in methods.values()]


def test_every_use_case_has_its_route(document):
    """If this fails, add a line to a `HANDLERS` in `http_api/`, and to `docs/http-routes.md`."""
    methods = {name for name, _ in inspect.getmembers(Waermekonto, inspect.isfunction) if not name.startswith("_")}
    served = {operation["operationId"] for operation in operations(document)}
    assert {name for name in methods if UNDER_ANOTHER_NAME.get(name, name) not in served} == WITHOUT_A_ROUTE.keys()


def test_every_parameter_and_property_is_described(document):
    """If this fails, give the field a docstring, or its name a line in `http_api/descriptions.toml`."""
    bare = [
        f"{name}.{key}"
        for name, schema in document["components"]["schemas"].items()
        for key, described in schema["properties"].items()
        if not described.get("description")
    ]
    bare += [
        f"{operation['operationId']}({parameter['name']})"
        for operation in operations(document)
        for parameter in operation.get("parameters", ())
        if not parameter.get("description")
    ]
    assert bare == []


def test_fixed_sets_of_values_are_enums(document):
    schemas = document["components"]["schemas"]
    assert schemas["Invoice"]["properties"]["kind"]["enum"] == ["bill", "correction", "cancellation"]
    assert schemas["PaymentsRow"]["properties"]["kind"]["enum"] == ["advance", "bill", None]
    assert schemas["ContractEntry"]["properties"]["cycle"]["enum"] == ["annual", "quarterly"]


def is_any_text(schema):
    if schema.keys() & {"enum", "const", "format", "pattern"}:
        return False
    parts = [*schema.get("oneOf", ()), *([schema["items"]] if "items" in schema else [])]
    return "string" in schema.get("type", ()) or any(map(is_any_text, parts))


def test_no_fixed_set_of_values_is_a_plain_text(document):
    """If this fails, type the field as a `Literal`. Only if it can be any text, add it to `ANY_TEXT`."""
    fields = [
        (name, key, described)
        for name, schema in document["components"]["schemas"].items()
        for key, described in schema["properties"].items()
    ]
    for operation in operations(document):
        fields += [(operation["operationId"], each["name"], each["schema"]) for each in operation.get("parameters", ())]
    plain = {f"{owner}.{key}" for owner, key, schema in fields if is_any_text(schema) and key not in ANY_TEXT}
    assert plain - ANY_TEXT == set()


def test_a_line_may_have_every_unit_of_a_price(document):
    assert document["components"]["schemas"]["Line"]["properties"]["unit"]["enum"] == list(UNITS)


def test_no_caller_names_a_place_on_the_server_or_learns_of_one(document):
    named = {key for schema in document["components"]["schemas"].values() for key in schema["properties"]}
    named |= {parameter["name"] for each in operations(document) for parameter in each.get("parameters", ())}
    assert named.isdisjoint({"folder", "out", "dtd", "workers", "most_listed"})


def test_a_remedy_names_a_route_that_exists_and_no_flag(document):
    terms = {name: remedy.in_terms_of("http") for name, remedy in REMEDIES.items()}
    # These three are options of `serve` itself.
    assert {name for name, term in terms.items() if "--" in term} == {"store", "host", "port"}
    paths = [path.removeprefix("/api/v1") for path in document["paths"]]
    named = {path for term in terms.values() for path in re.findall("`(/[^`]+)`", term)}
    unknown = {path for path in named if not any(f"{each}/".startswith(f"{path}/") for each in paths)}
    assert {path for path in unknown if not path.startswith("/imports/")} == set()
