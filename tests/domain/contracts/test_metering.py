from decimal import Decimal

import pytest

from support.sample_contract import STAMP, day, exchange, opened, outcome, reading, recorded, refused, topics
from waermekonto.domain.kernel.errors import NotFoundError, RefusedError


def standing(contract):
    return sorted((each.meter, str(each.day), each.value) for each in contract.readings.known_by())


def test_a_reading_is_recorded_once_and_contradicted_only_by_replacing():
    record = opened().record_readings
    assert outcome(record, [reading("2025-03-31", 2000)]) == recorded("readings-recorded")
    assert outcome(record, [reading("2025-03-31", 2, unit="MWh")]) == recorded()
    assert outcome(record, [reading("2025-03-31", 2100)]) == refused("recording.conflict-with-record")
    assert outcome(record, [reading("2025-03-31", 2100)], replace=True) == recorded("readings-recorded")


@pytest.mark.parametrize(
    ("wrong", "code"),
    [
        (reading("2025-03-31", 200, unit="m3"), "readings.wrong-unit"),
        (reading("2025-03-31", 10000), "readings.too-many-digits"),
        (reading("2024-12-30", 100), "readings.before-start"),
        (reading("2024-12-31", 101), "readings.differs-from-start"),
    ],
)
def test_a_reading_must_fit_its_meter(wrong, code):
    assert outcome(opened(meter_digits=4).record_readings, [wrong]) == refused(code)


def test_a_fall_is_recorded_and_warned_of_once():
    record = opened().record_readings
    assert outcome(record, [reading("2025-03-31", 90)]) == recorded("readings-recorded", warnings=["readings.falling"])
    assert outcome(record, [reading("2025-04-30", 95)]) == recorded("readings-recorded")


def test_a_rollover_is_no_fall():
    contract = opened(meter_digits=4, start_reading=Decimal(9900))
    assert outcome(contract.record_readings, [reading("2025-03-31", 50)]) == recorded("readings-recorded")


def test_an_exchange_records_both_meters_and_the_final_reading():
    contract = opened()
    events = ("meter-recorded", "meter-recorded", "readings-recorded")
    assert outcome(contract.exchange_meter, exchange()) == recorded(*events)
    assert outcome(contract.exchange_meter, exchange()) == recorded()
    assert outcome(contract.record_readings, [reading("2025-07-01", 501)]) == refused("readings.after-removal")


@pytest.mark.parametrize(
    ("change", "code"),
    [
        (exchange(None), "meters.removal-without-date"),
        (exchange("2024-12-30"), "meters.not-there-yet"),
        (exchange("2026-01-01"), "meters.change-after-end"),
        (exchange(start_reading=None), "meters.incomplete"),
        (exchange(number="M1"), "meters.follows-itself"),
        (exchange(unit="m3"), "meters.other-medium"),
    ],
)
def test_a_faulty_exchange_records_nothing(change, code):
    assert outcome(opened(end=day("2025-12-31")).exchange_meter, change) == refused(code)


def test_readings_after_an_exchange_go_to_the_new_meter_and_forbid_a_mere_removal():
    contract = opened()
    outcome(contract.record_readings, [reading("2025-12-31", 300)])
    removal = exchange(number=None, start_reading=None)
    assert outcome(contract.exchange_meter, removal) == refused("meters.read-after-removal")
    assert outcome(contract.exchange_meter, exchange()).warnings == ("meters.readings-moved",)
    assert standing(contract) == [(1, "2025-06-30", 500), (2, "2025-12-31", 300)]


def test_an_exchange_that_is_dated_anew_takes_its_final_reading_along():
    contract = opened()
    outcome(contract.exchange_meter, exchange())
    assert set(outcome(contract.exchange_meter, exchange("2025-05-31")).faults) == {"recording.conflict-with-record"}
    assert outcome(contract.exchange_meter, exchange("2025-05-31"), replace=True).faults == ()
    assert standing(contract) == [(1, "2025-05-31", 500)]


def test_withdrawing_a_meter_lets_the_old_one_go_on():
    contract = opened()
    outcome(contract.exchange_meter, exchange())
    outcome(contract.record_readings, [reading("2025-03-31", 200), reading("2025-12-31", 300, meter=2)])
    assert contract.withdraw_meter("M2", STAMP).slot == 2
    assert topics(contract) == ("withdrawn", "withdrawn", "withdrawn", "meter-recorded")
    assert [(meter.number, meter.last_day) for meter in contract.meters.known_by()] == [("M1", None)]
    assert standing(contract) == [(1, "2025-03-31", 200)]


@pytest.mark.parametrize(("number", "code"), [("M1", "withdrawals.meter-needed"), ("M9", "meters.not-of-contract")])
def test_only_a_later_meter_of_the_contract_can_be_withdrawn(number, code):
    contract = opened()
    with pytest.raises(RefusedError) as raised:
        contract.withdraw_meter(number, STAMP)
    assert (raised.value.code, topics(contract)) == (code, ())


def test_a_withdrawn_reading_is_gone_and_stays_so():
    contract = opened()
    outcome(contract.record_readings, [reading("2025-03-31", 200)])
    assert contract.withdraw_reading(day("2025-03-31"), STAMP).value == 200
    assert topics(contract) == ("withdrawn",)
    again = outcome(contract.record_readings, [reading("2025-03-31", 200)])
    assert again == recorded(warnings=["recording.stays-withdrawn"])
    with pytest.raises(NotFoundError) as raised:
        contract.withdraw_reading(day("2025-03-31"), STAMP)
    assert raised.value.code == "withdrawals.no-reading"


def test_the_reading_at_which_a_successor_starts_cannot_be_withdrawn():
    contract = opened(end=day("2025-06-30"))
    outcome(contract.record_readings, [reading("2025-06-30", 500)])
    with pytest.raises(RefusedError) as raised:
        contract.withdraw_reading(day("2025-06-30"), STAMP, successor="D")
    assert (raised.value.code, topics(contract)) == ("withdrawals.successor-starts-there", ())
