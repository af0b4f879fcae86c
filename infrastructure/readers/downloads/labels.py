"""What the labels of a Destatis table mean."""

import re

from waermekonto.infrastructure.readers.tables import folded

CODE = re.compile(r"(?=\S*[0-9])[A-Z][A-Z0-9]{1,5}-[A-Z0-9][A-Z0-9.-]*(?= |$)")
"""A position in a classification, such as CC13-77, GP-X008 or WZ08-D."""

_BASE = re.compile(r"(?<![0-9])((?:19|20|21)[0-9]{2}) ?= ?100(?![0-9])")
_PERCENT = r"(?:%|prozent|per ?cent)(?:[- ]?punkte?|age points?)?"
_RATE = re.compile(
    rf"^(?:in )?{_PERCENT}$|\((?:in )?{_PERCENT}\)$| in {_PERCENT}$|^ch[0-9]{{4}}$"
    r"|ver(?:ä|ae)nderungsrate|ver(?:ä|ae)nd\S* (?:zu[mr]?|gegen\S*|gg\S*) |^ver(?:ä|ae)nderung$"
    r"|rates? of change|\bchanges? (?:on|from|over|compared) |^(?:annual|monthly|quarterly) change",
    re.IGNORECASE,
)
_UNIT = re.compile(r"(?:(?:Mill|Mrd|Tsd)\. )?(?:EUR|Cent|ct)\b.*|Std\.?|Stunden|hours|h|Anzahl|number")
_STATES = (
    "Schleswig-Holstein", "Hamburg", "Niedersachsen", "Bremen", "Nordrhein-Westfalen", "Hessen", "Rheinland-Pfalz",
    "Baden-Württemberg", "Bayern", "Saarland", "Berlin", "Brandenburg", "Mecklenburg-Vorpommern", "Sachsen",
    "Sachsen-Anhalt", "Thüringen",
)  # fmt: skip
_STATE_KEYS = {folded(name): f"{number:02}" for number, name in enumerate(_STATES, 1)}
_PART_OF_GERMANY = re.compile(r"(?:früheres bundesgebiet|neue länder|former territory|new länder)\b[^:,]*", re.I)


def base_years(label: str) -> set[int]:
    """Return the years that a label sets to 100, as in "2020=100"."""
    return {int(year) for year in _BASE.findall(label)}


def without_base(label: str) -> str:
    """Return a label without its "2020=100"."""
    return _BASE.sub("", label).replace("()", "").strip(" ,")


def is_rate(label: str) -> bool:
    """Whether a unit or a label marks a rate of change."""
    return _RATE.search(label) is not None


def is_unit(label: str) -> bool:
    """Whether a label is the unit of something that is no index."""
    return _UNIT.fullmatch(label) is not None


def is_total(label: str) -> bool:
    """Whether a label marks a total or the mean of a year."""
    return folded(label) in ("insgesamt", "total", "jahresdurchschnitt", "annualaverage")


def is_germany(label: str) -> bool:
    """Whether a label stands for the whole of Germany."""
    return label in ("DG", "Deutschland", "Germany", "Deutschland insgesamt")


def region(label: str) -> str | None:
    """Return the key of a part of Germany. A state goes by its official number, as it does in flat files."""
    return _STATE_KEYS.get(folded(label)) or (label if _PART_OF_GERMANY.fullmatch(label) else None)
