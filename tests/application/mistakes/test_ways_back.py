"""Taking back a meter's removal and a network's facts."""

import pytest

from support.cli import run
from support.letters import NETWORK, billed_customer, prepare, words
from waermekonto import NotFoundError, RefusedError


@pytest.fixture
def removed(desk):
    """Two meters at ten cents. The second is said to have gone on 30 June, at 400."""
    desk.tariff()
    desk.contract()
    desk.record("meters", new_meter="M2", new_reading=0)
    desk.record("meters", date="2025-06-30", old_meter="M2", old_reading=400)
    desk.record("readings", meter="Z-C", date="2025-12-31", reading=1000)
    return desk


def test_a_meter_goes_on_when_its_removal_is_withdrawn(removed):
    bill = removed.bill()
    assert bill.net == 140
    assert bill.number in run("withdraw meter-removal C M2 --reason Irrtum --on 2026-12-01", removed.db).output
    removed.record("readings", meter="M2", date="2025-12-31", reading=300, on="2026-12-01")
    (correction,) = removed.correct().invoices
    assert correction.net == -10
    assert removed.verify().ok


def test_a_withdrawn_removal_can_be_recorded_again(removed):
    removed.withdraw_meter_removal("C", "M2", reason="Irrtum")
    removed.record("meters", date="2025-06-30", old_meter="M2", old_reading=400, replace=True, on="2026-12-01")
    assert removed.bill().net == 140


def test_only_a_removal_without_a_successor_is_withdrawn(desk):
    desk.tariff()
    desk.contract()
    desk.record("meters", date="2025-06-30", old_reading=400, new_meter="M2", new_reading=0)
    for meter, code in (("Z-C", "withdrawals.meter-exchanged"), ("M2", "withdrawals.meter-not-removed")):
        with pytest.raises(RefusedError) as refused:
            desk.withdraw_meter_removal("C", meter, reason="Irrtum")
        assert refused.value.code == code


def test_a_network_under_a_wrong_id_is_withdrawn(desk):
    prepare(desk)
    bill = billed_customer(desk)
    wrong = desk.file("wrong.toml", NETWORK.replace('id = "N"', 'id = "M"'))
    desk.import_files("network", wrong)
    with pytest.raises(RefusedError):
        desk.document(bill.number)
    run("withdraw network M 2025 --reason Tippfehler --on 2026-12-01", desk.db)
    assert desk.import_files("network", wrong).recorded == 0
    assert "Musternetz" in words(desk.document(bill.number).content)
    with pytest.raises(NotFoundError):
        desk.withdraw_network_year("M", 2025, reason="Tippfehler")
