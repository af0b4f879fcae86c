"""Debits and write-offs of a bill that has come to be owed more than at first. 10,000 kWh are 1,190.00."""

import pytest

from support.debiting import bill_2025, payer, supplier


@pytest.fixture
def paying(desk):
    supplier(desk)
    payer(desk, instalments=0)
    return desk


def test_a_write_off_closes_what_a_refund_has_reopened(paying):
    number = bill_2025(paying, 10000).number
    paying.pay("2026-01-20", 1000, kind="bill")
    paying.pay("2026-01-22", -300, kind="bill")
    assert paying.write_off(number, reason="Beispiel", on="2026-03-02").total == 490
    assert paying.statement("C", on="2026-03-02").open == 0
    assert not paying.collect_debits(until="2026-03-31", on="2026-03-03").debits


def test_what_is_owed_beside_a_write_off_is_collected_once(paying):
    number = bill_2025(paying, 10000).number
    paying.write_off(number, reason="Beispiel", on="2026-03-02")
    paying.pay("2026-03-05", -300, kind="bill")
    assert [paying.collect_debits(until="2026-03-31", on="2026-03-10").total for _ in range(2)] == [300, 0]
