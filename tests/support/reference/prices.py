"""The price on a day."""

from fractions import Fraction

from support.reference.basics import DAY, RefusedError, rounded
from support.reference.formulas import evaluate
from support.reference.indices import index_value, rebased


def version_on(versions, day):
    started = [version for version in versions if version["valid_from"] <= day]
    if not started or day > started[-1].get("valid_to", day):
        raise RefusedError("no clause version")
    return started[-1]


def adjusts_on(price, day):
    return f"{day.month:02}-{day.day:02}" in price.get("adjusts", [])


def tiers_of(price):
    """List a price's tiers with their numbers. A price without tiers is its own, unnumbered one."""
    if "tiers" not in price:
        return [(None, price)]
    return [(number, {"unit": price["unit"]} | tier) for number, tier in enumerate(price["tiers"], 1)]


def net_price(case, version, price_id, tier, day):
    """Return the net price of a tier, and whether it is provisional."""
    price = version["price"][price_id]
    if "formula" not in price or day < price.get("first_adjustment", day):
        return Fraction(tier["base"]), False
    while not adjusts_on(price, day):
        day -= DAY
    supply_start = case.contract.get("supply_start", case.contract["start"])
    flags = []

    def look_up(name):
        if name in version["constants"]:
            return Fraction(version["constants"][name])
        if name == f"{price_id}0":
            return Fraction(tier["base"])
        index = rebased(version["index"][name.removesuffix("0")], day)
        if name.endswith("0"):
            return Fraction(index["base"])
        value, provisional = index_value(index, version, day, supply_start, case.index_rows)
        flags.append(provisional)
        return value

    return rounded(evaluate(price["formula"], look_up), price.get("decimals", 2)), any(flags)


def price_list(case, day, vat_rate):
    """Map (price, tier) to (unit, net, gross, provisional)."""
    version = version_on(case.versions, day)
    prices = {}
    for price_id, price in version["price"].items():
        for number, tier in tiers_of(price):
            net, provisional = net_price(case, version, price_id, tier, day)
            gross = rounded(net * (100 + vat_rate) / 100, price.get("gross_decimals", 2))
            prices[price_id, number] = tier["unit"], net, gross, provisional
    return prices
