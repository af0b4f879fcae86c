"""Choosing the language of an answer of the HTTP API."""

import re
from decimal import Decimal

from litestar.datastructures import Headers

from waermekonto.application.wording.catalogues import LANGUAGES, Language
from waermekonto.application.wording.wording import Wording

_RANGE = re.compile(r"(\*|[a-z]{1,8})(?:-[a-z0-9]{1,8})*(?:\s*;\s*q=(0(?:\.[0-9]{0,3})?|1(?:\.0{0,3})?))?")
_DEFAULT: Language = "en"


def preferred_language(accept_language: str) -> Language:
    """Return the language that an `Accept-Language` header weighs highest, and of equals the one it names first.

    A region is ignored, so `de-AT` asks for German. So is an entry that cannot be read.
    """
    weights: dict[str, Decimal] = {}
    for entry in accept_language.lower().split(","):
        if match := _RANGE.fullmatch(entry.strip()):
            weights[match[1]] = max(Decimal(match[2] or 1), weights.get(match[1], Decimal(0)))
    for name in sorted(weights, key=lambda name: -weights[name]):
        for language in LANGUAGES:
            is_meant = name == language or (name == "*" and language not in weights)
            if is_meant and weights[name]:
                return language
    return _DEFAULT


def wording_for(headers: Headers) -> Wording:
    """Return the wording that a request's headers ask for."""
    return Wording(preferred_language(",".join(headers.getall("accept-language", []))), "http")


def language_headers(wording: Wording) -> dict[str, str]:
    """Return the headers of an answer in this wording."""
    return {"Content-Language": wording.language, "Vary": "Accept-Language"}
