"""Reading a tariff file's prices, terms and sizes, and the limits of its average price."""

import re
from collections.abc import Callable
from datetime import date
from decimal import Decimal
from typing import get_args

from attrs import evolve

from waermekonto.application import spellings
from waermekonto.domain.kernel.messages import say
from waermekonto.domain.kernel.units import MonthDay, Water
from waermekonto.domain.tariffs.clause import AveragePrice, Limit, PriceRule, Tier
from waermekonto.domain.tariffs.formula import MOST_CHARACTERS, MOST_PLACES, plain
from waermekonto.domain.tariffs.sizes import BUILT_IN, SizeRule
from waermekonto.infrastructure.readers import toml
from waermekonto.infrastructure.readers.column_parts import vat_percent
from waermekonto.infrastructure.readers.columns import CONTRACTS
from waermekonto.infrastructure.readers.price_units import price_unit, term_unit
from waermekonto.infrastructure.readers.tables import columns_by_header, folded
from waermekonto.infrastructure.readers.toml import Section, day, number, one_of, text

PLACES = toml.whole_number(range(MOST_PLACES + 1))


def price_rule(name: str, entry: Section, *, is_term: bool) -> PriceRule:
    """Read a price or a term, which needs no unit."""
    tiered = any(key in entry.entries for key in ("tiers", "tier_by", "tier_mode"))
    read_unit = term_unit if is_term else price_unit
    unit = entry.get("unit", read_unit, required=not tiered and not is_term) or ("" if is_term else "EUR/a")
    has_unit = is_term or "unit" in entry.entries
    base = entry.get("base", number)
    tiers = [
        _tier(n, tier, read_unit, unit, has_unit=has_unit) for n, tier in enumerate(entry.sections("tiers"), start=1)
    ]
    if tiered and "tiers" not in entry.entries:
        entry.document.refuse_value((*entry.path, "tiers"), say("tariff_files.tiers-missing"))
    if tiers and base is not None:
        entry.document.refuse_value((*entry.path, "base"), say("tariff_files.base-beside-tiers"))
    return PriceRule(
        id=name,
        name=entry.get("name", text) or name,
        tiers=tuple(tiers) or (Tier(number=None, unit=unit, base=Decimal(0) if tiered else base),),
        tier_by=entry.get("tier_by", _size, required=tiered),
        tier_mode=entry.get("tier_mode", one_of(["band", "zone"]), required=tiered),
        **entry.given(
            formula=_formula,
            adjusts=_adjusts,
            first_adjustment=day,
            decimals=PLACES,
            gross_decimals=PLACES,
            tier_proration=one_of(["days", "weights"]),
            minimum_kw=positive,
            started_kw=toml.flag,
            description=text,
            per=_size,
            only_if=_size,
            zones=one_of(["each", "sum"]),
            season=_season,
            media=_media,
            minimum_kwh=positive,
            minimum_hours=positive,
            tier_period=one_of(["bill", "year"]),
            threshold_percent=positive,
            vat_rate=lambda value: vat_percent(number(value)),
        ),
    )


def size_rule(name: str, entry: Section) -> SizeRule:
    """Read a size. A built-in one may be declared too, to give it a default or another name."""
    if name not in BUILT_IN and folded(name) in columns_by_header(CONTRACTS, {}):
        entry.document.refuse_value(entry.path, say("shapes.size-is-a-column", name=name))
    return evolve(BUILT_IN.get(name, SizeRule(name=name)), **entry.given(name=text, unit=text, default=_not_negative))


def average_price(root: Section) -> AveragePrice | None:
    """Read the limits of the average price, if the tariff has any."""
    entry = root.section("average_price")
    if "average_price" not in root.entries:
        return None
    average = AveragePrice(
        of=entry.get("of", _ids, required=True) or (), **entry.given(at_least=_limit, at_most=_limit, name=text)
    )
    entry.refuse_unknown_keys()
    return average


def _tier(position: int, entry: Section, read_unit: Callable[[object], str], unit: str, *, has_unit: bool) -> Tier:
    tier = Tier(
        number=position,
        unit=entry.get("unit", read_unit, required=not has_unit) or unit,
        base=entry.get("base", number),
        lower=entry.get("from", number),
        up_to=entry.get("up_to", positive),
    )
    entry.refuse_unknown_keys()
    return tier


def _formula(value: object) -> str:
    # One that is too long stays as it is, so that the refusal names its length.
    if isinstance(value, str) and value.strip():
        return value if len(value) > MOST_CHARACTERS else spellings.tidy(value)
    return text(value)


def positive(value: object) -> Decimal:
    """Read a number above 0."""
    result = number(value)
    if result <= 0:
        raise ValueError(say("tariff_files.not-positive"))
    return result


def yearly_day(value: object) -> MonthDay:
    """Read a day that every year has, written as MM-DD."""
    try:
        if not re.fullmatch("[0-9]{2}-[0-9]{2}", str(value)):
            raise ValueError
        every_year = date.fromisoformat(f"2023-{value}")
    except ValueError:
        raise ValueError(say("tariff_files.not-a-yearly-day", text=str(value))) from None
    return every_year.month, every_year.day


def _adjusts(value: object) -> tuple[MonthDay, ...]:
    if not isinstance(value, list):
        raise ValueError(say("tariff_files.adjusts-not-a-list"))
    return tuple(sorted(set(map(yearly_day, value))))


def _season(value: object) -> tuple[MonthDay, MonthDay]:
    if not isinstance(value, list) or len(value) != 2:
        raise ValueError(say("shapes.not-a-season"))
    first, last = value
    return yearly_day(first), yearly_day("02-28" if last == "02-29" else last)


def _size(value: object) -> str:
    name = plain(text(value))
    return name.casefold() if name.casefold() in BUILT_IN else name


def _not_negative(value: object) -> Decimal:
    return number(value) and positive(value)


def _ids(value: object) -> tuple[str, ...]:
    if not isinstance(value, list) or not value:
        raise ValueError(say("shapes.not-a-list-of-names"))
    return tuple(dict.fromkeys(plain(text(entry)) for entry in value))


def _media(value: object) -> tuple[Water, ...]:
    return tuple(dict.fromkeys(map(one_of(get_args(Water)), _ids(value))))


def _limit(value: object) -> Limit:
    return Limit(term=plain(text(value))) if isinstance(value, str) else Limit(number=positive(value))
