"""A client that is generated from `/openapi.json` does a whole year, from an empty store on.

The customers are those of `docs/yearly-run.md`. They pay 200.00 a year and 10 cents a kWh, plus 19 % VAT.
"""

import csv
from base64 import b64encode
from datetime import date
from io import BytesIO

import pytest
from pypdf import PdfReader

from support import bank
from support.banking import SentFile
from support.generated_client import generated_client
from support.office import EXAMPLES
from support.web import add_token, eventually, running_server

START = date(2025, 1, 1)
BILLING_DAY = date(2026, 1, 13)
STATEMENT_DAY = date(2026, 2, 20)
DISPUTE_DAY = date(2026, 3, 2)


@pytest.fixture
def backend(tmp_path):
    """The generated package, and its client with an admin's token."""
    db = str(tmp_path / "store.db")
    token = add_token(db, role="admin")
    with running_server(db) as server, generated_client(server.url, tmp_path) as models:
        configuration = models.Configuration(host=server.url, access_token=token)
        configuration.proxy = None
        with models.ApiClient(configuration) as client:
            yield models, models.DefaultApi(client)


def test_a_whole_year(backend):
    for step in (set_up, add_customers, bill, print_letters, debit, remind, refund, dispute, keep_books):
        step(*backend)


def upload(api, kind, example, on):
    return api.import_file(kind, (EXAMPLES / example).read_bytes(), source=example, on=on)


def fetch(api, downloads, suffix):
    return [api.get_download(each.key, each.name) for each in downloads if each.name.endswith(suffix)]


def text_of(pdf):
    return " ".join(page.extract_text() for page in PdfReader(BytesIO(pdf)).pages)


def run(models, api, order):
    started = api.start_run(models.StartRunRequest(order))
    return eventually(lambda: (state := api.get_run(started.run)).status != "running" and state).result


def set_up(models, api):
    assert api.settings(models.SettingsBody(changes={"reminder_fee_cents": 150})).settings["reminder_fee_cents"] == 150
    upload(api, "supplier", "going-live/supplier.toml", START)
    upload(api, "index", "documents/weather.csv", date(2026, 1, 12))
    content = b64encode((EXAMPLES / "going-live/tariff.toml").read_bytes()).decode()
    tariff = models.UploadedFile(name="tariff.toml", content=content)
    assert api.import_files(models.ImportFilesBody(kind="tariff", files=[tariff], on=START)).recorded == 1
    upload(api, "network", "yearly-run/network.toml", date(2026, 1, 12))
    assert api.import_files(models.ImportFilesBody(kind="statutory", on=date(2026, 1, 12))).recorded


def add_customers(models, api):
    with (EXAMPLES / "yearly-run/contracts.csv").open(encoding="utf-8") as table:
        rows = [{name: cell for name, cell in row.items() if cell} for row in csv.DictReader(table)]
    contracts = models.ContractsRows(rows=[models.ContractsRow.from_dict(row) for row in rows], on=START)
    assert api.import_contracts(contracts.model_copy(update={"dry_run": True})).recorded == 3
    assert api.list_contracts().contracts == []
    assert api.import_contracts(contracts, idempotency_key="customers").recorded == 3
    upload(api, "payments", "yearly-run/advances.csv", date(2025, 11, 17))


def bill(models, api):
    def read(contract, kwh):
        return models.ReadingsRow(contract=contract, var_date=date(2025, 12, 31), reading=kwh)

    with pytest.raises(models.ApiException) as refused:
        api.import_readings(models.ReadingsRows(rows=[read("M9", "1")], on=BILLING_DAY))
    assert (refused.value.data.code, refused.value.data.faults[0].file) == ("input", "api")
    rows = [read("M1", "10000"), read("M2", "8000"), read("M3", "9500")]
    api.import_readings(models.ReadingsRows(rows=rows, on=BILLING_DAY))
    result = run(models, api, models.Settle(command="settle", year=2025, on=BILLING_DAY))
    amounts = [(each.kind, each.gross, each.due) for each in result.invoices]
    assert amounts == [("bill", "1428.00", "238.00"), ("bill", "1190.00", "-476.00"), ("bill", "1368.50", "178.50")]
    plans = api.plan_advances(models.PlanAdvancesBody(on=BILLING_DAY)).plans
    assert [plan.amount for plan in plans] == ["130.00", "108.00", "124.00"]


def print_letters(models, api):
    job = api.send(models.SendBody(on=BILLING_DAY), background=True).job
    assert eventually(lambda: (status := api.get_job(job).status) != "running" and status) == "finished"
    sent = models.SendResultWithFiles.from_dict(api.get_job_result(job))
    (print_file,) = fetch(api, sent.downloads, ".pdf")
    assert all(f"WK-00000{counter}" in text_of(print_file) for counter in (1, 2, 3))
    assert "1.428,00" in text_of(api.get_document("WK-000001"))
    invoice = api.get_invoice("WK-000003", on=BILLING_DAY)
    assert (invoice.due_on, invoice.open) == (date(2026, 2, 2), "178.50")


def debit(models, api):
    """M1's bill and first advance are collected, and the bill's debit comes back."""
    batch = api.collect_debits(models.CollectDebitsBody(until=date(2026, 2, 16), on=date(2026, 1, 29)))
    ids = {each.amount: each.end_to_end_id for each in batch.debits}
    assert ids.keys() == {"238.00", "130.00"}
    assert sorted(SentFile(api.debit_file(batch.batch)).ids) == sorted(ids.values())
    booked = [
        bank.entry(each.collected_on, bank.payment(each.amount, end_to_end_id=each.end_to_end_id))
        for each in batch.debits
    ]
    api.import_file("payments", bank.statement(booked).encode(), on=date(2026, 2, 17))
    assert api.get_invoice("WK-000001", on=date(2026, 2, 17)).open == "0.00"
    returned = bank.entry("2026-02-19", bank.returned("238.00", end_to_end_id=ids["238.00"]))
    stranger = bank.transfer("2026-02-19", "124.00", "Heizung Februar")
    (waiting,) = api.import_file("payments", bank.statement([returned, stranger]).encode(), on=STATEMENT_DAY).unmatched
    api.assign(models.AssignBody(transaction=waiting.id, contract="M3", claims=["2026-02-15"], on=STATEMENT_DAY))
    orders = api.batches(batch.batch, on=STATEMENT_DAY).orders
    assert {order.amount: order.state for order in orders} == {"238.00": "returned", "130.00": "booked"}
    overdue = api.open_items(overdue=True, on=STATEMENT_DAY).items
    assert [(each.number, each.principal) for each in overdue] == [("WK-000001", "238.00"), ("WK-000003", "178.50")]


def remind(models, api):
    reminded = api.remind(models.RemindBody(contracts=["M3"], on=STATEMENT_DAY), idempotency_key="reminders")
    assert [claim.principal for claim in reminded.reminders[0].claims] == ["178.50"]
    (letter,) = fetch(api, reminded.downloads, ".pdf")
    assert "178,50" in text_of(letter)


def refund(models, api):
    """M2's credit of 476.00 has paid its first advance of 108.00."""
    batch = api.pay_refunds(models.PayRefundsBody(on=STATEMENT_DAY))
    assert [(each.contract, each.amount) for each in batch.refunds] == [("M2", "368.00")]
    assert b">368.00<" in api.refund_file(batch.batch)


def dispute(models, api):
    """M3 proves 9,000 kWh. 500 kWh less are 50.00 net and 59.50 gross."""
    api.hold(models.HoldBody(claim="WK-000003", reason="Zählerstand bestritten", on=DISPUTE_DAY))
    assert api.explain_invoice("WK-000003").due.value == "178.50"
    supposed = models.Supposition(contract="M3", readings={"2025-12-31": "9000"}, on=DISPUTE_DAY)
    assert api.simulate(supposed).difference_gross == "-59.50"
    row = models.ReadingsRow(contract="M3", var_date=date(2025, 12, 31), reading="9000")
    replaced = api.import_readings(models.ReadingsRows(rows=[row], replace=True, on=DISPUTE_DAY))
    assert replaced.affected_bills == ["WK-000003"]
    (correction,) = run(models, api, models.Correct(command="correct", on=DISPUTE_DAY)).invoices
    assert (correction.kind, correction.gross) == ("correction", "-59.50")
    api.end_hold(models.EndHoldBody(claim="WK-000003", on=DISPUTE_DAY))
    assert [each.principal for each in api.open_items("M3", overdue=True, on=DISPUTE_DAY).items] == ["119.00"]


def keep_books(models, api):
    """The bills come to 3,350.00 net, less the correction."""
    booked = api.books(models.BooksBody(until=date(2026, 3, 2), on=DISPUTE_DAY))
    assert [proof.holds for proof in booked.proofs] == [True, True, True]
    assert {file[:6] for file in fetch(api, booked.downloads, ".csv")} == {b'"EXTF"'}
    assert api.revenue(var_from=START, to=DISPUTE_DAY, on=DISPUTE_DAY).net == "3300.00"
    assert api.vat_return_workbook("2025-12").startswith(b"PK")
    assert api.close_month(models.CloseMonthBody(month="2025-12", on=DISPUTE_DAY)).closed_until == date(2025, 12, 31)
    assert api.verify().ok
