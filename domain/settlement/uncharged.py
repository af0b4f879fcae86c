"""Warning of a second heat meter for which a bill charges nothing."""

import re
from collections.abc import Iterator

from waermekonto.domain.kernel.days import Period
from waermekonto.domain.kernel.messages import Message
from waermekonto.domain.settlement.pricing import sizes_on
from waermekonto.domain.supply.facts import ContractFacts
from waermekonto.domain.tariffs.clause import Clause, PriceRule

_METER_PRICE = re.compile("mess|zähler|zaehler|verrechnung", re.IGNORECASE)


def uncharged_meters(facts: ContractFacts, clause: Clause, period: Period) -> Iterator[Message]:
    """Yield a warning if several heat meters serve at once, and what looks like a meter price is billed only once."""
    if any("heat_meters" in needs.line_sizes for needs in clause.needs.values()):
        return
    days = (meter.first_day or period.start for meter in facts.meters)
    most = max(sizes_on(facts, piece.start)["heat_meters"] for piece in period.split(days))
    price = next(filter(_is_for_a_meter, clause.prices.values()), None)
    if price and most > 1:
        yield Message("shapes.meter-uncharged", meters=int(most), price=price.id, tariff=clause.tariff)


def _is_for_a_meter(rule: PriceRule) -> bool:
    is_flat = all(tier.measure.per in ("year", "month") and not tier.measure.size for tier in rule.tiers)
    return is_flat and not rule.per and (rule.tier_by == "flow_m3h" or bool(_METER_PRICE.search(rule.name)))
