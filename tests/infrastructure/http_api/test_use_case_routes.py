"""The routes that are made from use cases: their roles, jobs, files and typed rows."""

from base64 import b64encode
from io import BytesIO
from zipfile import ZipFile

import pytest

from support.debiting import collect, payer, supplier
from support.letters import billed_customer, prepare
from support.office import billed_at_100
from support.web import api_operations, bearer, eventually, got, problem, run_to_end


def post(api, path, body, **options):
    return api.post(f"/api/v1{path}", json=body, **options)


def token(api, name, role):
    return bearer(api.service.access.add_token(name, role))


def test_these_routes_need_more_than_their_method_says(desk_api):
    def closed_to(role, wanted):
        headers = token(desk_api, role, role)
        paths = (path for method, path in api_operations() if method == wanted)
        return {
            path for path in paths if desk_api.request(wanted, f"/api/v1{path}", headers=headers).status_code == 403
        }

    assert closed_to("reader", "GET") == {"/debit-file", "/refund-file", "/dispute-file", "/plan-document"}
    assert closed_to("clerk", "POST") == {"/settings", "/invoice-numbers", "/erasures"}


def test_a_reader_sees_the_settings_and_cannot_change_them_through_the_query(desk_api):
    reader = token(desk_api, "archive", "reader")
    assert desk_api.get("/api/v1/settings", headers=reader).json()["settings"]["reminder_fee_cents"] == 0
    problem(desk_api.get("/api/v1/invoice-numbers?prefix=X", headers=reader), 400)


def test_a_file_for_the_bank_has_its_warnings_in_a_header(desk, desk_api):
    supplier(desk)
    payer(desk)
    collect(desk, 2)
    first = desk_api.get("/api/v1/debit-file?batch=1")
    desk.withdraw_batch(1, reason="Probe")
    again = desk_api.get("/api/v1/debit-file?batch=1")
    assert ("Warning-Codes" in first.headers, again.content) == (False, first.content)
    assert again.headers["Warning-Codes"] == "debits.not-for-the-bank, under_way.still-in-file"


def test_a_job_gives_the_answer_of_its_request_to_its_own_token(desk, desk_api):
    billed_at_100(desk)

    def ended(answer):
        assert answer.status_code == 202
        path = f"/jobs/{answer.json()['job']}"
        return path, eventually(lambda: (state := got(desk_api, path))["status"] != "running" and state)

    body = {"on": "2026-01-10", "dry_run": True}
    path, state = ended(post(desk_api, "/plans?background=true", body))
    assert (state["status"], state["done"], state["total"]) == ("finished", 1, 1)
    assert got(desk_api, f"{path}/result") == post(desk_api, "/plans", body).json()
    problem(desk_api.get(f"/api/v1{path}", headers=token(desk_api, "other", "clerk")), 404)

    path, state = ended(desk_api.get("/api/v1/reports/vat-return?month=soon&background=true"))
    assert state["status"] == "failed"
    assert problem(desk_api.get(f"/api/v1{path}/result"), 400)["message_code"] == "arguments.not-a-month"

    desk.sql("UPDATE web_runs SET status = 'running', result = NULL")
    assert problem(desk_api.get(f"/api/v1{path}/result"), 409)["code"] == "job-running"
    desk.sql("UPDATE web_runs SET seen = seen - 600")
    assert problem(desk_api.get(f"/api/v1{path}/result"), 503)["code"] == "job-unfinished"


def test_written_files_become_downloads_of_their_own_token(desk, desk_api):
    prepare(desk)
    number = billed_customer(desk).number
    for path, body in [
        ("/personal-data", {"contracts": ["C"]}),
        ("/audit-exports", {"from": "2025-01-01", "to": "2025-12-31"}),
        ("/documents", {}),
    ]:
        answer = post(desk_api, path, body)
        assert "waermekonto-" not in answer.text
        files = [desk_api.get("/api/v1/downloads", params=each).content for each in answer.json()["downloads"]]
        assert files
        assert path != "/audit-exports" or "index.xml" in ZipFile(BytesIO(files[0])).namelist()
    assert files == [desk.document(number).content]
    other = token(desk_api, "other", "clerk")
    problem(desk_api.get("/api/v1/downloads", params=answer.json()["downloads"][0], headers=other), 404)
    assert problem(post(desk_api, "/documents", {"folder": "here"}), 400)["values"]["name"] == "folder"


def test_a_file_in_a_body_is_an_upload_and_never_a_name(desk, desk_api):
    billed_at_100(desk)
    table = b64encode(b"date,price,net\n2025-01-01,AP,0.1100\n").decode()
    checked = post(desk_api, "/tariff-checks", {"tariff": "T", "printed": {"name": "sheet.csv", "content": table}})
    assert [(each["printed"], each["computed"]) for each in checked.json()["mismatches"]] == [("0.1100", "0.1000")]
    problem(post(desk_api, "/tariff-checks", {"tariff": "T", "printed": str(desk.file("sheet.csv", "date"))}), 400)


def test_typed_rows_reach_the_table_with_their_values(desk, desk_api):
    desk.tariff()
    row = {"contract": "C", "tariff": "T", "start": "2025-01-01", "meter": "Z", "start_reading": "1.500"}
    row |= {"meter_unit": "MWh", "meter_digits": 5, "consumer": False, "cycle": "quarterly", "end": None}
    for path, body in [
        ("/rows/contracts", {"rows": [row], "dry_run": True}),
        ("/imports/contracts/rows?dry_run=true", {"rows": [row | {"consumer": "no"}]}),
    ]:
        assert post(desk_api, path, body).json()["recorded"] == 1
        assert got(desk_api, "/contracts")["contracts"] == []
    post(desk_api, "/rows/contracts", {"rows": [row]})
    (contract,) = got(desk_api, "/contracts")["contracts"]
    (meter,) = contract["meters"]
    assert (contract["cycle"], meter["unit"], meter["start_reading"]) == ("quarterly", "MWh", "1.500")
    for wrong in ({"cycle": "weekly"}, {"start_reading": 1.5}, {"start": "1.1.2025"}, {"Tarif": "T"}):
        problem(post(desk_api, "/rows/contracts", {"rows": [row | wrong]}), 400)


def test_a_typed_route_says_how_to_mend_a_whole_number_and_an_option_in_the_query(desk_api):
    body = {"rows": [{"contract": "C", "date": "2025-12-31", "reading": 8500}]}
    paths = ("/rows/readings", "/rows/readings?dry_run=true", "/rows/readings?dry=true")
    codes = [problem(post(desk_api, path, body), 400)["message_code"] for path in paths]
    assert codes == ["http.number-for-string", "http.belongs-in-body", "http.unknown-parameter"]


def test_a_credit_has_no_due_day(desk, desk_api):
    desk.tariff()
    desk.contract()
    desk.read({"2025-12-31": 1000})
    desk.pay("2025-06-15", 150)
    desk.bill()
    invoice = got(desk_api, "/invoices/WK-000001")
    assert (invoice["due"], invoice["due_on"], invoice["open"]) == ("-31.00", None, "0.00")


def test_an_invoice_says_what_is_open_on_the_day(desk, desk_api):
    billed_at_100(desk)
    desk.pay("2026-02-10", 60, kind="bill", on="2026-02-10")
    desk.cancel("WK-000001", reason="Muster", on="2026-03-01")
    days = ("2026-02-09", "2026-02-10", "2026-03-01")
    assert [got(desk_api, "/invoices/WK-000001", on=day)["open"] for day in days] == ["69.00", "9.00", "0.00"]
    assert [(each["due_on"], each["open"]) for each in got(desk_api, "/feed")["invoices"]] == [(None, "0.00")] * 2


@pytest.mark.parametrize(
    ("order", "codes"),
    [({}, ["runs.released-all"]), ({"dry_run": True}, ["runs.would-release-all"]), ({"contracts": ["A", "B"]}, [])],
)
def test_releasing_every_held_bill_gets_a_warning_that_counts_them(desk, desk_api, order, codes):
    desk.tariff()
    for name, kwh in {"A": 90_000, "B": 95_000, "C": 9_000}.items():
        # 10 kW can deliver 87,600 kWh in a year.
        desk.contract(name, capacity_kw=10)
        desk.read({"2025-12-31": kwh}, name)
    result = run_to_end(desk_api, command="settle", year=2025, release=True, **order)["result"]
    warnings = [each for each in result["warning_codes"] if each["code"].startswith("runs.")]
    assert warnings == [{"code": code, "values": {"count": 2}} for code in codes]


def test_a_datev_file_is_not_said_to_be_utf8(desk, desk_api):
    prepare(desk)
    billed_customer(desk)
    answer = desk_api.get("/api/v1/ledger?format=datev&from=2026-01-01&to=2026-12-01")
    assert (answer.content[:6], answer.headers["content-type"]) == (b'"EXTF"', "text/csv")
