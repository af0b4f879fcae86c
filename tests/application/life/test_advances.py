from datetime import date
from decimal import Decimal

import pytest

from support.bank import statement, transfer
from support.cli import run, run_json
from support.office import INDEXED, amounts
from waermekonto import NotFoundError

DAY = "2026-01-10"


@pytest.fixture
def ready(audited):
    """H1 took 10,000 kWh at 0.10 in 2025 and is billed 1,190.00. The price is 0.12 in 2026."""
    audited.tariff("valid_to = 2026-06-30\n" + INDEXED.replace('["01-01"]', '["01-01", "07-01"]'))
    audited.publish({"2025": 100, "2026-01": 120})
    audited.contract("H1")
    audited.read({"2025-12-31": 10000}, "H1")
    return audited


def bill(office, paid=0):
    if paid:
        office.pay("2025-06-01", paid, "H1")
    return office.bill(contract="H1", on=DAY)


def book(office, *entries):
    return office.import_files("payments", office.file("bank.xml", statement(entries)), on="2026-01-01")


@pytest.mark.parametrize(("instalments", "amount"), [(11, 130), (12, 119)])
def test_the_plan_is_last_years_heat_at_todays_prices(ready, instalments, amount):
    bill(ready)
    (plan,) = ready.plan_advances(instalments=instalments, on=DAY).plans
    assert (plan.expected_kwh, plan.expected_gross, plan.amount) == (10000, 1428, amount)
    assert (len(plan.instalments), plan.instalments[0].due_on) == (instalments, date(2026, 2, 15))


def test_a_part_year_is_scaled_by_degree_days(ready):
    ready.contract("NEU", start="2025-10-01")
    ready.read({"2025-12-31": 3600}, "NEU")
    ready.bill(contract="NEU", on=DAY)
    assert ready.plan_advances(["NEU"], on=DAY).plans[0].expected_kwh == 10000


def test_a_new_customer_needs_a_comparable_consumption(ready):
    assert ready.plan_advances(["H1"], on="2025-01-01").refused[0].code == "advances.no-consumption"
    assert "11 × 54.00" in run("plan H1 --kwh 5000 --on 2025-01-01", ready.db).stdout


def test_a_credit_is_set_against_the_next_advance_once_and_the_rest_refunded(ready):
    bill(ready, paid=1390)
    events = ready.event_count()
    (plan,) = ready.plan_advances(on=DAY, dry_run=True).plans
    assert ready.event_count() == events
    assert ready.plan_advances(on=DAY).plans == (plan,)
    assert ([each.to_pay for each in plan.instalments[:2]], plan.refund) == ([0, 130], 70)
    assert "are planned" in ready.plan_advances(on=DAY).skipped[0].reason
    assert ready.plan_advances(on=DAY, replace=True).plans == (plan,)
    ready.read({"2026-03-31": 14000}, "H1")
    assert ready.bill("2026-01-01", "2026-03-31", "H1").paid == 130


def test_a_new_plan_takes_the_place_of_one_that_has_not_begun(ready):
    bill(ready, paid=1390)
    ready.plan_advances(on=DAY)
    (plan,) = ready.plan_advances(on="2026-02-01", replace=True).plans
    assert (plan.instalments[0].due_on, plan.refund) == (date(2026, 3, 15), 70)
    assert ready.statement("H1").instalments == plan.instalments


def test_the_statement_tells_invoices_advances_and_arrears_apart(ready):
    bill(ready, paid=1000)
    ready.table("plans", "Vertrag;erste Fälligkeit;Anzahl;Betrag\nH1;15.02.2026;11;100,00", on=DAY)
    ready.pay("2025-12-30", 40, "H1", on="2026-01-20")
    run_json("payment H1 --date 2026-01-25 --amount 100 --kind bill --on 2026-01-25", ready.db)
    ready.pay("2026-02-15", 100, "H1")
    account = ready.statement("H1", on="2026-03-15")
    assert [entry.balance for entry in account.entries] == [-1000, -1040, 150, 50, -50]
    assert (account.open, account.advances, account.arrears) == (50, 100, 100)
    assert "Nächster Abschlag: 100,00 € am 15.04.2026" in run("account H1 --on 2026-03-15", ready.db).stdout


@pytest.mark.parametrize(
    ("amount", "text", "kind"),
    [
        ("100.00", "Abschlag Februar H1", "advance"),
        ("100.00", "h1, Musterweg 1", "payment"),
        ("100.00", "WAERME/H1/2026-02", "advance"),
        ("100.00", "Rechnung WK 000001 Teilzahlung", "payment"),
        ("100.00", "Nachzahlung Vertragsnr.: H1", "payment"),
        ("1190.00", "H1", "payment"),
        ("100.00", "Abschlag laut Rechnung WK-000001", "advance"),
    ],
)
def test_a_transfer_is_matched_by_its_reference_and_paying_a_bill_is_no_advance(ready, amount, text, kind):
    bill(ready)
    assert book(ready, transfer("2026-02-01", amount, text)).unmatched == ()
    entry = ready.statement("H1").entries[-1]
    assert (entry.kind, entry.amount) == (kind, -Decimal(amount))


@pytest.mark.parametrize(
    ("entry", "words"),
    [
        (transfer("2026-02-01", "9.00", "Miete 12/2026"), "names no contract"),
        (transfer("2026-02-01", "9.00", "H1 und H2"), "names H1 and H2"),
        (transfer("2026-02-01", "9.00", "H11 WK-000099"), "names no contract"),
        (transfer("2026-02-01", "9.00", "Miete Wohnung H1"), "about something else"),
        (transfer("2026-02-01", "9.00", "Abschlag Musterweg 5 12345 Musterstadt"), "names no contract"),
        (transfer("2026-02-01", "-9.00", "H1"), "has no credit"),
        (transfer("2026-02-01", "9.00", "H1", returned_with_fee="0"), "no payment of 9.00"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_the_rest_waits_for_a_clerk(ready, entry, words):
    ready.contract("H2")
    ready.contract("12")
    ready.contract("12345")
    (waiting,) = book(ready, entry).unmatched
    assert (words in waiting.reason, ready.unmatched(), book(ready, entry).recorded) == (True, [waiting], 0)
    assert waiting.id in run("unmatched", ready.db).stdout
    run_json(f"assign {waiting.id} 12 --kind advance --on 2026-12-01", ready.db)
    assert (ready.unmatched(), ready.statement("12").advances, book(ready, entry).unmatched) == ([], waiting.amount, ())


def test_a_transaction_that_is_none_of_ours_can_be_dismissed(ready):
    entry = transfer("2026-02-01", "9.00", "Miete")
    (waiting,) = book(ready, entry).unmatched
    run_json(f"withdraw transaction {waiting.id} --reason Miete", ready.db)
    assert (book(ready, entry).unmatched, ready.unmatched()) == ((), [])
    with pytest.raises(NotFoundError):
        ready.assign(waiting.id, "H1")


def test_overlapping_statements_double_nothing_and_equal_transfers_are_two(ready):
    january, february = (transfer(f"2025-0{month}-15", "50.00", "Abschlag H1") for month in (1, 2))
    assert [book(ready, *entries).recorded for entries in ([january] * 2, [january, january, february])] == [2, 1]
    assert bill(ready).paid == 150


def test_a_returned_debit_undoes_its_advance_with_that_ones_vat(ready):
    ready.table("vat", "from,rate\n2025-07-01,7")
    result = book(
        ready, transfer("2025-06-28", "119.00", "H1"), transfer("2025-07-02", "119.00", "H1", returned_with_fee="3.00")
    )
    assert "came back (MS03). The bank took 3.00" in result.warnings[0]
    assert [advance.vat for advance in bill(ready).advances] == amounts("19.00", "-19.00")


def test_a_debit_that_comes_back_after_its_bill_is_owed_on_that_bill(ready):
    book(ready, transfer("2025-12-15", "1190.00", "Abschlag H1"))
    assert bill(ready).due == 0
    book(ready, transfer("2026-01-20", "1190.00", "Abschlag H1", returned_with_fee="0"))
    account = ready.statement("H1")
    assert (account.open, account.advances) == (1190, 0)
