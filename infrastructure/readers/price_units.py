"""Reading the unit of a price as sheets print it."""

import re
from collections import Counter

from waermekonto.domain.kernel.messages import NOTHING, Message
from waermekonto.domain.kernel.units import UNITS
from waermekonto.infrastructure.readers.toml import text

_SPELLINGS = {
    "EUR": "€|euro|eur",
    "ct": "cents?|ct",
    "kWh": "kwh|kilowattstunde",
    "MWh": "mwh|megawattstunde",
    "GJ": "gj|gigajoule",
    "kW": "kw|kilowatt",
    "MW": "mw|megawatt",
    "l/h": r"(?:l|liter) ?(?:/|pro|je) ?(?:h|std|stunde)",
    "m2": "m²|m2|qm|quadratmeter",
    "m3": "m³|m3|cbm|kubikmeter",
    "month": r"month|monat(?:lich)?|mon|mtl|p\. ?m",
    "a": r"jahr|jährlich|year|p\. ?a|a",
    "m": "m|meter|lfm",
    "": "pro|je|und|im|per|x|einmalig",
}
_WORDS = [(name, re.compile(rf"(?:{spelling})(?![^\W_])")) for name, spelling in _SPELLINGS.items()]
_SHORT_YEAR = re.compile("/(y|yr|j)$", re.IGNORECASE)
_BETWEEN_WORDS = re.compile(r"[\s/()\[\]*·•×⋅.,]+")


def price_unit(value: object) -> str:
    """Return the name of a unit. A similar name is another quantity, so only a short form of "year" gets a hint."""
    written = text(value)
    unit = _known(written)
    if unit is None:
        names = list(UNITS)
        yearly = _known(_SHORT_YEAR.sub("/a", written))
        hint = Message("general.suggestion", choice=yearly) if yearly else NOTHING
        raise ValueError(Message("spellings.not-allowed", text=written, suggestion=hint, options=names, german=names))
    return unit


def term_unit(value: object) -> str:
    """Return the name of a term's unit, which may be any text."""
    return _known(text(value)) or text(value)


def _known(written: str) -> str | None:
    words = _words(written)
    if not words or words[0] not in ("EUR", "ct"):
        return None
    return next((unit for unit in UNITS if Counter(_words(unit)) == Counter(words)), None)


def _words(written: str) -> list[str] | None:
    """Return the names of a unit's parts, or None if one is unknown."""
    rest = re.sub(r"\b(kw|m²|m2)a\b", r"\1 a", written.casefold().replace("€", " € "))
    words = []
    while rest:
        if gap := _BETWEEN_WORDS.match(rest):
            rest = rest[gap.end() :]
            continue
        found = next(((name, word) for name, pattern in _WORDS if (word := pattern.match(rest))), None)
        if found is None:
            return None
        words.append(found[0])
        rest = rest[found[1].end() :]
    return [word for word in words if word]
