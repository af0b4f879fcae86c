"""Quantities, names and accounts as a customer reads them, and remedies as a clerk does."""

import re
from io import BytesIO

import pytest
from pypdf import PdfReader

from support.cli import run
from support.letters import ADDRESS, billed_customer, prepare, words
from support.office import HEAT, ROOT

FLATS = '[size.flats]\nname = "Wohnungen"\n[price.MP]\nunit = "EUR/a"\nbase = 10\nper = "flats"\n'
ONE_OFF = '[price.ZA]\nname = "Zwischenablesung"\nunit = "EUR"\nbase = 25\n'


def draft(desk, number):
    return words(desk.document(number, draft=True).content)


@pytest.mark.parametrize(("flats", "printed"), [(1, "1 Wohnung "), (2, "2 Wohnungen ")])
def test_a_quantity_has_its_own_number_and_no_idle_zeros(desk, flats, printed):
    desk.tariff(HEAT + FLATS)
    desk.contract(flats=flats, **ADDRESS)
    desk.read({"2025-12-31": "5000.0"})
    text = draft(desk, desk.bill().number)
    assert printed in text
    assert ("5.000 kWh" in text, "5.000,0 kWh" in text) == (True, False)


def test_a_correction_calls_a_charge_by_its_name(desk):
    desk.tariff(HEAT + ONE_OFF)
    desk.contract(**ADDRESS)
    desk.read({"2025-12-31": 5000})
    desk.bill()
    desk.record("charges", date="2025-06-01", price="ZA")
    (correction,) = desk.correct().invoices
    assert "Zwischenablesung vom 01.06.2025" in draft(desk, correction.number)
    assert "Zwischenablesung vom 01.06.2025" in run(f"show {correction.number}", desk.db).output


def test_a_plan_names_the_account_and_no_iban_is_broken(desk):
    prepare(desk)
    bill = billed_customer(desk)
    desk.plan_advances(["C"], on="2026-01-10")
    plan = desk.plan_document("C", on="2026-01-10").content
    assert re.search(r"auf das Konto DE\d\d( \d{4}){4} \d\d, mit dem Text", words(plan))
    for pdf in (plan, desk.document(bill.number, on="2026-01-10").content):
        text = PdfReader(BytesIO(pdf)).pages[0].extract_text()
        assert len(re.findall(r"DE\d\d( \d{4}){4} \d\d", text)) == len(re.findall(r"DE\d\d\s", text)) > 1


@pytest.mark.parametrize(("price", "kwh"), [(38, 1000), ("0.10", 900_000)])
def test_a_hold_names_its_remedy_once(desk, price, kwh):
    desk.tariff(f'[price.AP]\nunit = "EUR/kWh"\nbase = {price}')
    desk.contract(capacity_kw=10)
    desk.read({"2025-12-31": kwh})
    assert run("settle C --year 2025", desk.db).output.count("--release") == 1


def test_german_messages_write_amounts_with_the_euro_sign():
    catalogues = list((ROOT / "application/wording/de").glob("*.po"))
    assert catalogues
    assert [each.name for each in catalogues if re.search(r'\}[ "\n]+EUR\b(?!/)', each.read_text("utf-8"))] == []
