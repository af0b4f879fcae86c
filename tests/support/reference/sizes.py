"""A contract's sizes on a day, and the tiers that they reach."""

from fractions import Fraction

from support.reference.basics import RefusedError

COUNTED = {"heat_meters": ["heat"], "water_meters": ["hot_water", "cold_water"], "hot_water_meters": ["hot_water"]}


class NoTierError(RefusedError):
    """A size lies in no tier."""


def sizes_on(case, version, day):
    sizes = {name: size["default"] for name, size in version.get("size", {}).items()} | case.contract
    for change in case.changes:
        if change["valid_from"] <= day:
            sizes |= change
    media = ["heat", *(meter["medium"] for meter in case.further_meters if meter["first_day"] <= day)]
    return sizes | {name: sum(medium in counted for medium in media) for name, counted in COUNTED.items()}


def tiers_of(price):
    """List a price's tiers with their numbers. A price without tiers is its own, unnumbered one."""
    if "tiers" not in price:
        return [(None, price)]
    return [(number, {"unit": price.get("unit", "")} | tier) for number, tier in enumerate(price["tiers"], 1)]


def reached(price, size, limit=Fraction):
    """List (number, tier, slice of the size) for each zone that a size reaches, or for its band."""
    size, zones, below = Fraction(size), [], 0
    for number, tier in tiers_of(price):
        top = min(size, limit(tier["up_to"])) if "up_to" in tier else size
        zones.append((number, tier, top - below))
        if top == size:
            if size < tier.get("from", size):
                break
            return zones if price["tier_mode"] == "zone" else [(number, tier, size)]
        below = top
    raise NoTierError


def charged_tiers(price, sizes):
    """List (number, tier, quantity) for each tier that gets a line, unless the tiers go by consumption."""

    def quantity(tier, kilowatts):
        return Fraction(kilowatts if "W/" in tier.get("unit", "") else sizes.get(price.get("per"), 1))

    if "tiers" not in price:
        return [(None, price, quantity(price, sizes["capacity_kw"]))]
    is_zoned = price["tier_mode"] == "zone"
    charged = [
        (number, tier, quantity(tier, part if is_zoned else sizes["capacity_kw"]))
        for number, tier, part in reached(price, sizes[price["tier_by"]])
    ]
    if price.get("zones") != "sum":
        return charged
    is_monthly = all(tier["unit"].endswith("/month") for _, tier in tiers_of(price))
    base = sum(
        Fraction(tier["base"]) * count * (12 if tier["unit"].endswith("/month") and not is_monthly else 1)
        for _, tier, count in charged
    )
    return [(None, {"unit": "EUR/month" if is_monthly else "EUR/a", "base": base, "summed": True}, 1)]
