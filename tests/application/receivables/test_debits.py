import re
from concurrent.futures import ThreadPoolExecutor

import pytest

from support.letters import MANDATE, SUPPLIER, billed_customer, prepare
from waermekonto import RefusedError


def collected(office, until, on, **options):
    batch = office.collect_debits(until=until, on=on, **options)
    return [(debit.invoice, str(debit.collected_on), str(debit.amount)) for debit in batch.debits]


@pytest.fixture
def owing(office):
    """100.00 are due on the 15th of each month from February, and 95.20 on 2026-01-29.

    That bill is of Saturday the 10th, counts as received on Thursday the 15th, and is due two weeks later.
    """
    prepare(office)
    billed_customer(office, **MANDATE)
    billed_customer(office, "no mandate")
    office.record("plans", first_due="2026-02-15", instalments=11, amount=100)
    return office


def test_what_is_due_is_collected_once_on_a_working_day(owing):
    due = [(None, "2026-02-16", "100.00"), ("WK-000001", "2026-01-29", "95.20")]
    assert collected(owing, "2026-01-28", "2026-01-20") == []
    assert collected(owing, "2026-02-28", "2026-01-20", dry_run=True) == due
    assert collected(owing, "2026-02-28", "2026-01-20") == due
    assert collected(owing, "2026-02-28", "2026-01-21") == []
    assert collected(owing, "2026-03-31", "2026-03-01") == [(None, "2026-03-16", "100.00")]
    assert re.findall(rb"<CtrlSum>(.*?)<", owing.debit_file(1))[0] == b"195.20"
    assert owing.verify().problems == ()


def test_what_was_paid_by_hand_is_not_collected(owing):
    owing.pay("2026-01-15", 90, kind="bill")
    owing.pay("2026-02-01", 100, kind="advance")
    assert collected(owing, "2026-02-28", "2026-02-02") == [("WK-000001", "2026-02-03", "5.20")]


def test_a_cancelled_bill_and_a_revoked_mandate_are_not_collected(owing):
    owing.cancel("WK-000001", reason="Probe", on="2026-01-12")
    assert collected(owing, "2026-01-31", "2026-01-20") == []
    owing.record("contracts", direct_debit="no", on="2026-01-25")
    assert collected(owing, "2026-12-31", "2026-02-01") == []


def test_a_bill_that_replaces_a_collected_one_is_not_collected_again(owing):
    assert len(collected(owing, "2026-01-31", "2026-01-20")) == 1
    owing.cancel("WK-000001", reason="Probe", on="2026-01-21")
    owing.bill(on="2026-01-21")
    assert collected(owing, "2026-02-14", "2026-01-22") == []


def test_clerks_who_collect_at_once_get_one_batch(owing):
    with ThreadPoolExecutor(4) as pool:
        batches = list(pool.map(lambda _: collected(owing, "2026-02-28", "2026-01-20"), range(4)))
    assert sorted(map(len, batches)) == [0, 0, 0, 2]


def test_debits_need_a_creditor_id(desk):
    prepare(desk, supplier=SUPPLIER.replace("creditor_id", "# "))
    with pytest.raises(RefusedError, match="no creditor_id"):
        desk.collect_debits(until="2026-01-31")
