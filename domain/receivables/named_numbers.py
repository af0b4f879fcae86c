"""Finding invoice numbers of any form in a payer's text: those of the supplier's series, and of its old system."""

import re
from collections.abc import Iterable

from waermekonto.domain.billing.numbers import folded_number

_PART = re.compile(r"[^\W_]+")
_JOINS = re.compile(r" ?[-/_.]? ?")
_ANNOUNCED = re.compile(r"\b(?:rechnung(?:s-?(?:nummer|nr))?|re|rg|beleg)\b[ .:#-]*(?:nr\b[ .:]*)?", re.IGNORECASE)
_DAY = re.compile(r"[0-9]{1,2}\.[0-9]{1,2}\.[0-9]{2,4}|[0-9]{4}-[0-9]{2}-[0-9]{2}")
_MOST_PARTS = 5
_LEAST_DIGITS = 7
"""Fewer digits alone may be a month or a postcode, so they count only after a word such as „Rechnung“."""
_LEAST_SIGNS = 4


def spellings_in(text: str) -> list[str]:
    """Return each run of a text's words that could be an invoice's number, folded, in the order of the text."""
    announced = {match.end() for match in _ANNOUNCED.finditer(text)}
    parts = list(_PART.finditer(text))
    found = []
    for position, first in enumerate(parts):
        if position and _is_joined(text, parts[position - 1], first) and first.start() not in announced:
            continue
        run = parts[position : position + _MOST_PARTS]
        for last, following in zip(run, [*parts[position + 1 : position + _MOST_PARTS + 1], None], strict=False):
            written = text[first.start() : last.end()]
            ends_word = following is None or not _is_joined(text, last, following)
            if ends_word and (first.start() in announced or _is_distinct(written)):
                found.append(folded_number(written))
            if following and not _JOINS.fullmatch(text, last.end(), following.start()):
                break
    return [spelling for spelling in dict.fromkeys(found) if not spelling.isalpha()]


def named_among(numbers: Iterable[str], text: str) -> list[str]:
    """Return those of some numbers that a text names, however they are spaced."""
    known = {folded_number(number): number for number in numbers}
    return [known[spelling] for spelling in spellings_in(text) if spelling in known] if known else []


def _is_joined(text: str, first: re.Match[str], second: re.Match[str]) -> bool:
    """Tell whether two parts belong to one number, as in 2024-17. Then neither is a number by itself."""
    return first[0][-1].isdigit() and second[0][0].isdigit() and text[first.end() : second.start()] in ("-", ".")


def _is_distinct(written: str) -> bool:
    folded = folded_number(written)
    if folded.isdigit():
        return len(folded) >= _LEAST_DIGITS and " " not in written and not _DAY.fullmatch(written)
    return len(folded) >= _LEAST_SIGNS
