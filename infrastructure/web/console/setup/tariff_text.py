"""A recorded version of a tariff as the text of its file, from which a clerk writes the next one."""

from collections.abc import Iterable
from typing import Any

from attrs import NOTHING, fields

from waermekonto.domain.kernel.units import MonthDay
from waermekonto.domain.tariffs.clause import AveragePrice, Clause, IndexRule, PriceRule, Tier
from waermekonto.infrastructure.web.console.setup.entries import Entries, as_toml

_KEYS = {"tariff": "id", "lower": "from", "indices": "index", "prices": "price", "terms": "term", "sizes": "size"}
_OF_THE_RECORD = ("known_on", "source", "serial", "replaces")


def tariff_text(clause: Clause) -> str:
    """Return a file that is read as this version. Entries that have their default are left out."""
    entries = _given(clause, *_OF_THE_RECORD)
    if "year_starts" in entries:
        (entries["year_starts"],) = _days([clause.year_starts])
    return as_toml(
        entries
        | {
            "index": {name: _index(rule) for name, rule in clause.indices.items()},
            "price": {name: _price(rule) for name, rule in clause.prices.items()},
            "term": {name: _price(rule) for name, rule in clause.terms.items()},
            "size": {name: _given(rule) for name, rule in clause.sizes.items()},
            "average_price": _average(clause.average_price) if clause.average_price else None,
        }
    )


def _given(value: Any, *left_out: str) -> Entries:
    return {
        _KEYS.get(each.name, each.name): getattr(value, each.name)
        for each in fields(type(value))
        if each.init
        and each.name not in left_out
        and (each.default is NOTHING or getattr(value, each.name) != each.default)
    }


def _days(days: Iterable[MonthDay]) -> list[str]:
    return [f"{month:02}-{day:02}" for month, day in days]


def _index(rule: IndexRule) -> Entries:
    rebased = [{"from": entry.valid_from, **_given(entry, "valid_from")} for entry in rule.rebased]
    return _given(rule, "name", "frozen_with") | {"days": _days(rule.days), "rebased": rebased}


def _price(rule: PriceRule) -> Entries:
    tiers = {"tiers": list(map(_tier, rule.tiers))} if rule.tier_by else _tier(rule.tiers[0])
    days = {"adjusts": _days(rule.adjusts), "season": _days(rule.season or ())}
    return {"name": rule.name} | tiers | _given(rule, "id", "tiers") | days


def _tier(tier: Tier) -> Entries:
    return _given(tier, "number") | {"unit": tier.unit or None}


def _average(average: AveragePrice) -> Entries:
    limits = {"at_least": average.at_least, "at_most": average.at_most}
    return _given(average) | {name: limit.term or limit.number for name, limit in limits.items() if limit}
