"""The meter at the end of a day, in kWh, and what all meters used."""

from collections import Counter
from fractions import Fraction

from support.reference.basics import DAY, RefusedError, days, month_length, rounded, year_length

DEGREE_DAYS = [170, 150, 130, 80, 40, Fraction(40, 3), Fraction(40, 3), Fraction(40, 3), 30, 80, 120, 160]


def weight(version, day):
    weighting = version.get("weighting", "degree_days")
    if weighting == "days":
        return Fraction(1)
    table = DEGREE_DAYS if weighting == "degree_days" else weighting
    share = Fraction(table[day.month - 1]) / Fraction(sum(table))
    base_load = Fraction(version.get("base_load", 0))
    return (1 - base_load) * share / month_length(day) + base_load / year_length(day)


def weight_of_days(version, first, last):
    days_by_month = Counter(day.replace(day=1) for day in days(first, last))
    return sum(count * weight(version, month) for month, count in days_by_month.items())


def meter_at(case, version, day):
    factor = 1000 if case.contract["meter_unit"] == "MWh" else 1
    values = {row["date"]: Fraction(row["reading"]) * factor for row in case.readings}
    values[case.contract["start"] - DAY] = Fraction(case.contract["start_reading"]) * factor
    if day in values:
        return values[day]
    if day > max(values):
        raise RefusedError("no closing reading")
    before = max(read for read in values if read < day)
    after = min(read for read in values if read > day)
    part, whole = weight_of_days(version, before + DAY, day), weight_of_days(version, before + DAY, after)
    return min(values[after], values[before] + rounded((values[after] - values[before]) * part / whole, 0))


def further_meter_at(meter, version, day):
    """Return the value of a meter that starts at 0 and is read once."""
    if day < meter["first_day"]:
        return 0
    version, places = (version, 0) if meter["medium"] == "heat" else ({"weighting": "days"}, 3)
    part, whole = (weight_of_days(version, meter["first_day"], last) for last in (day, meter["last_read"]))
    return rounded(Fraction(meter["reading"]) * part / whole, places)


def used(case, version, media, first, last):
    total = meter_at(case, version, last) - meter_at(case, version, first - DAY) if "heat" in media else 0
    for meter in case.further_meters:
        if meter["medium"] in media:
            total += further_meter_at(meter, version, last) - further_meter_at(meter, version, first - DAY)
    return total


def years_in(version, first, last):
    """Count the whole years from a day, and the rest by its weight in the twelve months that it begins."""

    def anniversary(years):
        month = first.replace(year=first.year + years, day=1)
        return month.replace(day=min(first.day, month_length(month)))

    whole = 0
    while anniversary(whole + 1) <= last + DAY:
        whole += 1
    start = anniversary(whole)
    return whole + weight_of_days(version, start, last) / weight_of_days(version, start, anniversary(whole + 1) - DAY)
