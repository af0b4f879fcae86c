"""A fresh bill."""

from collections import namedtuple
from fractions import Fraction
from functools import cache, partial

from support.reference.basics import DAY, RefusedError, days, month_length, rounded, year_length
from support.reference.meter import meter_at
from support.reference.prices import adjusts_on, net_price, tiers_of, version_on
from support.reference.vat import billed_rates, rate_on

Line = namedtuple("Line", "price tier first_day last_day quantity unit unit_price vat_rate net")
Bill = namedtuple("Bill", "first_day last_day lines vat net gross advances paid due provisional")

EUROS_PER_KWH = {"ct/kWh": Fraction(1, 100), "EUR/kWh": 1, "EUR/MWh": Fraction(1, 1000)}


def fresh_bill(case, vat_rows):
    first = max(case.first_day, case.contract["start"])
    last = min(case.last_day, case.contract.get("end", case.last_day))
    period = days(first, last)
    last_version = version_on(case.versions, last)
    rates = billed_rates(vat_rows, last_version, period)
    meter = cache(partial(meter_at, case, last_version))
    meter(last)  # A bill needs a closing value even if no price goes by heat.

    lines, provisional = [], False
    for price_id, stretch in stretches(case, period, rates):
        version, terms = version_on(case.versions, stretch[0]), terms_on(case, stretch[0])
        for number, tier, kilowatts in charged_tiers(version["price"][price_id], terms):
            unit = tier["unit"]
            unit_price, flag = net_price(case, version, price_id, tier, stretch[0])
            if unit in EUROS_PER_KWH:
                quantity, share = meter(stretch[-1]) - meter(stretch[0] - DAY), EUROS_PER_KWH[unit]
            else:
                quantity = kilowatts if "/kW/" in unit else 1
                share = sum(share_of_day(unit, version, day) for day in stretch)
            net = rounded(quantity * unit_price * share, 2)
            lines.append(
                Line(price_id, number, stretch[0], stretch[-1], quantity, unit, unit_price, rates[stretch[0]], net)
            )
            provisional |= flag

    vat = {}
    for rate in {line.vat_rate for line in lines}:
        net = sum(line.net for line in lines if line.vat_rate == rate)
        vat[rate] = net, rounded(net * rate / 100, 2)
    net = sum(line.net for line in lines)
    gross = net + sum(tax for _, tax in vat.values())
    advances = sorted(deducted_advances(case, vat_rows, first, last))
    paid = sum(amount for _, amount, _, _ in advances)
    return Bill(first, last, set(lines), vat, net, gross, advances, paid, gross - paid, provisional)


def terms_on(case, day):
    terms = case.contract
    for change in case.changes:
        if change["valid_from"] <= day:
            terms = terms | change
    return terms


def stretches(case, period, rates):
    """List (price, days) for every stretch of every price."""
    found, current, before = [], {}, {}
    for day in period:
        version, terms = version_on(case.versions, day), terms_on(case, day)
        for price_id, price in version["price"].items():
            units = [tier["unit"] for _, tier, _ in charged_tiers(price, terms)]
            circumstances = (
                version["valid_from"],
                rates[day],
                terms.get(price.get("tier_by")),
                any("/kW/" in unit for unit in units) and terms["capacity_kw"],
                any(unit not in EUROS_PER_KWH for unit in units) and day.year,
            )
            # An `adjusts` date ends a stretch even before `first_adjustment`.
            if circumstances != before.get(price_id) or adjusts_on(price, day):
                before[price_id], current[price_id] = circumstances, []
                found.append((price_id, current[price_id]))
            current[price_id].append(day)
    return found


def charged_tiers(price, terms):
    """List (number, tier, kW) for each tier that gets a line."""
    kilowatts = Fraction(terms["capacity_kw"])
    if "tiers" not in price:
        return [(None, price, kilowatts)]
    size, zones, below = terms[price["tier_by"]], [], 0
    for number, tier in tiers_of(price):
        top = min(size, tier.get("up_to", size))
        zones.append((number, tier, Fraction(top - below)))
        if top == size:
            if size < tier.get("from", size):
                break
            return zones if price["tier_mode"] == "zone" else [(number, tier, kilowatts)]
        below = top
    raise RefusedError("no tier")


def share_of_day(unit, version, day):
    if unit.endswith("/month"):
        return Fraction(1, month_length(day))
    divisors = {"actual": year_length(day), "365": 365, "months": 12 * month_length(day)}
    return Fraction(1, divisors[version.get("day_count", "actual")])


def deducted_advances(case, vat_rows, first, last):
    """Yield (day paid, gross, VAT rate, VAT)."""
    for row in case.payments:
        meant_for = row.get("for_date", row["date"])
        too_early = meant_for < first and first != case.contract["start"]
        too_late = meant_for > last and last != case.contract.get("end")
        if row["kind"] == "advance" and not too_early and not too_late:
            gross, rate = Fraction(row["amount"]), row.get("vat_rate", rate_on(vat_rows, row["date"]))
            yield row["date"], gross, rate, rounded(gross * rate / (100 + rate), 2)
