"""Customers' own transfers, and what a clerk does with them. A bill for 2025 is 1,190.00."""

import pytest

from support.bank import batch_sum, entry, payment, transfer
from support.banking import book, received, two_customers, waiting
from support.cli import run, run_json
from waermekonto import InputError, NotFoundError, UsageError
from waermekonto.domain.contracts.contract import Contract

LATER = "2026-03-31"


@pytest.fixture
def town(desk):
    return two_customers(desk, with_mandates=False)


def bill(town, paid=0):
    if paid:
        town.pay("2025-06-15", paid, "K1")
    town.read({"2025-12-31": 10000}, "K1")
    invoice = town.bill(contract="K1", on="2026-01-15")
    town.record("plans", "K1", first_due="2026-02-15", instalments=11, amount=130, on="2026-01-15")
    return invoice


def account(town):
    statement = town.statement("K1", on=LATER)
    return statement.open, statement.advances


def id_of_payment(town):
    return town._context.store.load(Contract, "K1").payments[1].id


@pytest.mark.parametrize(
    ("amount", "text", "left"),
    [
        (320, "Rechnung WK-000001 und Abschlag Februar", (0, 130)),
        (130, "Abschlag laut Rechnung WK-000001", (190, 130)),
        (130, "K1", (190, 130)),
        (50, "K1", (140, 0)),
        (50, "Abschlag K1", (190, 50)),
        (50, "Rechnung WK-000001 und Abschlag", (190, 0)),
    ],
)
def test_text_and_amount_say_what_a_transfer_pays(town, amount, text, left):
    bill(town, paid=1000)
    book(town, transfer("2026-02-10", amount, text), on=LATER)
    assert account(town) == left


def test_a_standing_order_that_names_a_paid_bill_pays_advances(town):
    bill(town, paid=1000)
    amounts = {"2026-01-20": 190, "2026-02-15": 130, "2026-03-15": 130}
    book(town, *(transfer(day, amount, "Fernwaerme WK-000001") for day, amount in amounts.items()), on=LATER)
    assert (account(town), town.statement("K1", on=LATER).arrears) == ((0, 260), 0)


def test_a_transfer_for_two_contracts_waits_and_is_split(town):
    (both,) = book(town, transfer("2025-02-15", 300, "Abschlag Vertrag K1 und K2")).unmatched
    assert (
        run_json(f"assign {both.id} K1 --amount 100 --claim 2025-03-17 --on {LATER}", town.db)["unmatched"][0]["amount"]
        == "200.00"
    )
    for wrong in ("200.01", "0", "-5", "0.001"):
        with pytest.raises(UsageError):
            town.assign(both.id, "K2", amount=wrong)
    with pytest.raises(NotFoundError):
        town.assign(both.id, "K2", claims=["WK-000009"])
    town.assign(both.id, "K1", amount=50)
    town.assign(both.id, "K2")
    assert (received(town), waiting(town)) == ([150, 150], [])
    run_json(f"unassign {both.id} K1 --reason Irrtum --on 2026-12-01", town.db)
    assert (received(town), waiting(town)) == ([0, 150], [(150, "matching.sent-back")])


def test_a_payment_is_moved_and_stays_there_when_its_file_comes_again(town):
    booking = transfer("2025-02-15", 150, "Abschlag K1")
    book(town, booking)
    run_json(f"assign {id_of_payment(town)} K2 --from K1 --on {LATER}", town.db)
    assert (book(town, booking).recorded, received(town), waiting(town)) == (0, [0, 150], [])
    town.unassign(id_of_payment(town), reason="Irrtum")
    assert (received(town), town.unmatched()[0].reference) == ([0, 0], "Abschlag K1")


def test_a_payment_in_parts_is_withdrawn_whole(town):
    book(town, transfer("2025-02-15", 150, "Abschlag K1"))
    town.withdraw_payment("K1", "2025-02-15", reason="Irrtum")
    assert received(town) == [0, 0]


def test_a_deducted_advance_that_is_moved_is_owed_on_its_bill(town):
    book(town, transfer("2025-02-15", 100, "Abschlag K1"))
    invoice = bill(town)
    town.assign(id_of_payment(town), "K2", from_contract="K1", on="2026-02-01")
    assert (invoice.due, account(town), received(town)[1], waiting(town)) == (1090, (1190, 0), 100, [])
    assert (town.correct(on="2026-02-02").invoices, town.verify().problems) == ((), ())
    assert "Umbuchung" in run("account K1", town.db).stdout
    town.cancel(invoice.number, reason="Probe", on="2026-02-03")
    assert town.bill(contract="K1", on="2026-02-03").due == 1190
    town.assign(id_of_payment(town), "K1", from_contract="K2", on="2026-02-04")
    assert (account(town), received(town)[1]) == ((1090, 0), 0)


def test_a_dismissed_transaction_can_wait_again(town):
    (rent,) = book(town, transfer("2025-02-15", 9, "Miete")).unmatched
    town.withdraw_transaction(rent.id, reason="Miete")
    assert town.unassign(rent.id, reason="Doch Wärme").unmatched == (rent,)


def test_transfers_in_two_kinds_of_file_are_paired_one_to_one(town):
    def shown(reference=None):
        return entry("2025-02-15", payment(50, "Abschlag K1"), reference=reference)

    book(town, shown(), kind="052")
    book(town, shown("A"))
    assert received(town) == [50, 0]
    book(town, shown("B"))
    book(town, shown(), shown(), kind="052")
    assert received(town) == [100, 0]


@pytest.mark.parametrize("step", [1, -1])
def test_a_sum_of_transfers_is_explained_by_its_notification(town, step):
    files = [
        ("053", batch_sum("2025-02-15", 150, count=2)),
        ("054", entry("2025-02-15", payment(100, "K1"), payment(50, "K2"))),
    ]
    for kind, booking in files[::step]:
        book(town, booking, kind=kind)
    assert (received(town), waiting(town)) == ([100, 50], [])


def test_a_negative_row_without_a_kind_is_read_against_what_is_open(town):
    town.pay("2025-06-15", 2000, "K1")
    town.read({"2025-12-31": 10000}, "K1")
    town.bill(contract="K1", on="2026-01-15")
    with pytest.raises(InputError, match=r"refund its credit of 810\.00 or"):
        town.pay("2026-01-20", -900, "K1", on=LATER)
    assert [town.pay("2026-01-20", -810, "K1", on=LATER).recorded for _ in range(2)] == [1, 0]
    town.pay("2026-02-15", 130, "K1", on=LATER)
    town.pay("2026-02-20", -130, "K1", on=LATER)
    assert account(town) == (0, 0)
