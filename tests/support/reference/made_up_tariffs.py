"""Made-up clause versions with the series they read, and their TOML."""

from datetime import date
from decimal import Decimal
from itertools import pairwise

from support.reference.basics import DAY, month_name, month_of
from support.reference.formulas import written
from support.reference.made_up_series import KINDS, series_rows, stated_means

WINDOWS = [[0, 0], [0, 2], [0, 11], [-2, -2], [-4, -2], [-9, -4], [-12, -1], [-16, -5], [-7, -1]]
ADJUSTS = [["01-01"], ["10-01"], ["04-01", "10-01"], ["01-01", "04-01", "07-01", "10-01"], ["02-15", "12-31"]]
UNITS = {"ct/kWh": 20, "EUR/kWh": 1, "EUR/MWh": 200, "EUR/a": 900, "EUR/month": 50, "EUR/kW/a": 90, "EUR/kW/month": 9}
LIMITS = {"capacity_kw": [15, 30, 60], "flow_m3h": [Decimal("1.5"), 6, 15]}


def make_index(dice, series, first, last, supply_start):
    """Return an index, and the rows of the series it reads."""
    if dice.chance(15):
        return make_calendar_index(dice, series, first, last)
    kind = dice.choice(KINDS)
    index = {"series": series, "months": dice.choice(WINDOWS), "base": dice.choice([100, dice.number(80, 130, 2)])}
    index |= dice.some(50, decimals=[0, 1, 2])
    earliest = month_of(first) - 12
    if dice.chance(12):
        index["anchor"], earliest = "supply_start", month_of(supply_start)
    earliest += index["months"][0]
    if "anchor" not in index and dice.chance(12):
        del index["months"]
        index["period"] = month_name(earliest) + dice.choice(["", f"..{month_name(earliest + 11)}"])
    months = range(earliest // 12 * 12, month_of(last) + 13)
    if kind in ("monthly", "quarterly", "yearly") and dice.chance(70):
        index["base_year"] = 2010
    rows = series_rows(dice, kind, series, index.get("base_year"), months)
    if kind == "monthly" and "months" in index and index["months"][0] < index["months"][1] and dice.chance(40):
        rows += stated_means(dice, series, index.get("base_year"), months, index["months"])
    if "base_year" in index and dice.chance(45):
        starts = sorted({dice.day(first - 200 * DAY, last) for _ in range(dice.choice([1, 1, 2]))})
        for start, base_year in zip(starts, [2015, 2021], strict=False):
            entry = {"from": start, "base_year": base_year}
            entry |= dice.choice([{"base": dice.number(80, 130, 1)}, {"link": dice.number(Decimal("0.7"), 1, 5)}])
            if dice.chance(25):
                series = entry["series"] = f"{series}-NEW"
            rows += series_rows(dice, kind, series, base_year, months)
            if dice.chance(95):
                index.setdefault("rebased", []).append(entry)
            else:
                break
    return index, rows


def make_calendar_index(dice, series, first, last):
    """Return an index over calendar years, perhaps of named days or of one product for each year, and its rows."""
    index = {"series": series, "years": dice.choice([[-1, -1], [-2, -1], [0, 0]]), "base": 100}
    kind = dice.choice(["monthly", "yearly", "daily"])
    if kind == "daily":
        # Made-up series have a quote on one of each month's last two weekdays.
        index["days"] = dice.choice([["02-20", "05-20", "08-20", "11-20"], ["12-24"]])
    years = range(first.year - 1, last.year + 2)
    if dice.chance(50):
        return index, series_rows(dice, kind, series, None, range((years[0] - 2) * 12, years.stop * 12))
    index["series"] = series + "-{year}"
    rows = []
    for year in years:
        rows += series_rows(dice, kind, f"{series}-{year}", None, range((year - 2) * 12, (year + 1) * 12))
    return index, rows


def make_formula(dice, price_id, names):
    factor = dice.choice(["K", dice.number(0, Decimal("0.5"), 2)])
    for name in dice.sample(names, dice.randint(1, len(names))):
        ratio, share = ("/", name, f"{name}0"), dice.number(Decimal("0.1"), Decimal("0.7"), 2)
        if dice.chance(30):
            ratio = (dice.choice(["round", "trunc"]), ratio, Decimal(dice.randint(1, 5)))
        term = dice.choice([("*", share, ratio), ("/", ("*", share, name), f"{name}0")])
        factor = ("-" if dice.chance(10) else "+", factor, term)
    if dice.chance(25):
        factor = (dice.choice(["min", "max"]), factor, dice.number(Decimal("0.5"), Decimal("1.5"), 2))
    if dice.chance(25):
        factor = (dice.choice(["round", "trunc"]), factor, Decimal(dice.randint(2, 4)))
    return "*", f"{price_id}0", factor


def make_price(dice, price_id, units, names, valid_from):
    def base(unit):
        return dice.number(0, UNITS[unit], dice.choice([1, 2, 2, 4]))

    unit = dice.choice(units)
    price = {"unit": unit} | dice.some(40, decimals=[1, 2, 3, 5], gross_decimals=[2, 3, 4])
    if dice.chance(75):
        price |= {"formula": make_formula(dice, price_id, names), "adjusts": dice.choice(ADJUSTS)}
        dates = [date.fromisoformat(f"{valid_from.year + n}-{day}") for n in (0, 1) for day in price["adjusts"]]
        price |= dice.some(30, first_adjustment=[day for day in dates if day >= valid_from])
    if dice.chance(60):
        return price | {"base": base(unit)}
    zones = "/kW/" in unit and dice.chance(60)
    tier_by = "capacity_kw" if zones else dice.choice(list(LIMITS))
    tiers = [{"up_to": limit, "base": base(unit)} for limit in LIMITS[tier_by][: dice.randint(1, 3)]]
    if dice.chance(95):
        tiers.append({"base": base(unit)})
    if "/kW/" in unit and dice.chance(40):
        tiers[0]["unit"] = dice.choice(["EUR/a", "EUR/month"])
    if not zones and dice.chance(15):
        for below, tier in list(pairwise(tiers))[: dice.randint(1, len(tiers))]:
            tier["from"] = below["up_to"] + 1
    return price | {"tier_by": tier_by, "tier_mode": "zone" if zones else "band", "tiers": tiers}


def make_version(dice, name, valid_from, indices):
    version = {"id": name, "valid_from": valid_from} | dice.some(
        60,
        day_count=["actual", "365", "months"],
        weighting=["degree_days", "days", [dice.number(1, 200, 1) for _ in range(12)]],
        vat_change=["split", "period_end"],
        revised_index=["apply", "ignore"],
    )
    version |= dice.some(10, missing_index=["refuse"])
    if version.get("weighting") != "days" and dice.chance(40):
        version["base_load"] = dice.number(0, Decimal("0.6"), 2)
    units = {"AP": list(UNITS)[:3], "GP": list(UNITS)[3:], "XP": list(UNITS)}
    ids = ["AP", "GP", "XP"] if dice.chance(40) else dice.choice([["AP", "GP"], ["AP", "GP"], ["AP"], ["GP", "XP"]])
    prices = {each: make_price(dice, each, units[each], list(indices), valid_from) for each in ids}
    return version | {"constants": {"K": dice.number(0, 1, 3)}, "index": indices, "price": prices}


def make_tariff(dice, name, first, last, supply_start):
    """Return the clause versions, earliest first, and the rows of their series."""
    indices, rows = {}, []
    for letter in "ILG"[: dice.randint(1, 3)]:
        indices[letter], series = make_index(dice, f"{name}-{letter}", first, last, supply_start)
        rows += series
    starts = {dice.day(first - 400 * DAY, first), *(dice.day(first, last) for _ in range(dice.choice([0, 0, 1, 2])))}
    versions = [make_version(dice, name, start, indices) for start in sorted(starts)]
    for version, then in zip(versions, [*sorted(starts)[1:], last + DAY], strict=True):
        if dice.chance(15):
            version["valid_to"] = max(version["valid_from"], then - dice.choice([1, 1, 1, 1, 1, 2]) * DAY)
    return versions, rows


def toml(version):
    return "".join(f"{key} = {inline(value)}\n" for key, value in version.items() if key not in ("id", "valid_from"))


def inline(value):
    if isinstance(value, dict):
        return "{ " + ", ".join(f"{key} = {inline(each)}" for key, each in value.items()) + " }"
    if isinstance(value, list):
        return "[" + ", ".join(inline(each) for each in value) + "]"
    if isinstance(value, tuple):
        return f'"{written(value)}"'
    return f'"{value}"' if isinstance(value, str) else str(value)
