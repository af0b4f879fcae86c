"""What a contract says of its building, its customer and its past. All names and numbers are made up."""

from datetime import date

import pytest

from support.bank import transfer
from support.banking import book
from support.cli import run
from support.office import faults
from waermekonto.application.queries.search import Search, search
from waermekonto.domain.contracts.contract import Contract
from waermekonto.domain.contracts.customer import Customer
from waermekonto.domain.kernel.facts import EVER

HOME = {"name": "Musterkunde", "street": "Lindenweg 1", "postcode": "12345", "city": "Musterstadt"}
BUILDING = {"supply_street": "Ahornallee 7", "supply_postcode": "1067", "supply_city": "Musterdorf"}


@pytest.fixture
def town(desk):
    desk.tariff()
    return desk


def addressee(town, name="C"):
    customer = town._context.store.load(Customer, name)
    return customer.addressee(customer.serials_on(EVER))


def terms(town, name="C"):
    return town._context.store.load(Contract, name).metering_known_by(EVER).terms_on(EVER)


def found(town, text):
    return [hit.contract for hit in search(town._context, Search(text)).hits]


def test_a_successor_takes_the_building_and_the_billing_year_but_nothing_of_the_person(town):
    person = {"business": "ja", "delivery": "E-Mail", "customer": "K7", "old_number": "88001", "care_of": "c/o Muster"}
    town.contract(**HOME, **BUILDING, **person, billing_year="1.7.", end="2025-06-30")
    town.read({"2025-06-30": 100})
    assert run("move-in D --follows C --name Nachmieter", town.db).exit_code == 0
    before, after = addressee(town), addressee(town, "D")
    assert [getattr(before, name) for name in person] == [True, "email", "K7", "88001", "c/o Muster"]
    assert after.said == {"name": "Nachmieter", **BUILDING, "supply_postcode": "01067"}
    assert terms(town, "D").billing_year == "07-01"


@pytest.mark.parametrize(
    ("cells", "building"),
    [({}, "Lindenweg 1"), ({"country": "AT"}, None), ({"care_of": "c/o X"}, None), ({"street": "Postfach 1"}, None)],
)
def test_the_first_address_is_the_building_unless_it_is_plainly_another(town, cells, building):
    town.contract(**HOME | cells)
    town.record("contracts", valid_from="2025-06-01", street="Fernweg 9")
    assert addressee(town).supply_street == building


@pytest.mark.parametrize(
    ("change", "left"), [("--street Fernweg", None), ("--care-of -", None), ("--city Neustadt", "c/o Muster")]
)
def test_a_care_of_line_ends_with_its_street_or_a_dash(town, change, left):
    town.contract(**HOME, care_of="c/o Muster")
    assert run(f"change C --from 2025-06-01 {change}", town.db).exit_code == 0
    assert addressee(town).care_of == left


@pytest.mark.parametrize("written", ["07-01", "01.07.", "1. 7.", "01.07.2026", date(2026, 7, 1)])
def test_a_billing_year_is_read_as_people_and_spreadsheets_write_it(town, written):
    town.contract(billing_year=written)
    assert terms(town).billing_year == "07-01"


@pytest.mark.parametrize("written", ["02-29", "13-01", "Juli", "7"])
def test_a_billing_year_needs_a_day_that_every_year_has(town, written):
    (fault,) = faults(town.contract, billing_year=written)
    assert "07-01" in fault


def test_streets_and_numbers_are_found(town):
    town.contract(**HOME, **BUILDING, customer="K7", old_number="88-001")
    town.contract("D", **HOME, customer="K7")
    assert found(town, "ahorn 7") == found(town, "88-001") == ["C"]
    assert found(town, "Lindenweg") == found(town, "k7") == ["C", "D"]


def test_a_transfer_finds_its_contract_by_the_old_number_as_it_stands(town):
    town.contract(old_number="88002")
    town.contract(old_number="88001", replace=True)
    town.contract("D", old_number="77001")
    town.contract("77001")
    texts = ["Abschlag 88001", "Abschlag 88002", "Vertrag 77001"]
    result = book(town, *(transfer("2025-03-03", 50, text) for text in texts))
    assert [each.reference for each in result.unmatched] == texts[1:]
    assert town.statement("C").advances == 50
