import pytest

from support.office import HEAT, quantities


@pytest.mark.parametrize(
    "moment", ["2025-12-31", "2026-01-01 00:00", "2025-12-31T23:00:00Z", "31.12.2025 24:00", "2025-12-31 08:15"]
)
def test_a_reading_at_midnight_belongs_to_the_day_before(office, moment):
    office.tariff()
    office.contract()
    office.read({moment: 1000})
    closing = office.bill().meters[0].closing
    assert (closing.value, closing.origin) == (1000, "read")


def test_a_register_that_rolls_over_is_refused_with_the_cause(office):
    office.tariff()
    office.contract(start_reading=99990)
    (warning,) = office.read({"2025-12-31": 10}).warnings
    for message in (warning, office.refusal()):
        assert "rows line 1: meter Z-C reads 10 kWh on 2025-12-31, below 99,990 on 2024-12-31" in message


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
        assert "Run `correct()` to make them meet" in result.warnings[0]
        assert self.corrected(office) == [-50]
