from decimal import Decimal

import pytest

from support.sample_contract import OPENING, PLACE, STAMP, agreement, day, opened, outcome, reading, recorded, refused
from waermekonto.domain.contracts.contract import Contract
from waermekonto.domain.contracts.customer import Customer
from waermekonto.domain.contracts.handover import handover_doubts, taking_over
from waermekonto.domain.kernel.errors import RefusedError
from waermekonto.domain.kernel.recording import Recording


def test_opening_records_supply_terms_and_meter_once():
    contract = Contract.replayed("C")
    assert outcome(contract.agree, agreement(**OPENING)) == recorded("supply-agreed", "terms-agreed", "meter-recorded")
    assert outcome(contract.agree, agreement(**OPENING)) == recorded()


@pytest.mark.parametrize(
    ("change", "code"),
    [
        ({"meter": None}, "contracts.incomplete"),
        ({"valid_from": "2025-02-01"}, "contracts.change-before-opening"),
        ({"end": day("2024-12-31")}, "contracts.end-before-start"),
        ({"supply_start": day("2025-01-02")}, "contracts.supply-after-start"),
    ],
)
def test_a_faulty_opening_records_nothing(change, code):
    assert outcome(Contract.replayed("C").agree, agreement(**OPENING | change)) == refused(code)


def test_other_terms_need_a_day_of_their_own_or_must_replace():
    contract = opened()
    assert outcome(contract.agree, agreement(tariff="U")) == refused("recording.conflict-with-record")
    assert outcome(contract.agree, agreement("2025-07-01", tariff="U")) == recorded("terms-agreed")
    assert outcome(contract.agree, agreement(tariff="V"), replace=True) == recorded("terms-agreed")
    assert [terms.tariff for terms in contract.terms.known_by()] == ["U", "V"]


def test_a_conflict_holds_each_difference_as_data():
    recording = Recording(STAMP)
    opened(capacity_kw=Decimal(10)).agree(agreement(capacity_kw=Decimal("12.5")), recording)
    (fault,) = recording.faults
    (difference,) = fault.values["conflict"].values["differences"]
    assert {name: value.values for name, value in difference.values.items()} == {
        "label": {"name": "capacity_kw"},
        "here": {"figure": "12.5"},
        "before": {"figure": "10"},
    }


def test_only_a_replacing_agreement_clears_what_it_leaves_empty():
    contract = opened(capacity_kw=Decimal(10))
    assert outcome(contract.agree, agreement(capacity_kw=None)) == recorded()
    assert outcome(contract.agree, agreement(capacity_kw=None, tariff=None), replace=True) == recorded("terms-agreed")
    assert contract.terms.current()[None].said == {"tariff": "T"}


def test_a_change_before_the_start_is_pointed_out():
    assert outcome(opened().agree, agreement("2024-06-01", tariff="U")) == recorded(
        "terms-agreed", warnings=["contracts.change-before-start"]
    )


def test_a_dated_agreement_on_another_meter_exchanges_it_on_the_day_before():
    contract = opened()
    outcome(contract.agree, agreement("2025-07-01", meter="M2", start_reading=Decimal(0)))
    assert [(meter.number, meter.first_day, meter.last_day) for meter in contract.meters.known_by()] == [
        ("M1", None, day("2025-06-30")),
        ("M2", day("2025-07-01"), None),
    ]


def test_the_addressee_is_recorded_for_the_customer():
    customer = Customer.replayed("C")
    start = day("2025-01-01")
    assert outcome(customer.address, agreement(name="Musterkunde"), None) == recorded("addressee-recorded")
    assert outcome(customer.address, agreement(name="Anders"), start) == refused("recording.conflict-with-record")
    assert outcome(customer.address, agreement("2025-07-01", tariff="U"), start) == recorded()


def test_a_move_out_ends_the_contract_on_one_day():
    contract = opened()
    assert outcome(contract.move_out, day("2024-12-31"), PLACE) == refused("contracts.end-before-start")
    assert outcome(contract.move_out, day("2025-06-30"), PLACE) == recorded("moved-out")
    assert outcome(contract.move_out, day("2025-05-31"), PLACE) == refused("recording.conflict-with-record")
    assert outcome(contract.move_out, day("2025-05-31"), PLACE, replace=True) == recorded("supply-agreed")


@pytest.fixture
def ended():
    contract = opened(end=day("2025-06-30"), capacity_kw=Decimal(10))
    outcome(contract.record_readings, [reading("2025-06-30", 500)])
    return contract


def test_a_successor_takes_over_terms_meter_and_last_reading(ended):
    completed, further_meters = taking_over(agreement(contract="D", follows="C"), ended)
    assert further_meters == []
    assert completed.particulars == {
        "follows": "C",
        "start": day("2025-07-01"),
        "tariff": "T",
        "capacity_kw": 10,
        "meter": "M1",
        "start_reading": 500,
        "meter_unit": "kWh",
        "meter_digits": None,
    }


@pytest.mark.parametrize(
    ("end", "start", "code"),
    [
        (None, None, "contracts.predecessor-without-end"),
        (day("2025-06-30"), day("2025-06-30"), "contracts.predecessor-still-runs"),
        (day("2025-06-30"), None, "contracts.no-start-value"),
    ],
)
def test_a_successor_needs_an_end_and_a_value_to_start_at(end, start, code):
    with pytest.raises(RefusedError) as raised:
        taking_over(agreement(contract="D", follows="C", start=start), opened(end=end))
    assert raised.value.code == code


def test_only_a_successor_moves_its_start_to_the_last_reading(ended):
    successor = opened("D", start=day("2025-07-01"), follows="C")
    assert outcome(successor.follow_readings, ended) == recorded("meter-recorded", warnings=["contracts.start-moved"])
    assert successor.meters.current()[1].start_reading == 500
    other = opened("E", start=day("2025-07-01"))
    assert outcome(other.follow_readings, ended) == recorded(warnings=["contracts.start-differs"])


def test_a_gap_and_a_lost_meter_are_doubted(ended):
    doubts = handover_doubts(ended, opened("D", start=day("2025-08-01"), meter="M9"))
    assert [doubt.code for doubt in doubts] == ["contracts.gap", "contracts.meter-not-taken-over"]
