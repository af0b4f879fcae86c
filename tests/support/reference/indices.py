"""The value of an index for one adjustment date."""

import re
from contextlib import suppress
from datetime import date
from fractions import Fraction
from functools import cache

from support.reference.basics import RefusedError, days, first_of, last_of, month_name, month_of, rounded


def rebased(index, adjusted_on):
    """Return the index as it is defined for an adjustment date."""
    for entry in index.get("rebased", []):
        if entry["from"] <= adjusted_on:
            base = Fraction(entry["base"]) if "base" in entry else Fraction(index["base"]) * Fraction(entry["link"])
            index = index | entry | {"base": base}
    return index


def as_read(index, version, adjusted_on, supply_start, index_rows):
    """Return the index as a price reads it. A ratio frozen at the start of supply keeps the oldest base year it can."""
    if index.get("anchor") != "supply_start" or "rebased" not in index:
        return rebased(index, adjusted_on)
    for day in (date.min, *(entry["from"] for entry in index["rebased"])):
        with suppress(RefusedError):
            index_value(
                rebased(index, day), version | {"missing_index": "refuse"}, adjusted_on, supply_start, index_rows
            )
            return rebased(index, day)
    return rebased(index, max(adjusted_on, supply_start))


def index_value(index, version, adjusted_on, supply_start, index_rows):
    """Return the value that enters the formula, and whether it is provisional."""
    if "period" in index:
        window = months_of(index["period"])
    else:
        window = moving_window(index, supply_start if index.get("anchor") == "supply_start" else adjusted_on)
    series = index["series"].format(year=adjusted_on.year, quarter=(adjusted_on.month - 1) // 3 + 1)
    rows = [row for row in index_rows if row["series"] == series]
    own = standing([row for row in rows if row["base_year"] == index.get("base_year")], version)
    if stated := own.get(f"{month_name(window[0])}..{month_name(window[-1])}"):
        used = [stated]
    elif "days" in index:
        used = quotes_of_days(own, window, index["days"], version)
    elif any(is_quote(period) for period in own):
        used = quotes(own, window, version)
    else:
        others = {row["period"] for row in rows if row["base_year"] != index.get("base_year")}
        used = [of_month(own, others, month, version) for month in window]
    mean = sum(value for value, _ in used) / len(used)
    return rounded(mean, index["decimals"]) if "decimals" in index else mean, any(flag for _, flag in used)


def moving_window(index, anchor):
    if "years" in index:
        first, last = (anchor.year + offset for offset in index["years"])
        return range(month_of(date(first, 1, 1)), month_of(date(last, 12, 1)) + 1)
    return range(month_of(anchor) + index["months"][0], month_of(anchor) + index["months"][1] + 1)


def standing(rows, version):
    """Map each period to the value that counts, and whether it is flagged provisional."""
    values = {}
    for row in sorted(rows, key=lambda row: row["published_on"]):
        has_final = row["period"] in values and not values[row["period"]][1]
        if not (has_final and version.get("revised_index") == "ignore"):
            values[row["period"]] = Fraction(row["value"]), row["status"] == "provisional"
    return values


def is_quote(period):
    return re.fullmatch(r"\d{4}-\d\d-\d\d", period)


def is_stated_mean(period):
    return re.fullmatch(r"\d{4}-\d\d\.\.\d{4}-\d\d", period)


@cache
def months_of(period):
    if is_stated_mean(period):
        return range(months_of(period[:7])[0], months_of(period[9:])[0] + 1)
    january = int(period[:4]) * 12
    if len(period) == 4:
        return range(january, january + 12)
    if "Q" in period:
        return range(january + 3 * int(period[6]) - 3, january + 3 * int(period[6]))
    return range(january + int(period[5:]) - 1, january + int(period[5:]))


def by_month(periods, horizon):
    """Map each month to the period that covers it. A value in force without an end runs until `horizon`."""
    covering = {}
    for period in sorted(periods):
        if is_stated_mean(period):
            continue
        if ".." not in period:
            covering |= dict.fromkeys(months_of(period), period)
            continue
        first, last = period.split("..")
        start = date.fromisoformat(first)
        end = date.fromisoformat(last) if last else last_of(max(horizon, month_of(start) + 1))
        covering = {month: earlier for month, earlier in covering.items() if first_of(month) < start}
        covering |= {month: period for month in range(month_of(start), month_of(end) + 1) if first_of(month) >= start}
    return covering


def of_month(own, other_base_years, month, version):
    covering = by_month(own, month)
    if month in covering:
        return own[covering[month]]
    if month in by_month(other_base_years, month):
        raise RefusedError("only on another base year")
    if not covering:
        raise RefusedError("no value yet")
    check_stand_in(max(covering), month, version)
    return own[covering[max(covering)]][0], True


def check_stand_in(last_published, month, version):
    if last_published > month:
        raise RefusedError("hole")
    if month - last_published > 12:
        raise RefusedError("last value too old")
    if version.get("missing_index") == "refuse":
        raise RefusedError("stand-ins are not allowed")


def quotes(own, window, version):
    known = {date.fromisoformat(period): value for period, value in own.items() if is_quote(period)}
    span = days(first_of(window[0]), last_of(window[-1]))
    complete = max(known) >= max(day for day in span if day.weekday() < 5)
    inside = [known[day] for day in span if day in known]
    if not inside or not complete:
        check_stand_in(month_of(max(known)), window[-1], version)
    return [(value, flagged or not complete) for value, flagged in inside or [known[max(known)]]]


def quotes_of_days(own, window, named, version):
    known = {date.fromisoformat(period): value for period, value in own.items() if is_quote(period)}
    wanted = [day for day in days(first_of(window[0]), last_of(window[-1])) if f"{day:%m-%d}" in named]
    if not wanted or not known:
        raise RefusedError("no day or no quote")
    used = []
    for day in wanted:
        later = sorted(quoted for quoted in known if quoted >= day)
        if not later:
            check_stand_in(month_of(max(known)), month_of(day), version)
            used.append((known[max(known)][0], True))
        elif (later[0] - day).days > 14:
            raise RefusedError("hole")
        else:
            used.append(known[later[0]])
    return used
