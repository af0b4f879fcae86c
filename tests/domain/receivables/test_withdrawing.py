from decimal import Decimal

from support.accounts import Account, day
from waermekonto.domain.receivables.withdrawing import all_orders, reinstate_orders, withdraw_orders
from waermekonto.domain.supply.payments import Refund


def states(account):
    return [order.state for order in all_orders(account.contract)]


def change(action, account, on):
    return len(action(account.contract, all_orders(account.contract), account.stamp(on)))


def test_only_what_is_under_way_is_withdrawn_and_only_once():
    account = Account()
    account.plan("2025-02-17", 2, 100)
    account.pay("2025-02-17", 100, order=account.debit("2025-02-10", 100, "2025-02-17"))
    account.debit("2025-03-10", 100, "2025-03-17")
    assert [change(withdraw_orders, account, "2025-03-20") for _ in range(2)] == [1, 0]
    assert states(account) == ["booked", "withdrawn"]
    assert account.principals("2025-03-20", expecting=True) == {"advance 2025-03-17": 100}


def test_a_reinstated_order_counts_once_on_every_day():
    account = Account()
    account.plan("2025-02-17", 2, 100)
    account.debit("2025-02-10", 100, "2025-02-17")
    account.note(Refund, "2025-02-10", amount=Decimal(5), end_to_end_id="R", batch=2, paid_on=day("2025-02-11"))
    for _ in range(2):
        assert change(withdraw_orders, account, "2025-02-12") == 2
        assert change(reinstate_orders, account, "2025-02-14") == 2
    assert states(account) == ["sent", "sent"]
    for on in ("2025-02-11", "2025-02-13", "2025-02-20"):
        assert [order.state for order in account.ledger(on).orders] == ["sent", "sent"]
