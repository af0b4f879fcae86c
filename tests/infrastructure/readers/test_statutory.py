import csv
from collections import defaultdict
from decimal import Decimal
from pathlib import Path

import pytest

from waermekonto.domain.indices.periods import PeriodKind, parse_period

FILE = Path(__file__).parents[3] / "examples/statutory/index.csv"
ROWS = list(csv.DictReader(FILE.read_text(encoding="utf-8").splitlines()))


def test_every_series_is_in_force_without_gaps_and_ends_on_a_last_day():
    series = defaultdict(list)
    for row in (row for row in ROWS if not row["series"].startswith("CO2KOSTAUFG")):
        series[row["series"]].append(parse_period(row["period"]))
    assert len(series) == 6
    for periods in series.values():
        assert {period.kind for period in periods} == {PeriodKind.IN_FORCE}
        assert [period.first for period in periods] == sorted({period.first for period in periods})
        assert [period.last is None for period in periods] == [True] * (len(periods) - 1) + [False]


def test_every_value_has_a_source_that_owns_up_to_an_assumed_publication_day():
    for row in ROWS:
        assert row["source"].startswith(("§", "second-hand: ", "Trading Hub Europe", "Deutsche Emissionshandelsstelle"))
        first_day = f"{row['period']}-01-01"[:10]
        assert (row["published_on"] == first_day) == ("not known, first day in force used" in row["source"])


@pytest.mark.parametrize(
    ("series", "values"),
    [
        ("BGB-247", "-0.83" + " -0.88" * 13 + " 1.62 3.12 3.62 3.37 2.27 1.27 1.27 1.52"),
        ("BEHG", "25 30 30 45 55"),
        ("CO2KOSTAUFG", "30 45 55 60"),
        ("CO2KOSTAUFG-ETS", "80.40 83.68 65.01 73.86"),
        ("THE-GASSPEICHER", "0.59 0.59 1.45 1.86 2.50 2.99 2.89 0"),
        ("THE-BILANZIERUNG-RLM", "0 3.90 0 0 0"),
        ("THE-BILANZIERUNG-SLP", "0 5.70 0 0 0"),
        ("THE-KONVERTIERUNG", "0 0.38 0 0 0.18"),
    ],
)
def test_the_values_are_those_published(series, values):
    assert [Decimal(row["value"]) for row in ROWS if row["series"] == series] == list(map(Decimal, values.split()))
