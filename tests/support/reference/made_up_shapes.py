"""Giving a made-up case sizes, terms, seasons, minima, limits and gross prices, all mixed."""

from dataclasses import replace
from decimal import Decimal

from support.reference.basics import DAY

SEASONS = [["05-01", "09-30"], ["10-15", "04-30"], ["01-01", "03-31"]]
SIZES = {"flats": [0, 1, 4], "degrees": [40, 45, Decimal("52.5"), 70]}
HEAT_UNITS = ("ct/kWh", "EUR/kWh", "EUR/MWh")


def with_shapes(dice, case):
    contract = case.contract | dice.some(70, **SIZES)
    changes, sizes = [], {}
    for change in case.changes:
        sizes |= dice.some(50, **SIZES)
        changes.append(change | sizes)
    last = contract.get("end", case.last_day)
    meters = [
        {
            "meter": f"{medium}-{case.name}",
            "medium": medium,
            "first_day": dice.choice([contract["start"], dice.day(contract["start"], last)]),
            "last_read": last,
            "reading": dice.number(0, 9000, 0) if medium == "heat" else dice.number(0, 90, 3),
        }
        for medium in ("heat", "hot_water", "cold_water")
        if dice.chance(50)
    ]
    versions = [shaped_version(dice, version) for version in case.versions]
    return replace(case, contract=contract, changes=changes, further_meters=meters, versions=versions)


def shaped_version(dice, version):
    index = dice.choice(list(version["index"]))
    indexed = {"adjusts": dice.choice([["01-01"], ["04-01", "10-01"]]), "decimals": 3}
    bands = [{"up_to": 45, "base": Decimal("0.7")}, {"up_to": 55, "base": 1}, {"base": Decimal("1.4")}]
    terms = {
        "F": {"tier_by": "degrees", "tier_mode": "band", "tiers": bands},
        "T": {"formula": ("/", index, f"{index}0")} | indexed,
        "CAP": {"base": dice.number(5, 40, 2), "formula": ("*", "CAP0", "T")} | indexed,
    }
    prices = {name: shaped_price(dice, name, price) for name, price in version["price"].items()}
    if dice.chance(50):
        media = dice.choice([["hot_water"], ["hot_water", "cold_water"]])
        only_if = "water_meters" if len(media) > 1 else "hot_water_meters"
        prices["WW"] = {"unit": "EUR/m3", "base": dice.number(1, 15, 2), "media": media, "only_if": only_if}
    version = version | {"size": {"flats": {"default": 2}, "degrees": {"default": 50}}, "term": terms, "price": prices}
    version |= dice.some(30, prices_are=["gross"])
    if dice.chance(30):
        version |= {"day_count": "price_year", "year_starts": dice.choice(["07-01", "10-01", "02-15"])}
    if dice.chance(40):
        limit = {dice.choice(["at_least", "at_most"]): dice.choice(["CAP", dice.number(5, 40, 2)])}
        version["average_price"] = {"of": dice.sample(list(prices), dice.randint(1, len(prices)))} | limit
    return version


def shaped_price(dice, name, price):
    price = price | dice.some(20, season=SEASONS, only_if=["flats", "water_meters"])
    if "first_adjustment" in price:
        price |= dice.some(60, threshold_percent=[1, 5])
    if "formula" in price and dice.chance(30):
        price["formula"] = ("*", price["formula"], "T")
    if dice.chance(30):
        price["formula"] = ("*", price.get("formula", f"{name}0"), dice.choice(["F", "F", "flats", "heat_meters"]))
    if price["unit"] in HEAT_UNITS:
        return shaped_heat_price(dice, price)
    if price["unit"] in ("EUR/a", "EUR/month"):
        return price | dice.some(50, per=["flats", "heat_meters", "water_meters"])
    if price.get("tier_mode") == "zone":
        return price | dice.some(60, zones=["sum"])
    return price | dice.some(15, unit=["EUR/MW/a"])


def shaped_heat_price(dice, price):
    price |= dice.some(25, minimum_kwh=[8000, 40000], minimum_hours=[600, 1500]) | dice.some(15, unit=["EUR/GJ"])
    if "base" in price and dice.chance(60):
        base = price.pop("base")
        tiers = [{"up_to": 10000, "base": base}, {"up_to": 28000, "base": base + 1}, {"base": base + 2}]
        price |= {"tier_by": "consumption_kwh", "tier_mode": dice.choice(["band", "zone"]), "tiers": tiers}
        price |= dice.some(50, tier_period=["year"], tier_proration=["weights"])
    return price


def meter_rows(case):
    """Return the rows that install the further meters, and those of their readings."""
    meters, readings = [], []
    for meter in case.further_meters:
        row = {"contract": case.name, "new_meter": meter["meter"], "new_reading": 0, "medium": meter["medium"]}
        row["unit"] = "kWh" if meter["medium"] == "heat" else "m3"
        meters.append(row if meter["first_day"] == case.contract["start"] else row | {"date": meter["first_day"] - DAY})
        readings.append(
            {"contract": case.name, "meter": meter["meter"], "date": meter["last_read"], "reading": meter["reading"]}
        )
    return meters, readings
