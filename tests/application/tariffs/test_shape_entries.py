"""Reading the keys that shape a price, and units and signs as sheets print them."""

from fractions import Fraction

import pytest

from support.office import HEAT, faults
from waermekonto.domain.kernel.units import UNITS
from waermekonto.domain.tariffs.formula import parse_formula
from waermekonto.infrastructure.readers.price_units import price_unit

FLAT = '[price.GP]\nunit = "EUR/a"\nbase = 1\n'
ZONED = '[term.Z]\ntier_by = "capacity_kw"\ntier_mode = "zone"\ntiers = [{ base = 1 }]\n'


@pytest.mark.parametrize(
    ("unit", "printed"),
    [
        ("EUR/kW/a", ["€/kW/Jahr", "€ pro kW und Jahr", "€/(kW·a)", "€/kWa", "Euro/kW p.a.", "€/a/kW", "€/kW*a"]),
        ("ct/kWh", ["Cent/kWh", "ct je kWh", "Ct./kWh"]),
        ("EUR/month", ["€/Monat", "€ mtl.", "EUR / Mon."]),
        ("EUR/m2/a", ["€/m² und Jahr", "€/qm/a", "€/m²a"]),
        ("EUR/(l/h)/a", ["€ je l/h und Jahr"]),
        ("EUR/kW", ["€/kW", "€ je kW einmalig"]),
    ],
)
def test_a_unit_is_read_as_printed(unit, printed):
    assert set(map(price_unit, printed)) == {unit}


def test_each_unit_is_read_as_itself():
    assert list(map(price_unit, UNITS)) == list(UNITS)


@pytest.mark.parametrize("unit", ["ct/kW", "€/kW/Tag", "ct/MWh", "€/kWh/a", "kWh/€", "€/m³/h"])
def test_an_unknown_unit_gets_no_hint_at_another_quantity(desk, unit):
    (fault,) = faults(desk.tariff, HEAT.replace("EUR/kWh", unit))
    assert "is not allowed" in fault
    assert "Did you mean" not in fault


def test_a_price_per_kw_without_a_time_is_pointed_out_as_one_off(desk):
    (warning,) = desk.tariff('price.LP = { unit = "€/kW", base = 38.51 }').warnings
    assert "EUR/kW/a" in warning


@pytest.mark.parametrize(
    ("formula", "value"), [("2 x x", 6), ("x x (1+x)", 12), ("0,5x(x+1) • 2", 4), ("x + x X 2", 9)]
)
def test_an_x_after_an_operand_multiplies(formula, value):
    assert parse_formula(formula).evaluate({"x": Fraction(3)})[0] == value


@pytest.mark.parametrize(
    ("body", "words"),
    [
        (FLAT + 'per = "flats"', "declare it as [size.flats]"),
        (FLAT + 'only_if = "consumption_kwh"', "is no size"),
        (HEAT + 'per = "heat_meters"', "counts something already"),
        (FLAT + 'zones = "sum"', "only zones"),
        (FLAT + 'season = ["05-01"]', "first and the last day"),
        (FLAT + 'media = ["cold_water"]', "only a price in EUR/m3"),
        (FLAT + "minimum_kwh = 1", "only a price of heat"),
        (FLAT + 'tier_period = "year"', "only tiers by consumption"),
        (FLAT + "threshold_percent = 2", "first_adjustment"),
        ('year_starts = "07-01"\n' + FLAT, "price_year"),
        (FLAT + 'formula = "Z"\n' + ZONED, "no single value"),
        (FLAT + 'formula = "A"\n[term.A]\nformula = "GP"', "rests on itself"),
        (FLAT + 'formula = "A"\n[term.A]\nbase = 1\nformula = "A0"\nadjusts = ["01-01"]', "needs the days"),
        (FLAT + "[term.GP]\nbase = 1", "means two things"),
        (FLAT + "[size.GP]", "means two things"),
        (FLAT + "[size.start]", "column of the contracts"),
        (HEAT + '[average_price]\nof = ["AP"]', "needs a limit"),
        (HEAT + '[average_price]\nof = ["XY"]\nat_most = 9', "recurring prices"),
        (HEAT + '[average_price]\nof = ["AP"]\nat_most = "9,8"', "is no term"),
        (HEAT + '[average_price]\nof = ["AP"]\nat_most = 8\nat_least = 9', "below at_least"),
    ],
)
def test_a_key_that_makes_no_sense_is_refused(desk, body, words):
    assert words in faults(desk.tariff, body)[0]
