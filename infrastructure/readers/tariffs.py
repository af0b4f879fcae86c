"""Reading a tariff file into a clause version."""

from collections.abc import Iterator, Sequence
from datetime import date
from decimal import Decimal
from typing import Any

from pendulum import Date

from waermekonto.application.ports.readers import Parsed
from waermekonto.domain.indices.periods import PeriodKind, parse_period
from waermekonto.domain.kernel.days import YEARS
from waermekonto.domain.kernel.errors import Place
from waermekonto.domain.kernel.facts import EVER
from waermekonto.domain.kernel.messages import say
from waermekonto.domain.tariffs.base_years import with_frozen_indices
from waermekonto.domain.tariffs.checks import clause_faults, clause_warnings
from waermekonto.domain.tariffs.clause import Clause, IndexRule
from waermekonto.domain.tariffs.formula import plain
from waermekonto.domain.tariffs.index_rule import Rebasing
from waermekonto.infrastructure.readers import toml
from waermekonto.infrastructure.readers.files import Source
from waermekonto.infrastructure.readers.price_entries import (
    PLACES,
    average_price,
    positive,
    price_rule,
    size_rule,
    yearly_day,
)
from waermekonto.infrastructure.readers.toml import Section, day, number, one_of, text

_YEAR = toml.whole_number(YEARS)
_YEAR_OFFSET = toml.whole_number(range(-50, 51))
_MONTH_OFFSET = toml.whole_number(range(-600, 601))


def read_tariffs(sources: Sequence[Source], on: Date) -> Parsed[Clause]:
    """Read each file as a clause version that is known from a day, and check it."""

    def build(root: Section) -> Clause:
        document = root.document
        clause = _clause(root, on)
        root.refuse_unknown_keys()
        # An entry that could not be read would only be reported again, as missing.
        document.faults += [
            document.fault(*found) for found in clause_faults(clause) if not document.has_unreadable(found[0])
        ]
        if document.faults:
            return clause
        for finding in clause_warnings(clause):
            document.warn(*finding)
        return with_frozen_indices(clause)

    return toml.read_documents(sources, build)


def _clause(root: Section, on: Date) -> Clause:
    """Build a clause even from a faulty file, so that the checks can list its other faults too."""
    tariff = root.get("id", text, required=True) or ""
    constants = root.section("constants")
    return Clause(
        known_on=on,
        source=Place(root.document.name),
        tariff=tariff,
        name=root.get("name", text) or tariff,
        valid_from=root.get("valid_from", day, required=True) or Date(YEARS[0], 1, 1),
        **root.given(
            valid_to=lambda value: None if value == date.max else day(value),
            day_count=one_of(["actual", "365", "months", "price_year"]),
            year_starts=yearly_day,
            prices_are=one_of(["net", "gross"]),
            weighting=_weighting,
            base_load=_share,
            vat_change=one_of(["split", "period_end"]),
            missing_index=one_of(["provisional", "refuse"]),
            revised_index=one_of(["apply", "ignore"]),
            late_values=one_of(["correct", "on_request"]),
        ),
        constants={name: constants.get(key, number) or Decimal(0) for name, key in _names(constants)},
        indices={name: _index(name, entry) for name, entry in _entries(root.section("index"))},
        prices={name: price_rule(name, entry, is_term=False) for name, entry in _entries(root.section("price"))},
        terms={name: price_rule(name, entry, is_term=True) for name, entry in _entries(root.section("term"))},
        sizes={name: size_rule(name, entry) for name, entry in _entries(root.section("size"))},
        average_price=average_price(root),
    )


def _names(section: Section) -> Iterator[tuple[str, str]]:
    """Yield each key as a formula would spell it, and as it is written."""
    seen: dict[str, str] = {}
    for key in section.entries:
        if seen.setdefault(plain(key), key) != key:
            section.document.refuse_value((*section.path, key), say("tariff_files.same-name", other=seen[plain(key)]))
        yield plain(key), key


def _entries(section: Section) -> Iterator[tuple[str, Section]]:
    for name, key in _names(section):
        entry = section.section(key)
        yield name, entry
        entry.refuse_unknown_keys()


def _index(name: str, entry: Section) -> IndexRule:
    return IndexRule(
        name=name,
        series=entry.get("series", text, required=True) or "",
        **entry.given(
            months=_months,
            years=_years,
            days=_named_days,
            period=_fixed_window,
            anchor=one_of(["adjustment", "supply_start"]),
            kind=one_of(["fuel", "market", "other"]),
            description=text,
            month_weights=lambda value: _weighting(value, ["degree_days"]),
            decimals=PLACES,
            base=number,
            base_year=_YEAR,
        ),
        rebased=tuple(map(_rebasing, entry.sections("rebased"))),
    )


def _rebasing(entry: Section) -> Rebasing:
    rebasing = Rebasing(
        valid_from=entry.get("from", day, required=True) or EVER,
        **entry.given(base_year=_YEAR, series=text, base=number, link=positive, old=positive, new=positive),
    )
    entry.refuse_unknown_keys()
    return rebasing


def _share(value: object) -> Decimal:
    result = number(value)
    if not 0 <= result <= 1:
        raise ValueError(say("tariff_files.not-a-share"))
    return result


def _weighting(value: object, names: Sequence[str] = ("degree_days", "days")) -> Any:
    if not isinstance(value, list):
        return one_of(names)(value)
    table = tuple(map(number, value))
    if len(table) != 12 or min(table) < 0 or not any(table):
        raise ValueError(say("tariff_files.bad-month-weights"))
    return table


def _months(value: object) -> tuple[int, int]:
    if not isinstance(value, list) or len(value) != 2:
        raise ValueError(say("tariff_files.not-a-window"))
    return _MONTH_OFFSET(value[0]), _MONTH_OFFSET(value[1])


def _years(value: object) -> tuple[int, int]:
    if not isinstance(value, list) or len(value) != 2:
        raise ValueError(say("tariff_files.not-a-window-of-years"))
    return _YEAR_OFFSET(value[0]), _YEAR_OFFSET(value[1])


def _named_days(value: object) -> tuple[tuple[int, int], ...]:
    if not isinstance(value, list) or not value:
        raise ValueError(say("tariff_files.days-not-a-list"))
    return tuple(sorted(set(map(yearly_day, value))))


def _fixed_window(value: object) -> str:
    if parse_period(text(value)).kind in (PeriodKind.QUOTE, PeriodKind.IN_FORCE):
        raise ValueError(say("tariff_files.window-not-in-months"))
    return text(value)
