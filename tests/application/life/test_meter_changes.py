from decimal import Decimal

import pytest

from support.cli import run, run_json
from support.office import HEAT, faults, quantities

QUARTERLY = HEAT + 'adjusts = ["01-01", "04-01", "07-01", "10-01"]\n'
EXCHANGE = {"date": "2025-06-30", "old_reading": 9400, "new_meter": "NEU", "new_reading": 5}


@pytest.fixture
def ready(audited):
    audited.tariff()
    audited.contract(start_reading=9000)
    return audited


def meters(invoice):
    return [(meter.meter, meter.opening.value, meter.closing.value, meter.used) for meter in invoice.meters]


def test_an_exchange_adds_up_both_meters(ready):
    command = "meter C --date 2025-06-30 --old-reading 9400 --new-meter NEU --new-reading 5 --on 2025-07-01"
    assert [run_json(command, ready.db)["recorded"] for _ in range(2)] == [1, 0]
    ready.read({"2025-12-31": 105})
    bill = ready.bill()
    assert (quantities(bill), meters(bill)) == ([500], [("Z-C", 9000, 9400, 400), ("NEU", 5, 105, 100)])


def test_a_dated_contract_row_with_a_new_meter_is_an_exchange(ready):
    for _ in range(2):
        ready.contract(meter="NEU", start_reading=5, valid_from="2025-07-01")
    ready.table("readings", "meter,date,reading\nNEU,2025-12-31,105")
    assert "Meter Z-C has no reading on or after 2025-06-30" in ready.refusal()
    ready.table("readings", "meter,date,reading\nZ-C,2025-06-30,9400")
    assert quantities(ready.bill()) == [500]


def test_readings_that_came_before_the_exchange_was_known_move_to_the_new_meter(ready):
    assert "Record a meter exchange" in ready.read({"2025-12-31": 105}).warnings[0]
    (warning,) = ready.record("meters", **EXCHANGE).warnings
    assert "now count for meter NEU" in warning
    assert (ready.read({"2025-12-31": 105}).unchanged, quantities(ready.bill())) == (1, [500])


def test_a_late_exchange_corrects_the_bill(ready):
    ready.read({"2025-12-31": 9500})
    bill = ready.bill()
    assert ready.record("meters", **EXCHANGE).affected_bills == (bill.number,)
    assert [sum(quantities(invoice)) for invoice in ready.correct().invoices] == [9395]


def test_a_wrong_exchange_is_put_right_with_replace(ready):
    ready.record("meters", **EXCHANGE)
    ready.read({"2025-12-31": 105})
    right = EXCHANGE | {"new_meter": "NEU2", "new_reading": 15}
    assert "replace=True" in faults(ready.record, "meters", **right)[0]
    ready.record("meters", **right, replace=True)
    assert meters(ready.bill())[1] == ("NEU2", 15, 105, 90)


@pytest.mark.parametrize(
    ("cells", "words"),
    [
        ({"date": None}, "has no date"),
        ({"date": "2024-06-30"}, "was not there yet"),
        ({"old_meter": "X"}, "has meter Z-C, not X"),
        ({"new_reading": None}, "needs its number and its start reading"),
        ({"new_meter": "Z-C"}, "cannot follow itself"),
        ({"unit": "m3"}, "cannot be exchanged"),
    ],
)
def test_a_faulty_exchange_is_refused(ready, cells, words):
    (fault,) = faults(ready.record, "meters", **EXCHANGE | cells)
    assert words in fault


@pytest.mark.parametrize("day", ["2025-06-20", "2025-07-10"])
def test_a_misdated_exchange_takes_its_reading_along(ready, day):
    ready.record("meters", **EXCHANGE)
    ready.read({"2025-12-31": 105})
    assert ready.record("meters", **EXCHANGE | {"date": day}, replace=True).warnings == ()
    bill = ready.bill()
    assert (bill.kwh, str(bill.meters[0].closing.day)) == (500, day)


def test_an_exchange_that_never_took_place_can_be_withdrawn(ready):
    ready.record("meters", **EXCHANGE)
    ready.read({"2025-12-31": 105})
    bill = ready.bill()
    assert run_json("withdraw meter C NEU --reason Irrtum --on 2026-12-01", ready.db)["affected_bills"] == [bill.number]
    ready.read({"2025-12-31": 9700})
    assert [sum(quantities(invoice)) for invoice in ready.correct().invoices] == [200]


def test_days_without_a_meter_are_refused(ready):
    ready.record("meters", date="2025-06-30", old_reading=9400)
    assert "no heat meter from 2025-07-01 to 2025-12-31" in ready.refusal()
    assert "was removed on 2025-06-30" in faults(ready.read, {"2025-12-31": 1})[0]


def test_several_meters_in_different_units_are_summed(ready):
    ready.record("meters", new_meter="M", new_reading="0.5", unit="MWh")
    ready.record("meters", date="2025-03-31", new_meter="G", new_reading=0, unit="GJ")
    assert "Name the meter" in faults(ready.read, {"2025-12-31": 1})[0]
    ready.table("readings", "meter,date,reading\nZ-C,2025-12-31,9001\nM,2025-12-31,0.52\nG,2025-12-31,1.08")
    assert quantities(ready.bill()) == [321]


def test_a_register_with_known_digits_rolls_over(audited):
    audited.tariff()
    audited.contract(start_reading=99990, meter_digits=5)
    assert audited.read({"2025-12-31": 10}).warnings == ()
    assert meters(audited.bill()) == [("Z-C", 99990, 10, 20)]


def test_bills_meet_across_a_rollover(audited):
    audited.tariff(QUARTERLY)
    audited.contract(start_reading=98500, meter_digits=5, cycle="quarterly")
    audited.read({"2025-12-31": 1500})
    bills = audited.settle(due=True, on="2026-01-01").invoices
    assert [(bill.meters[0].closing.value, bill.kwh) for bill in bills] == [
        (99850, 1350),
        (250, 400),
        (420, 170),
        (1500, 1080),
    ]
    assert audited.correct().invoices == ()


def test_a_slip_in_a_reading_is_no_rollover(audited):
    audited.tariff()
    audited.contract(start_reading=9400, meter_digits=5)
    audited.read({"2025-12-31": 9120})
    assert "reads 9,120 kWh on 2025-12-31, below 9,400" in audited.refusal()
    assert "does not fit the 5 digits" in faults(audited.read, {"2026-01-31": 100000})[0]


def test_a_meter_number_is_found_without_its_leading_zeros(audited):
    audited.tariff()
    for name, number in (("C", "004711"), ("D", "07"), ("E", "7")):
        audited.contract(name, meter=number)
    audited.table("readings", "meter,date,reading\n4711,2025-12-31,1\n07,2025-12-31,2\n7,2025-12-31,3")
    assert [(i.meters[0].meter, i.kwh) for i in audited.settle(year=2025).invoices] == [
        ("004711", 1),
        ("07", 2),
        ("7", 3),
    ]


class TestEstimates:
    """2024 took 3,000 kWh, and nobody read the meter in 2025."""

    @pytest.fixture(autouse=True)
    def last_year(self, audited):
        audited.tariff(QUARTERLY)
        audited.contract(start="2023-01-01")
        audited.read({"2023-12-31": 9000, "2024-12-31": 12000})
        self.office = audited

    def corrected(self):
        return [sum(quantities(invoice)) for invoice in self.office.correct().invoices]

    def test_last_years_use_is_carried_forward_by_degree_days_on_request(self):
        assert "estimate=True" in self.office.refusal(last="2025-06-30")
        bill = self.office.bill(last="2025-06-30", estimate=True)
        assert (quantities(bill), bill.estimated, bill.meters[0].closing.origin) == ([1350, 400], True, "estimated")
        assert "13.750 kWh (geschätzt)" in run(f"show {bill.number}", self.office.db).stdout
        assert self.corrected() == []

    def test_the_twelve_months_end_with_the_last_reading(self):
        self.office.read({"2025-03-31": 14350})
        # 1,650 of 2024 fall after March, and 2,350 came since.
        assert quantities(self.office.bill(estimate=True)) == [2350, 533, 227, 1440]

    def test_the_next_bill_makes_it_good(self):
        self.office.bill(last="2025-03-31", estimate=True)
        assert self.office.read({"2025-12-31": 13900}).affected_bills == ()
        bill = self.office.bill()
        assert (bill.kwh, bill.meters[0].opening.origin, bill.estimated, self.corrected()) == (
            550,
            "estimated",
            False,
            [],
        )

    @pytest.mark.parametrize(("reading", "moved"), [({"2025-03-31": 13000}, -350), ({"2025-12-31": 13000}, -900)])
    def test_a_reading_for_its_day_or_against_it_corrects_the_bill(self, reading, moved):
        self.office.bill(last="2025-03-31", estimate=True)
        self.office.read(reading)
        assert (self.corrected(), self.corrected()) == ([moved], [])

    def test_an_earlier_reading_above_it_leads_to_a_new_estimate(self):
        self.office.bill(last="2025-03-31", estimate=True)
        self.office.read({"2025-02-28": 13960})
        # Since 2024-02-28: 2,056 + 1,960 kWh on 1,000 + 150/29 per mille. March has 130 per mille.
        assert self.corrected() == [13960 + 519 - 13350]

    def test_a_new_meter_is_estimated_from_the_old_one(self):
        self.office.record("meters", date="2024-12-31", old_reading=12000, new_meter="NEU", new_reading=99000, digits=5)
        assert meters(self.office.bill(estimate=True)) == [("NEU", 99000, 2000, 3000)]

    def test_without_any_history_there_is_no_estimate(self):
        self.office.contract("D")
        assert "no earlier consumption" in self.office.refusal(contract="D", estimate=True)

    def test_the_third_estimate_in_a_row_is_held(self):
        results = [self.office.settle(quarter=f"2025-Q{n}", estimate=True) for n in (1, 2, 3)]
        assert [[invoice.kwh for invoice in result.invoices] for result in results] == [[1350], [Decimal(400)], []]
        assert results[2].held[0].reason == "The meter is estimated 3 times in a row."
