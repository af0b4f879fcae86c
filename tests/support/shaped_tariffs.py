"""A made-up tariff that mixes every shape of price, and a contract that meets them all."""

MIXED = """
day_count = "price_year"
year_starts = "07-01"

[size.return_c]
name = "Rücklauftemperatur"
unit = "°C"
default = 50

[size.flats]
name = "Wohnungen"

[index.G]
series = "GAS"
months = [-1, -1]
base = 100
kind = "fuel"

[term.F]
name = "Temperaturfaktor"
tier_by = "return_c"
tier_mode = "band"
tiers = [{ up_to = 45, base = 0.7 }, { up_to = 55, base = 1 }, { base = 1.4 }]

[term.GF]
name = "Gasfaktor"
formula = "0,4 + 0,6 x G / G0"
adjusts = ["01-01"]
decimals = 4

[term.CAP]
name = "Höchstpreis"
unit = "ct/kWh"
base = 14
formula = "CAP0 • GF"
adjusts = ["01-01"]

[price.GP]
name = "Grundpreis"
unit = "€/kW und Jahr"
formula = "GP0 × F"
tier_by = "capacity_kw"
tier_mode = "zone"
zones = "sum"
tiers = [{ up_to = 15, base = 40, unit = "€/Monat" }, { base = 54.46 }]

[price.MP]
name = "Messpreis"
unit = "€/Jahr"
base = 115.85
per = "heat_meters"

[price.WP]
name = "Wohnungspauschale"
unit = "€/Monat"
base = 1.99
per = "flats"
only_if = "flats"

[price.AP]
name = "Arbeitspreis"
unit = "ct/kWh"
formula = "AP0 * GF"
adjusts = ["01-01"]
first_adjustment = 2024-01-01
threshold_percent = 2
minimum_hours = 600
tier_by = "consumption_kwh"
tier_mode = "band"
tier_period = "year"
tiers = [{ up_to = 20000, base = 10 }, { base = 9 }]

[price.SP]
name = "Sommerzuschlag"
unit = "€/GJ"
base = 3.33
season = ["05-01", "09-30"]

[price.AW]
name = "Abwasser"
unit = "€/m³"
base = 3
media = ["hot_water", "cold_water"]
only_if = "water_meters"
vat_rate = 7

[price.BKZ]
name = "Baukostenzuschuss"
unit = "€/kW"
tier_by = "capacity_kw"
tier_mode = "zone"
tiers = [{ up_to = 15, base = 2084.03, unit = "€" }, { base = 104.36 }]

[average_price]
of = ["GP", "AP"]
at_most = "CAP"
"""


def mixed(prices_are):
    """Return what fills an office with two half-yearly bills of 2024, and their corrections."""

    def fill(office, **cells):
        office.tariff(f'prices_are = "{prices_are}"\n{MIXED}')
        office.publish({"2023-12": 110, "2024-12": 111}, "GAS")
        office.contract(start="2024-01-01", capacity_kw=20, flats=3, return_c=44, **cells)
        office.record("meters", new_meter="Z2", new_reading=0, unit="kWh")
        office.record("meters", new_meter="KW", new_reading=0, unit="m3", medium="cold_water")
        for day, heat, second, water in (("2024-06-30", 4000, 1003, "33.3"), ("2024-12-31", 19000, 3001, "70")):
            for meter, reading in (("Z-C", heat), ("Z2", second), ("KW", water)):
                office.record("readings", date=day, meter=meter, reading=reading)
        office.record("conditions", price="AP", discount="2.5")
        office.record("charges", date="2024-02-01", price="BKZ")
        office.record("charges", date="2024-08-01", text="Wartung", amount=40, vat_rate=19)
        office.bill("2024-01-01", "2024-06-30", on="2024-07-10", release=True)
        office.bill("2024-07-01", "2024-12-31", on="2025-01-10", release=True)
        office.record("contracts", valid_from="2024-10-01", return_c=60, on="2025-02-01")
        office.correct(on="2025-02-01", release=True)

    return fill
