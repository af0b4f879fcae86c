"""Whom and which building a letter names, and what it says of the supplier. All names and numbers are made up."""

import re

import pytest
from lxml import etree

from support import letters
from support.einvoice_rules import findings
from support.office import faults

REGISTER = """
seat = "Beispielstadt"
register_court = "Amtsgericht Beispielstadt"
register_number = "HRB 1234"
directors = "Musterperson"
"""
LANDLORD = {
    "care_of": "c/o Musterverwaltung",
    "postcode": "1010",
    "city": "Wien",
    "country": "AT",
    "customer": "K7",
    "supply_street": "Lindenweg 1",
    "supply_postcode": "12345",
    "supply_city": "Musterstadt",
    "email": "kunde@muster.example",
    "buyer_reference": "R-1",
}


def without_vat_id(more=""):
    return re.sub("vat_id = .*", f'tax_number = "12/345/67890"{more}', letters.SUPPLIER)


def texts(xml, path):
    return [each.text for each in etree.fromstring(xml).findall(".//{*}" + path.replace("/", "/{*}"))]


def test_a_forwarded_final_bill_names_the_building(desk):
    letters.prepare(desk)
    desk.contract(**letters.ADDRESS | {"street": "Lindenweg 1"})
    address = {"street": "Fernweg 9", "postcode": "99999", "city": "Anderswo"}
    (bill,) = desk.move_out("C", "2025-12-31", reading=10000, address=address, on="2026-01-10").invoices
    page = letters.pages(desk.document(bill.number, draft=True).content)[0]
    assert "Musterkunde Fernweg 9 99999 Anderswo" in page
    assert "Verbrauchsstelle Lindenweg 1 54321 Musterdorf" in page


def test_an_old_invoice_takes_neither_the_later_care_of_line_nor_the_later_country(desk):
    letters.prepare(desk)
    bill = letters.billed_customer(desk)
    desk.record("contracts", valid_from="2026-02-01", street="Fernweg 9", **LANDLORD)
    page = letters.pages(desk.document(bill.number).content)[0]
    assert "Musterkunde Musterweg 2 54321 Musterdorf" in page
    assert "ÖSTERREICH" not in page


def test_a_letter_abroad_from_a_supplier_with_a_tax_number(desk):
    letters.prepare(desk, supplier=without_vat_id(REGISTER))
    page = letters.pages(desk.document(letters.billed_customer(desk, **LANDLORD).number).content)[0]
    assert "Musterkunde c/o Musterverwaltung Musterweg 2 1010 WIEN ÖSTERREICH" in page
    assert "Steuernummer 12/345/67890" in page
    assert "Sitz: Beispielstadt Amtsgericht Beispielstadt, HRB 1234 Geschäftsführung: Musterperson" in page
    assert "USt-IdNr" not in page


@pytest.mark.parametrize("register", [REGISTER, ""], ids=["registered", "unregistered"])
def test_its_e_invoice_is_valid(desk, register):
    letters.prepare(desk, supplier=without_vat_id(register))
    xml = desk.document(letters.billed_customer(desk, **LANDLORD).number, format="xrechnung").content
    assert not findings(xml, "xrechnung")
    assert b'schemeID="FC">12/345/67890<' in xml
    assert texts(xml, "BuyerTradeParty/PostalTradeAddress/CountryID") == ["AT"]
    assert texts(xml, "BuyerTradeParty/PostalTradeAddress/LineTwo") == ["c/o Musterverwaltung"]
    assert texts(xml, "ShipToTradeParty/PostalTradeAddress/LineOne") == ["Lindenweg 1"]


def test_the_two_numbers_are_not_taken_for_each_other(desk):
    (fault,) = faults(desk.import_files, "supplier", desk.file("s.toml", 'name = "X"\ntax_number = "DE123456788"'))
    assert "12/345/67890" in fault
    result = desk.import_files("supplier", desk.file("s.toml", 'name = "X"\nvat_id = "12/345/67890"'))
    assert any("`tax_number`" in warning for warning in result.warnings)
