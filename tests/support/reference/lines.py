"""The lines of the prices, day by day."""

from collections import namedtuple
from datetime import date
from fractions import Fraction

from support.reference.basics import DAY, month_length, rounded, year_length
from support.reference.meter import used, years_in
from support.reference.prices import adjusts_on, net_price, sizes_named, version_on
from support.reference.sizes import charged_tiers, reached, sizes_on

Line = namedtuple("Line", "price tier first_day last_day quantity unit unit_price vat_rate amount is_gross")
Basis = namedtuple("Basis", "first_day kwh years")
"""The heat that tiers by consumption go by."""

EUROS_PER_KWH = {"ct/kWh": Fraction(1, 100), "EUR/kWh": 1, "EUR/MWh": Fraction(1, 1000), "EUR/GJ": Fraction(36, 10**4)}


def by_heat(price):
    return price.get("tier_by") == "consumption_kwh"


def basis_of(case, weighing, price, first, last, *, limits_until=None):
    weights = weighing if price.get("tier_proration") == "weights" else {"weighting": "days"}
    return Basis(first, used(case, weighing, ["heat"], first, last), years_in(weights, first, limits_until or last))


def tiers_by_heat(price, basis):
    return reached(price, basis.kwh, lambda limit: rounded(limit * basis.years, 0))


def lines_of(case, weighing, price_id, stretch, rate, basis):
    """Yield the lines of one stretch, each with whether it is provisional. `weighing` shares out the heat."""
    first, last = stretch[0], stretch[-1]
    version = version_on(case.versions, first)
    price, sizes = version["price"][price_id], sizes_on(case, version, first)
    below = 0
    for number, tier, count in tiers_by_heat(price, basis) if by_heat(price) else charged_tiers(price, sizes):
        unit = tier["unit"]
        unit_price, flag = net_price(case, version, price_id, tier, first, sizes)
        if unit == "EUR/m3":
            quantity, share = used(case, weighing, price.get("media", ["hot_water"]), first, last), 1
        elif unit in EUROS_PER_KWH:
            quantity, share = used(case, weighing, ["heat"], first, last), EUROS_PER_KWH[unit]
        else:
            quantity = count
            share = sum(share_of_day(unit, version, day) for day in stretch) / (1000 if "/MW/" in unit else 1)
        if by_heat(price) and price["tier_mode"] == "zone":
            before = used(case, weighing, ["heat"], basis.first_day, first - DAY)
            bottom, below = below, below + count
            inside = max(0, min(before + quantity, below) - max(before, bottom))
            stands_here = bottom < before <= below or (before == 0 and number == 1)
            if not inside and (quantity or not stands_here):
                continue
            quantity = inside
        amount = rounded(quantity * unit_price * share, 2)
        is_gross = version.get("prices_are") == "gross"
        yield Line(price_id, number, first, last, quantity, unit, unit_price, rate, amount, is_gross), flag


def stretches(case, period, rates, *, only_yearly=False):
    """List (price, days) for every stretch of every price."""
    found, current, before = [], {}, {}
    for day in period:
        version = version_on(case.versions, day)
        sizes = sizes_on(case, version, day)
        for price_id, price in version["price"].items():
            is_off = not in_season(price, day) or sizes.get(price.get("only_if")) == 0
            if is_off or (only_yearly and price.get("tier_period") != "year"):
                before[price_id] = None
                continue
            charged = [] if by_heat(price) else charged_tiers(price, sizes)
            circumstances = (
                version["valid_from"],
                rates[day],
                sizes.get(price.get("tier_by")),
                [count for _, _, count in charged],
                [sizes[name] for name in sizes_named(version, price)],
                any(tier["unit"].endswith(("/a", "/month")) for _, tier, _ in charged) and price_year(version, day),
                price.get("tier_period") == "year" and day.year,
            )
            # An `adjusts` date ends a stretch even before `first_adjustment`.
            if circumstances != before.get(price_id) or adjusts_on(price, day):
                before[price_id], current[price_id] = circumstances, []
                found.append((price_id, current[price_id]))
            current[price_id].append(day)
    return found


def in_season(price, day):
    first, last = price.get("season", ["01-01", "12-31"])
    today = f"{day:%m-%d}"
    return first <= today <= last if first <= last else today >= first or today <= last


def price_year(version, day):
    """Return the first day of the year that shares a yearly price."""
    start = date.fromisoformat(f"{day.year}-{version.get('year_starts', '01-01')}")
    return start if start <= day else start.replace(year=day.year - 1)


def share_of_day(unit, version, day):
    if unit.endswith("/month"):
        return Fraction(1, month_length(day))
    start = price_year(version, day)
    divisors = {
        "actual": year_length(day),
        "365": 365,
        "months": 12 * month_length(day),
        "price_year": (start.replace(year=start.year + 1) - start).days,
    }
    return Fraction(1, divisors[version.get("day_count", "actual")])
