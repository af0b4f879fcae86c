"""An index period as a clerk types it."""

import re

from waermekonto.domain.indices.periods import parse_period


def typed_period(text: str) -> str:
    """Read a period as the pages write it, or as a table does. Raises ValueError if it is none."""
    text = re.sub(r"(\d\d?)\.(\d\d?)\.(\d{4})", lambda m: f"{m[3]}-{m[2]:0>2}-{m[1]:0>2}", text.upper())
    text = re.sub(r"(Q\d|\d\d?)/(\d{4})", lambda m: f"{m[2]}-{m[1]:0>2}", text)
    text = re.sub(r"^AB (.*)", r"\1..", text).replace(" BIS ", "..")
    parse_period(text)
    return text
