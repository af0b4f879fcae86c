"""The price on a day."""

from fractions import Fraction

from support.reference.basics import DAY, RefusedError, days, rounded
from support.reference.formulas import evaluate
from support.reference.indices import as_read, index_value
from support.reference.sizes import NoTierError, charged_tiers, sizes_on, tiers_of


def version_on(versions, day):
    started = [version for version in versions if version["valid_from"] <= day]
    if not started or day > started[-1].get("valid_to", day):
        raise RefusedError("no clause version")
    return started[-1]


def adjusts_on(price, day):
    return f"{day.month:02}-{day.day:02}" in price.get("adjusts", [])


def names_in(tree):
    if isinstance(tree, tuple):
        return names_in(tree[1]) + names_in(tree[2])
    return [tree] if isinstance(tree, str) else []


def sizes_named(version, price):
    """List the sizes that a price's formula rests on."""
    found = []
    for name in names_in(price.get("formula")):
        if term := version.get("term", {}).get(name):
            found += [term["tier_by"]] if "tier_by" in term else sizes_named(version, term)
        elif name in version.get("size", {}) or name.endswith("_meters"):
            found.append(name)
    return found


def net_price(case, version, price_id, tier, day, sizes):
    """Return a tier's price as the tariff states it, and whether it is provisional."""
    price = (version["price"] | version.get("term", {}))[price_id]
    in_force = Fraction(tier.get("base", 0))
    if tier.get("summed"):
        in_force = rounded(in_force, price.get("decimals", 2))
    if "formula" not in price or day < price.get("first_adjustment", day):
        return in_force, False
    while "adjusts" in price and not adjusts_on(price, day):
        day -= DAY
    if "threshold_percent" not in price:
        return by_formula(case, version, price_id, tier, day, sizes)
    provisional = False
    for each in days(price["first_adjustment"], day):
        if adjusts_on(price, each):
            value, flag = by_formula(case, version, price_id, tier, each, sizes)
            provisional |= flag
            if abs(value - in_force) > abs(in_force) * price["threshold_percent"] / 100:
                in_force = value
    return in_force, provisional


def by_formula(case, version, price_id, tier, day, sizes):
    terms = version.get("term", {})
    price = (version["price"] | terms)[price_id]
    supply_start = case.contract.get("supply_start", case.contract["start"])
    flags = []

    def look_up(name):
        if name in version["constants"]:
            return Fraction(version["constants"][name])
        if name == f"{price_id}0":
            return Fraction(tier["base"])
        if name in sizes:
            return Fraction(sizes[name])
        if name in terms:
            term_tier = charged_tiers(terms[name], sizes)[0][1] if "tiers" in terms[name] else terms[name]
            value, provisional = net_price(case, version, name, term_tier, day, sizes)
            flags.append(provisional)
            return value
        index = as_read(version["index"][name.removesuffix("0")], version, day, supply_start, case.index_rows)
        if name.endswith("0"):
            return Fraction(index["base"])
        value, provisional = index_value(index, version, day, supply_start, case.index_rows)
        flags.append(provisional)
        return value

    return rounded(evaluate(price["formula"], look_up), price.get("decimals", 2)), any(flags)


def price_list(case, day, vat_rate):
    """Map (price, tier) to (unit, net, gross, provisional)."""
    version = version_on(case.versions, day)
    prices, sizes = {}, sizes_on(case, version, day)
    for price_id, price in version["price"].items():
        tiers = tiers_of(price)
        if price.get("zones") == "sum" and sizes.get(price.get("only_if")) != 0:
            try:
                tiers = [charged_tiers(price, sizes)[0][:2]]
            except NoTierError:
                continue
        for number, tier in tiers:
            net, provisional = net_price(case, version, price_id, tier, day, sizes)
            gross = rounded(net * (100 + vat_rate) / 100, price.get("gross_decimals", 2))
            if version.get("prices_are") == "gross":
                net, gross = rounded(net * 100 / (100 + vat_rate), price.get("decimals", 2)), net
            prices[price_id, number] = tier["unit"], net, gross, provisional
    return prices
