"""A recorded tariff is edited as text, which must say all that its file said."""

import pytest
from pendulum import Date

from support.office import EXAMPLES
from waermekonto.application.ports.readers import Upload
from waermekonto.infrastructure.readers.tariffs import read_tariffs
from waermekonto.infrastructure.web.console.setup.tariff_text import tariff_text

FILES = {f"{path.parent.name}/{path.name}": path.read_text("utf-8") for path in EXAMPLES.glob("*/*.toml")}
TARIFFS = {name: text for name, text in FILES.items() if "[price." in text}
TARIFFS["rare entries"] = """
id = "T"
valid_from = 2025-01-01
valid_to = 2030-12-31
day_count = "price_year"
year_starts = "10-01"
prices_are = "gross"
weighting = [17, 15, 13, 8, 4, 1, 1, 2, 3, 8, 12, 16]
base_load = 0.2
average_price = { of = ["AP"], at_least = 5, at_most = "H" }
size.WE = { name = "Wohnungen", default = 0 }
index.I = { series = "S", years = [-1, -1], days = ["02-15"], base = 100 }
term.H = { base = 30, unit = "ct/kWh" }
price.AP = { unit = "ct/kWh", base = 10, formula = "AP0 * I / I0", adjusts = ["10-01"], minimum_kwh = 5000 }
price.SP = { unit = "ct/kWh", base = 0, season = ["05-01", "09-30"], vat_rate = 0 }
price.WP = { unit = "EUR/m3", base = 9.5, media = ["hot_water"] }
price.MP = { unit = "EUR/a", base = 12, per = "WE" }
"""


def read(text):
    parsed = read_tariffs([Upload("tariff.toml", text.encode())], Date(2026, 1, 1))
    assert parsed.faults == []
    return parsed.rows[0]


@pytest.mark.parametrize("name", sorted(TARIFFS))
def test_a_version_is_read_back_with_every_decimal(name):
    clause = read(TARIFFS[name])
    assert repr(read(tariff_text(clause))) == repr(clause)
