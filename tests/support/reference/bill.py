"""A fresh bill."""

from collections import Counter, namedtuple
from fractions import Fraction

from support.reference.basics import DAY, days, rounded
from support.reference.limits import average_lines, shortfalls
from support.reference.lines import basis_of, by_heat, lines_of, stretches, tiers_by_heat
from support.reference.meter import meter_at, years_in
from support.reference.prices import version_on
from support.reference.vat import billed_rates, rate_on

Bill = namedtuple("Bill", "first_day last_day lines vat net gross advances paid due provisional")


def fresh_bill(case, vat_rows):
    first = max(case.first_day, case.contract["start"])
    last = min(case.last_day, case.contract.get("end", case.last_day))
    period = days(first, last)
    last_version = version_on(case.versions, last)
    rates = billed_rates(vat_rows, last_version, period)
    meter_at(case, last_version, last)  # A bill needs a closing value even if no price goes by heat.

    flagged = []
    for price_id, stretch in stretches(case, period, rates):
        price = version_on(case.versions, stretch[0])["price"][price_id]
        basis = None
        if price.get("tier_period") == "year":
            basis = year_so_far(case, last_version, price, min(last, stretch[0].replace(month=12, day=31)))
        elif by_heat(price):
            basis = basis_of(case, last_version, price, first, last)
        flagged += lines_of(case, last_version, price_id, stretch, rates[stretch[0]], basis)
    lines = [line for line, _ in flagged]
    lines += list(shortfalls(case, last_version, period, lines))
    averaged, provisional = average_lines(case, last_version, period, lines)
    good, also_provisional = made_good(case, vat_rows, period)
    lines += averaged + good
    provisional |= also_provisional or any(flag for _, flag in flagged)

    vat = {}
    for rate in {line.vat_rate for line in lines}:
        net, gross = (sum(x.amount for x in lines if (x.vat_rate, x.is_gross) == (rate, g)) for g in (False, True))
        within = rounded(Fraction(gross * rate, 100 + rate), 2)
        vat[rate] = net + gross - within, rounded(Fraction(net * rate, 100), 2) + within
    net = sum(net for net, _ in vat.values())
    gross = net + sum(tax for _, tax in vat.values())
    advances = sorted(deducted_advances(case, vat_rows, first, last))
    paid = sum(amount for _, amount, _, _ in advances)
    return Bill(first, last, Counter(lines), vat, net, gross, advances, paid, gross - paid, provisional)


def year_start(case, day):
    return max(case.contract["start"], day.replace(month=1, day=1))


def year_so_far(case, weighing, price, last, *, assumed_by=None):
    """Return what yearly tiers go by in a bill that ends on a day."""
    first, year_end = year_start(case, last), last.replace(month=12, day=31)
    if last in (year_end, case.contract.get("end")):
        return basis_of(case, weighing, price, first, last)
    if price["tier_mode"] == "zone":
        return basis_of(case, weighing, price, first, last, limits_until=year_end)
    basis = basis_of(case, weighing, price, first, last)
    return basis._replace(years=years_in(assumed_by or weighing, first, last))


def made_good(case, vat_rows, period):
    """Return the lines that bring the year's earlier days to this bill's tiers, and whether they are provisional."""
    earlier = days(year_start(case, period[0]), period[0] - DAY)
    prices = (price for day in period for price in version_on(case.versions, day)["price"].values())
    if not earlier or not any(price.get("tier_period") == "year" for price in prices):
        return [], False
    weighing, then = version_on(case.versions, period[-1]), version_on(case.versions, earlier[-1])
    rates = billed_rates(vat_rows, then, earlier)
    lines, provisional = [], False
    for price_id, stretch in stretches(case, earlier, rates, only_yearly=True):
        price = version_on(case.versions, stretch[0])["price"][price_id]
        assumed = year_so_far(case, weighing, price, earlier[-1], assumed_by=then)
        now = year_so_far(case, weighing, price, min(period[-1], period[0].replace(month=12, day=31)))
        if price["tier_mode"] == "zone" and assumed.years == now.years:
            continue
        if price["tier_mode"] == "band" and tiers_by_heat(price, assumed)[0][0] == tiers_by_heat(price, now)[0][0]:
            continue
        old, new = (dict(lines_of(case, weighing, price_id, stretch, rates[stretch[0]], b)) for b in (assumed, now))
        lines += [line._replace(quantity=-line.quantity, amount=-line.amount) for line in old if line not in new]
        lines += [line for line in new if line not in old]
        provisional |= any([*old.values(), *new.values()])
    return lines, provisional


def deducted_advances(case, vat_rows, first, last):
    """Yield (day paid, gross, VAT rate, VAT)."""
    for row in case.payments:
        meant_for = row.get("for_date", row["date"])
        too_early = meant_for < first and first != case.contract["start"]
        too_late = meant_for > last and last != case.contract.get("end")
        if row["kind"] == "advance" and not too_early and not too_late:
            gross, rate = Fraction(row["amount"]), row.get("vat_rate", rate_on(vat_rows, row["date"]))
            yield row["date"], gross, rate, rounded(gross * rate / (100 + rate), 2)
