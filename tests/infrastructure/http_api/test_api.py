"""What the routes answer."""

import re
from contextlib import closing

import pytest

from support.cli import run_json
from support.office import EXAMPLES, HEAT, NOW, ROOT, billed_at_100
from support.web import api_operations, bearer, ended, got, problem, run_to_end
from waermekonto import as_json
from waermekonto.application.billing.running import Settle
from waermekonto.infrastructure.web.service import Service

TARIFF = f'id = "T"\nvalid_from = 2019-01-01\n{HEAT}'
CONTRACT = {"contract": "C", "tariff": "T", "start": "2025-01-01", "meter": "Z", "start_reading": 0}


def send(api, kind, *rows, **query):
    return api.post(f"/api/v1/imports/{kind}/rows", json={"rows": rows}, params=query)


def upload(api, kind, content, **query):
    return api.post(f"/api/v1/imports/{kind}/file", content=content, params=query)


def many(office, count):
    office.tariff()
    names = [f"C{number:04}" for number in range(count)]
    office.import_rows("contracts", [CONTRACT | {"contract": name, "meter": name} for name in names])
    office.import_rows("readings", [{"contract": name, "date": "2025-12-31", "reading": 1000} for name in names])
    return names


def test_a_system_bills_a_year_and_each_write_names_it(api, office):
    assert upload(api, "tariff", TARIFF).json()["recorded"] == 1
    send(api, "contracts", CONTRACT | {"name": "Muster GmbH", "iban": "DE02120300000000202051"}).raise_for_status()
    upload(api, "readings", "Vertrag;Datum;Zählerstand\nC;31.12.2025;1000,5\n", source="stand.csv").raise_for_status()
    send(api, "payments", {"contract": "C", "date": "2025-06-01", "amount": "50.10"}).raise_for_status()

    state = run_to_end(api, command="settle", year=2025)

    # 1,000.5 kWh at 0.10 are 100.05, and 19 % of that 19.01.
    assert (state["status"], state["done"], state["total"]) == ("finished", 1, 1)
    assert (state["summary"]["gross"], state["summary"]["by"]) == ("119.06", "portal")
    assert got(api, "/invoices/WK-000001")["due"] == "68.96"
    assert {entry.recorded_by for entry in office.history("C") if entry.kind != "vat"} == {"portal"}
    (reading,) = got(api, "/readings", contract="C")["readings"]
    assert (reading["meter"], reading["reading"], reading["source"]) == ("Z", "1000.5", "stand.csv line 2")
    assert [payment["amount"] for payment in got(api, "/payments", contract="C")["payments"]] == ["50.10"]
    (contract,) = got(api, "/contracts")["contracts"]
    assert (contract["tariff"], contract["addressee"]["name"]) == ("T", "Muster GmbH")
    assert "DE02" not in str(contract)
    assert got(api, "/tariffs")["tariffs"][0]["versions"][0]["prices"] == ["AP"]


def test_two_principals_that_share_the_store_keep_their_names(desk, desk_api):
    desk.tariff()
    reading = {"contract": "C", "date": "2025-12-31", "reading": 1}
    for name, kind, row in (("first", "contracts", CONTRACT), ("second", "readings", reading)):
        desk_api.headers.update(bearer(desk_api.service.access.add_token(name, "clerk")))
        send(desk_api, kind, row).raise_for_status()
    authors = {entry.kind: entry.recorded_by for entry in desk.history("C")}
    assert (authors["meter"], authors["reading"]) == ("first", "second")


@pytest.mark.parametrize(
    ("path", "query", "command"),
    [
        ("/invoices/WK-000001", {}, "show WK-000001"),
        ("/invoices", {"contract": "C"}, "invoices C"),
        ("/invoices/WK-000001/explanation", {}, "explain WK-000001"),
        ("/invoices/WK-000001/replay", {}, "replay WK-000001"),
        ("/history", {"contract": "C"}, "history C"),
        ("/index-values", {"series": "S"}, "index S"),
        ("/prices", {"tariff": "T", "date": "2025-01-01", "explain": True}, "prices T --date 2025-01-01 --explain"),
    ],
)
def test_an_answer_is_what_the_command_prints(desk, desk_api, path, query, command):
    billed_at_100(desk)
    answer = got(desk_api, path, on="2026-02-01", **query)
    assert answer.pop("next", None) is None
    if command.startswith(("show", "invoices")):
        # 119.00 gross, less an advance of 50.00.
        for invoice in answer.get("invoices", [answer]):
            assert (invoice.pop("due_on") > invoice["issued_on"], invoice.pop("open")) == (True, "69.00")
    assert answer.items() <= run_json(f"{command} --on 2026-02-01", desk.db).items()


@pytest.mark.parametrize("name", ["a/b", "..", "../x", "50%", "%2F", "a b+c&d=e", "null", "true", "Müller?#"])
def test_any_name_can_be_asked_for(desk, desk_api, name):
    desk.tariff()
    desk.contract("other")
    desk.contract(name)
    desk.publish({"2025-01": 7}, name)
    assert [each["contract"] for each in got(desk_api, "/contracts", contract=name)["contracts"]] == [name]
    assert got(desk_api, "/index-values", series=name)["values"][0]["value"] == "7"


def test_a_refused_import_lists_each_fault_and_records_nothing(desk, desk_api):
    billed_at_100(desk)
    before = desk.event_count()
    rows = [{"contract": "C", "date": day, "reading": 2000} for day in ("2026-02-30", "2026-03-01", "soon")]
    refusal = problem(send(desk_api, "readings", *rows, source="portal"), 422)
    assert [(fault["file"], fault["line"]) for fault in refusal["faults"]] == [("portal", 1), ("portal", 3)]
    assert desk.event_count() == before


@pytest.mark.parametrize(
    ("request_line", "body", "status", "words"),
    [
        ("POST /imports/payments/rows", '{"rows": [{"amount": 0.1}]}', 400, "decimal as a string"),
        ("POST /imports/payments/rows", '{"rows": [{"amount": 1.0}]}', 400, "decimal as a string"),
        ("POST /imports/statutory/file", "x", 400, "path cannot be read"),
        ("POST /runs", '{"command": "settle", "year": "2025"}', 400, "year"),
        ("POST /runs", '{"command": "settle", "year": 2025, "workers": 64}', 400, "workers"),
        ("POST /runs", "", 400, "cannot be read"),
        ("POST /imports/payments/rows", "{", 400, "body cannot be read"),
        ("POST /imports/tariff/rows", '{"rows": []}', 400, "path cannot be read"),
        ("POST /runs", '{"command": "settle", "year": 2025, "dryrun": true}', 400, "dryrun"),
        ("POST /runs?dry_run=true", '{"command": "settle", "year": 2025}', 400, "dry_run"),
        ("POST /runs", '{"command": "correct", "year": 2025}', 400, "year"),
        ("POST /runs", '{"command": "settle"}', 400, "period"),
        ("POST /runs", '{"command": "correct", "on": "2030-01-01"}', 409, "future"),
        ("GET /readings", "", 400, "contract"),
        ("GET /readings?contract=a&contract=b", "", 400, "twice"),
        ("GET /readings?contract=%FF", "", 400, "UTF-8"),
        ("GET /readings?contract=%00", "", 400, "control character"),
        ("GET /contracts?limit=501", "", 400, "500"),
        ("GET /contracts?cursor=nonsense", "", 400, "cursor"),
        ("GET /contracts?contract=X", "", 404, "'X'"),
        ("GET /invoices/WK-9", "", 404, "WK-9"),
        ("GET /runs/dry-1", "", 404, "dry run"),
        ("GET /nothing", "", 404, "no such route"),
        ("DELETE /runs", "", 405, "method"),
    ],
)
def test_a_bad_request_is_a_problem_that_says_why(desk_api, request_line, body, status, words):
    method, path = request_line.split()
    assert words in problem(desk_api.request(method, f"/api/v1{path}", content=body), status)["detail"]


def test_one_rows_comma_cannot_change_anothers_number(desk_api):
    first, second = ({"series": "S", "period": period, "value": "1.200"} for period in ("2025-01", "2025-02"))
    for other in ("3,5", "1.200.000"):
        assert [
            f["line"] for f in problem(send(desk_api, "index", first, second | {"value": other}), 422)["faults"]
        ] == [2]
    assert send(desk_api, "index", first).json()["values"][0]["value"] == "1.200"


def test_an_uploads_name_leads_nowhere(desk_api, tmp_path):
    for name in (str(tmp_path / "planted.toml"), f"../../../..{tmp_path}/planted.toml", r"C:\x\planted.toml"):
        assert problem(upload(desk_api, "tariff", "=", source=name), 422)["faults"][0]["file"] == "planted.toml"
    assert problem(upload(desk_api, "tariff", "=", source=".."), 422)["faults"][0]["file"] == "upload"
    assert not (tmp_path / "planted.toml").exists()


@pytest.mark.parametrize("key", ["logo", '"l\\u006fgo"'])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_an_uploaded_supplier_cannot_read_a_file(desk, desk_api, key, encoding):
    logo = desk.file("logo.svg", "<svg></svg>")
    refusal = problem(upload(desk_api, "supplier", f'name = "Muster"\n{key} = "{logo}"'.encode(encoding)), 422)
    assert "cannot name a file" in refusal["faults"][0]["message"]
    assert upload(desk_api, "supplier", 'name = "Muster"').json()["recorded"] == 1


def test_pages_hold_each_item_once_though_others_write(api, office):
    names = many(office, 5)
    first = got(api, "/contracts", limit=2)
    office.contract("A")
    second = got(api, "/contracts", limit=3, cursor=first["next"])
    assert [each["contract"] for each in first["contracts"] + second["contracts"]] == names
    assert second["next"] is None
    problem(api.get("/api/v1/tariffs", params={"cursor": first["next"]}), 400)

    office.read({"2025-03-31": 300, "2025-06-30": 600}, "C0000")
    first = got(api, "/readings", contract="C0000", limit=2)
    office.read({"2025-01-31": 100}, "C0000")
    second = got(api, "/readings", contract="C0000", cursor=first["next"])
    assert [each["reading"] for each in first["readings"] + second["readings"]] == ["300", "600", "1000"]

    runs = sorted((office.settle([name], year=2025).summary.run for name in names[:3]), reverse=True)
    first = got(api, "/runs", limit=2)
    assert [each["run"] for each in first["runs"] + got(api, "/runs", cursor=first["next"])["runs"]] == runs
    assert got(api, f"/runs/{runs[0]}")["status"] == "finished"


def test_the_feed_gives_each_invoice_once_whatever_its_date(api, office):
    names = many(office, 3)
    empty = got(api, "/feed")
    office.settle(names[:2], year=2025)
    first = got(api, "/feed", cursor=empty["next"], limit=1)
    office.cancel("WK-000001", reason="sample")
    second = got(api, "/feed", cursor=first["next"])
    assert got(api, "/feed", cursor=second["next"]) == {"invoices": [], "next": second["next"]}
    office.tariff(id="U")
    office.contract("late", tariff="U")
    office.read({"2025-12-31": 1}, "late")
    office.bill(contract="late", on="2026-01-02")
    third = got(api, "/feed", cursor=second["next"])
    numbers = [invoice["number"] for page in (empty, first, second, third) for invoice in page["invoices"]]
    assert numbers == ["WK-000001", "WK-000002", "WK-000003", "WK-000004"]


def test_the_feed_refuses_a_cursor_from_beyond_its_end(desk, desk_api):
    billed_at_100(desk)
    cursor = got(desk_api, "/feed")["next"]
    desk.sql("DELETE FROM lookups WHERE kind = 'invoice'")
    assert "backup" in problem(desk_api.get("/api/v1/feed", params={"cursor": cursor}), 409)["detail"]


def test_a_dry_run_is_seen_by_another_process_and_issues_nothing(api, office):
    many(office, 2)
    before = office.event_count()
    state = run_to_end(api, command="settle", year=2025, dry_run=True)
    assert [(each["number"], each["gross"]) for each in state["result"]["invoices"]] == [(None, "119.00")] * 2
    with closing(Service(office.db, clock=lambda: NOW)) as other:
        assert as_json(other.runs.state(state["run"])) == state
    assert (office.event_count(), got(api, "/runs")["runs"]) == (before, [])


def test_a_big_run_is_followed_through_the_feed(desk, desk_api):
    many(desk, 501)
    run = desk_api.post("/api/v1/runs", json={"command": "settle", "year": 2025}).json()["run"]
    state = ended(desk_api, run)
    assert (state["summary"]["billed"], len(state["result"]["invoices"]), state["result"]["truncated"]) == (
        501,
        500,
        True,
    )
    first = got(desk_api, "/feed", limit=500)
    assert [each["number"] for each in got(desk_api, "/feed", cursor=first["next"])["invoices"]] == ["WK-000501"]


def test_a_run_whose_server_died_is_not_reported_as_running(desk, desk_api):
    many(desk, 1)
    run = run_to_end(desk_api, command="settle", year=2025)["run"]
    desk.sql("DELETE FROM runs WHERE part = 1")
    desk.sql("UPDATE web_runs SET status = 'running', done = 0, result = NULL, seen = seen - 600")
    assert got(desk_api, f"/runs/{run}")["status"] == "unfinished"


def test_a_server_that_stops_leaves_a_run_that_can_be_finished(desk):
    many(desk, 1001)
    with closing(Service(desk.db, clock=lambda: NOW)) as service:
        run = service.runs.start(service.context, Settle(year=2025))
    with closing(Service(desk.db, clock=lambda: NOW)) as service:
        state = service.runs.state(run)
    assert state.done == state.summary.billed
    assert state.status == "finished" if state.done == 1001 else "server was stopped" in state.error
    assert desk.settle(year=2025, workers=1).summary.billed == 1001 - state.done


def test_a_run_that_fails_says_so(desk, desk_api):
    many(desk, 1)
    desk.sql("UPDATE stored_events SET state = 'damaged' WHERE originator_id = 'tariff:T'")
    state = run_to_end(desk_api, command="settle", year=2025)
    assert (state["status"], state["summary"]["finished"]) == ("failed", False)
    assert "start the run again" in state["error"]
    assert state["error_code"] == {"code": "http.run-failed", "values": {}}
    desk_api.headers["Accept-Language"] = "de"
    assert got(desk_api, f"/runs/{state['run']}")["error"].startswith("Der Lauf ist fehlgeschlagen")
    desk.sql("UPDATE web_runs SET error = 'As format 1 holds it.'")
    assert got(desk_api, f"/runs/{state['run']}")["error"] == "As format 1 holds it."


def test_a_back_dated_entry_repeats_nothing_in_the_history(desk, desk_api):
    billed_at_100(desk)
    whole = got(desk_api, "/history", contract="C")["entries"]
    first = got(desk_api, "/history", contract="C", limit=len(whole) - 1)
    desk.pay("2025-07-01", 5, on="2018-01-01")
    assert first["entries"] + got(desk_api, "/history", contract="C", cursor=first["next"])["entries"] == whole


def test_a_late_value_is_simulated_by_a_reader_and_corrected_by_a_clerk(desk, desk_api):
    billed_at_100(desk)
    reader = bearer(desk_api.service.access.add_token("auditor", "reader"))
    for supposed in ({"index_values": {"S:2025-01": "110"}}, {"clauses": [TARIFF.replace("0.10", "0.11")]}):
        answer = desk_api.post("/api/v1/simulations", json={"contract": "C", **supposed}, headers=reader)
        assert answer.json()["difference_gross"] == "11.90"
    published = send(desk_api, "index", {"series": "S", "period": "2025-01", "value": "110"})
    assert published.json()["affected_bills"] == ["WK-000001"]
    assert run_to_end(desk_api, command="correct")["result"]["invoices"][0]["gross"] == "11.90"


def test_a_reader_fetches_documents_but_archives_none(desk, desk_api):
    from waermekonto.infrastructure.cli.demo import _IMPORTS

    for example, imports in _IMPORTS.items():
        for kind, name, day in imports:
            upload(desk_api, kind, (EXAMPLES / example / name).read_bytes(), on=day, source=name).raise_for_status()
    desk.settle(["H1"], year=2024, on="2025-01-15")
    path, before = "/api/v1/invoices/WK-000001/document", desk.event_count()
    reader = bearer(desk_api.service.access.add_token("auditor", "reader"))
    problem(desk_api.get(path, headers=reader), 403)
    assert desk_api.get(path, params={"draft": True}, headers=reader).content.startswith(b"%PDF")
    assert desk.event_count() == before
    final = desk_api.get(path)
    assert final.headers["content-disposition"] == 'attachment; filename="WK-000001.pdf"'
    assert desk_api.get(path, headers=reader).content == final.content == desk.document("WK-000001").content


def test_the_docs_list_exactly_the_routes():
    listed = re.findall(r"`((?:GET|POST) /[^`?]+)", (ROOT / "docs/http-routes.md").read_text("utf-8"))
    assert set(listed) == {f"{method} {path}" for method, path in api_operations()}
