"""A payment from the bank that was withdrawn by mistake."""

import pytest

from support.bank import batch_sum, entry, payment, transfer
from support.banking import book, debited, received, two_customers, waiting
from waermekonto import NotFoundError
from waermekonto.domain.contracts.contract import Contract

DAY = "2025-02-17"


def withdrawn(town):
    key = town._context.store.load(Contract, "K1").payments[1].id
    town.withdraw_payment("K1", key, reason="Irrtum")
    return key


def test_a_transfer_comes_back_once_by_the_waiting_list(desk):
    town = two_customers(desk, with_mandates=False)
    book(town, transfer(DAY, 100, "Abschlag Vertrag K1"))
    key = withdrawn(town)
    town.unassign(key, reason="doch richtig")
    assert waiting(town) == [(100, "matching.sent-back")]
    with pytest.raises(NotFoundError):
        town.unassign(key, reason="noch einmal")
    town.assign(key, "K1", claims=["K1:2025-02-17"])
    assert (received(town), waiting(town)) == ([100, 0], [])


@pytest.mark.parametrize("as_sum", [False, True])
def test_the_booking_of_a_debit_books_it_again(desk, as_sum):
    town = two_customers(desk)
    sent = debited(town)
    singly = [entry(DAY, payment(100, end_to_end_id=each)) for each in sent.ids]
    book(town, *([batch_sum(DAY, 200, count=2, block=sent.blocks[0])] if as_sum else singly))
    key = withdrawn(town)
    town.unassign(key, "K1", reason="doch richtig")
    assert waiting(town) == [(100, "matching.sent-back")]
    town.assign(key, "K1")
    assert (received(town), waiting(town)) == ([100, 100], [])
    assert [order.state for order in town.batches(1).orders] == ["booked", "booked"]
