"""The lines that follow from other lines: a minimum take, and the limits of an average price."""

from fractions import Fraction
from itertools import groupby

from support.reference.basics import days, rounded
from support.reference.lines import EUROS_PER_KWH, Line
from support.reference.meter import used, weight, years_in
from support.reference.prices import adjusts_on, net_price, version_on
from support.reference.sizes import sizes_on


def shortfalls(case, weighing, period, lines):
    def rule(line):
        return version_on(case.versions, line.first_day)["price"][line.price]

    whole = sum(weight(weighing, day) for day in period)
    years = years_in(weighing, period[0], period[-1])
    for price_id in {line.price for line in lines}:
        own = [line for line in lines if line.price == price_id and {"minimum_kwh", "minimum_hours"} & set(rule(line))]
        required = 0
        for day, price in {day: rule(line) for line in own for day in days(line.first_day, line.last_day)}.items():
            kilowatts = sizes_on(case, weighing, day)["capacity_kw"]
            yearly = max(price.get("minimum_kwh", 0), price.get("minimum_hours", 0) * kilowatts)
            required += Fraction(yearly) * years * weight(weighing, day) / whole
        missing = rounded(required, 0) - sum(line.quantity for line in own)
        if missing > 0:
            last = own[-1]
            amount = rounded(missing * last.unit_price * EUROS_PER_KWH[last.unit], 2)
            yield last._replace(first_day=own[0].first_day, quantity=missing, amount=amount)


def average_lines(case, weighing, period, lines):
    """Return the lines that make up a difference, and whether a limit is provisional."""
    bounds, provisional = {}, False
    for _, group in groupby(period, lambda day: version_on(case.versions, day)["valid_from"]):
        own_days = list(group)
        version = version_on(case.versions, own_days[0])
        average = version.get("average_price", {})
        own = [line for line in lines if line.price in average.get("of", []) and line.last_day in own_days]
        for side in {"at_least", "at_most"} & set(average) if own else []:
            cost, flag = cost_at_limit(case, weighing, version, average[side], own_days)
            key = side, version.get("prices_are") == "gross"
            before = bounds.get(key, (0, []))
            bounds[key] = before[0] + cost, before[1] + own
            provisional |= flag
    return [line for key, bound in bounds.items() for line in shared_by_rate(*key, *bound)], provisional


def cost_at_limit(case, weighing, version, limit, own_days):
    term = version["term"][limit] if isinstance(limit, str) else {}
    pieces = []
    for day in own_days:
        if not pieces or adjusts_on(term, day):
            pieces.append([])
        pieces[-1].append(day)
    cost, provisional = 0, False
    for piece in pieces:
        cents, flag = net_price(case, version, limit, term, piece[0], {}) if term else (Fraction(limit), False)
        cost += used(case, weighing, ["heat"], piece[0], piece[-1]) * cents / 100
        provisional |= flag
    return cost, provisional


def shared_by_rate(side, is_gross, cost, lines):
    billed = sum(line.amount for line in lines)
    left = difference = rounded(cost, 2) - billed
    if (difference > 0) != (side == "at_least"):
        return
    rates = sorted({line.vat_rate for line in lines})
    for rate in rates:
        taxed = [line for line in lines if line.vat_rate == rate]
        share = sum(line.amount for line in taxed) / billed if billed else 0
        amount = left if rate == rates[-1] else rounded(difference * share, 2)
        left -= amount
        if amount:
            first, last = min(line.first_day for line in taxed), max(line.last_day for line in taxed)
            yield Line("average_price", None, first, last, 1, "EUR", amount, rate, amount, is_gross)
