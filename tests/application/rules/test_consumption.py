from decimal import Decimal

import pytest

from support.office import HEAT, quantities

QUARTERLY = HEAT + 'adjusts = ["01-01", "04-01", "07-01", "10-01"]\n'


@pytest.mark.parametrize(
    ("settings", "total", "expected"),
    [
        ("", 3000, [1350, 400, 170, 1080]),
        ('weighting = "days"', 365, [90, 91, 92, 92]),
        ("weighting = [3, 3, 3, 1, 1, 1, 0, 0, 0, 2, 2, 2]", 180, [90, 30, 0, 60]),
        # Half by degree days (4,927.5, 1,460, 620.5, 3,942) and half by days (30 a day).
        ("base_load = 0.5", 21900, [7628, 4190, 3380, 6702]),
    ],
)
def test_heat_is_shared_out_by_day_weights(office, settings, total, expected):
    office.tariff(f"{settings}\n{QUARTERLY}")
    office.contract()
    office.read({"2025-12-31": total})
    assert quantities(office.bill()) == expected


def test_a_reading_on_a_lines_last_day_counts(office):
    office.tariff(QUARTERLY)
    office.contract()
    office.read({"2025-03-31": 1, "2025-12-31": 1651})
    assert quantities(office.bill()) == [1, 400, 170, 1080]


def test_days_without_any_weight_share_their_heat_evenly(office):
    office.tariff(f'weighting = [1, 1, 1, 1, 1, 0, 0, 0, 1, 1, 1, 1]\n{HEAT}adjusts = ["07-01"]')
    office.contract(start="2025-06-01")
    office.read({"2025-07-31": 61})
    assert quantities(office.bill(last="2025-07-31")) == [30, 31]


def test_the_last_days_clause_gives_the_weights(office):
    office.tariff()
    office.tariff(f'weighting = "days"\n{HEAT}', valid_from="2025-04-01")
    office.contract()
    office.read({"2025-12-31": 365})
    assert quantities(office.bill()) == [90, 275]


def test_rounding_never_makes_a_line_negative(office):
    office.tariff(f'{HEAT}adjusts = ["12-31"]')
    office.contract()
    office.read({"2025-12-31": "0.6"})
    assert quantities(office.bill()) == [Decimal("0.6"), 0]


@pytest.mark.parametrize(("unit", "start", "end"), [("MWh", "1.5", "2.5"), ("GJ", "1", "4.6")])
def test_other_meter_units_are_billed_in_kwh(office, unit, start, end):
    office.tariff()
    office.contract(meter_unit=unit, start_reading=start)
    office.read({"2025-12-31": end})
    assert quantities(office.bill()) == [1000]


@pytest.mark.parametrize(
    "moment", ["2025-12-31", "2026-01-01 00:00", "2025-12-31T23:00:00Z", "31.12.2025 24:00", "2025-12-31 08:15"]
)
def test_a_reading_at_midnight_belongs_to_the_day_before(office, moment):
    office.tariff()
    office.contract()
    office.read({moment: 1000})
    closing = office.bill().meters[0].closing
    assert (closing.value, closing.origin) == (1000, "read")


def test_a_missing_reading_is_refused(office):
    office.tariff()
    office.contract()
    office.read({"2025-12-30": 1000})
    assert "no reading on or after 2025-12-31" in office.refusal()


def test_a_register_that_rolls_over_is_refused_with_the_cause(office):
    office.tariff()
    office.contract(start_reading=99990)
    (warning,) = office.read({"2025-12-31": 10}).warnings
    for message in (warning, office.refusal()):
        assert "rows line 1: meter Z-C reads 10 kWh on 2025-12-31, below 99,990 on 2024-12-31" in message


def test_a_fall_between_two_plausible_ends_is_refused_too(office):
    office.tariff()
    office.contract()
    office.read({"2025-03-31": 900, "2025-06-30": 800, "2025-12-31": 2000})
    assert "reads 800 kWh on 2025-06-30" in office.refusal()


class TestAnInterpolatedClosingValue:
    """One reading of 1,000 kWh at the year's end; the first quarter takes 450 by degree days."""

    @pytest.fixture(autouse=True)
    def first_quarter(self, office):
        office.tariff()
        office.contract()
        office.read({"2025-12-31": 1000})
        self.first = office.bill(last="2025-03-31")

    def corrected(self, office):
        return [sum(quantities(invoice)) for invoice in office.correct().invoices]

    def test_is_marked_on_both_bills(self, office):
        ends = (self.first.meters[0].closing, office.bill().meters[0].opening)
        assert [(end.value, end.origin) for end in ends] == [(450, "interpolated")] * 2

    def test_stays_when_another_reading_agrees_with_it(self, office):
        assert office.read({"2025-02-28": 440}).affected_bills == ()
        assert quantities(office.bill()) == [550]
        assert self.corrected(office) == []

    def test_stays_when_the_next_bill_has_other_weights(self, office):
        office.tariff(f'weighting = "days"\n{HEAT}adjusts = ["07-01"]', valid_from="2025-04-01")
        assert quantities(office.bill()) == [182, 368]
        assert self.corrected(office) == []

    @pytest.mark.parametrize(
        ("reading", "moved"),
        [
            ({"2025-03-31": 500}, 50),
            ({"2025-02-28": 660}, 275),  # 660 + 340 × 130/680
            ({"2025-04-30": 265}, -225),  # 265 × 450/530
        ],
    )
    def test_gives_way_in_both_bills_to_a_reading_that_replaces_or_contradicts_it(self, office, reading, moved):
        office.bill()
        assert len(office.read(reading).affected_bills) == 2
        assert self.corrected(office) == [moved, -moved]
        assert self.corrected(office) == []

    def test_falls_with_the_wrong_reading_that_it_rested_on(self, office):
        office.read({"2025-12-31": 10000}, replace=True)
        assert self.corrected(office) == [4050]

    def test_is_not_billed_twice_if_the_next_bill_comes_before_the_correction(self, office):
        office.read({"2025-03-31": 400})
        result = office.settle(year=2025)
        assert quantities(result.invoices[0]) == [600]
        assert "Run `correct` to make them meet" in result.warnings[0]
        assert self.corrected(office) == [-50]
