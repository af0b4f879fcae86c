"""A customer with several contracts. All names and numbers are made up."""

import pytest

from support.cli import run_json
from support.letters import ADDRESS, MANDATE
from waermekonto import InputError, NotFoundError, RefusedError, UsageError
from waermekonto.domain.contracts.customer import Customer
from waermekonto.domain.kernel.facts import EVER

OTHER_IBAN = "DE89370400440532013000"


@pytest.fixture
def town(desk):
    desk.tariff()
    for name, number in (("A", "K7"), ("B", "K7"), ("C", "K8")):
        desk.contract(name, **ADDRESS, **MANDATE | {"mandate": f"M-{name}"}, customer=number)
    return desk


def customers(town):
    return town._context.store.load_all(Customer, ["A", "B", "C"]).values()


def streets(town):
    return [each.addressee(each.serials_on(EVER)).street for each in customers(town)]


def test_one_change_reaches_every_contract_but_no_issued_invoice_and_no_building(town):
    town.read({"2025-12-31": 1000}, "A")
    number = town.bill(contract="A", on="2026-01-10").number
    assert run_json("change-customer K7 --from 2026-01-01 --street Fernweg", town.db)["contracts"] == ["A", "B"]
    assert streets(town) == ["Fernweg", "Fernweg", "Musterweg 2"]
    assert town.invoice(number).addressee.street == "Musterweg 2"
    assert {each.premises_on(EVER).street for each in customers(town)} == {"Musterweg 2"}


def test_each_mandate_goes_on_with_the_new_account(town):
    town.change_customer("K7", "2026-01-01", {"iban": OTHER_IBAN})
    accounts = [each.bank_account(EVER) for each in customers(town)]
    assert [(each.mandate, each.iban, each.signed_for) for each in accounts] == [
        ("M-A", OTHER_IBAN, MANDATE["iban"]),
        ("M-B", OTHER_IBAN, MANDATE["iban"]),
        ("M-C", MANDATE["iban"], MANDATE["iban"]),
    ]


def test_a_conflict_in_one_contract_changes_none(town):
    town.record("contracts", "B", valid_from="2026-01-01", street="Eigener Weg")
    with pytest.raises(InputError):
        town.change_customer("K7", "2026-01-01", {"street": "Fernweg"})
    assert streets(town) == ["Musterweg 2", "Eigener Weg", "Musterweg 2"]


def test_a_withdrawal_brings_back_what_each_contract_had(town):
    town.record("contracts", "B", valid_from="2026-01-01", street="Eigener Weg")
    for street in ("Fernwg", "Fernweg"):
        town.change_customer("K7", "2026-01-01", {"street": street}, replace=True)
    run_json("withdraw customer-change K7 --from 2026-01-01 --reason Irrtum", town.db)
    assert streets(town) == ["Musterweg 2", "Eigener Weg", "Musterweg 2"]
    with pytest.raises(NotFoundError):
        town.withdraw_customer_change("K7", "2026-01-01", reason="Irrtum")


def test_a_withdrawal_does_not_lose_what_was_added_since(town):
    town.change_customer("K7", "2026-01-01", {"street": "Fernweg"})
    town.record("contracts", "B", valid_from="2026-01-01", city="Anderswo", on="2026-12-01")
    with pytest.raises(RefusedError):
        town.withdraw_customer_change("K7", "2026-01-01", reason="Irrtum")
    assert streets(town) == ["Fernweg", "Fernweg", "Musterweg 2"]


def test_a_contract_whose_number_was_put_right_is_left_alone(town):
    town.record("contracts", "B", customer="K8", replace=True)
    assert town.change_customer("K7", "2026-01-01", {"street": "Fernweg"}).contracts == ("A",)
    with pytest.raises(NotFoundError):
        town.change_customer("K9", "2026-01-01", {"street": "Fernweg"})
    with pytest.raises(UsageError):
        town.change_customer("K7", "2026-01-01", {"supply_street": "Fernweg"})
