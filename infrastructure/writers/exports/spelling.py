"""Spelling text in the small character sets of banks and bookkeeping."""

import re
from unicodedata import normalize

from anyascii import anyascii

from waermekonto.domain.kernel.sepa import SEPA_CHARACTERS

_GERMAN = str.maketrans({"ä": "ae", "ö": "oe", "ü": "ue", "Ä": "Ae", "Ö": "Oe", "Ü": "Ue", "€": "EUR"})
_NEAREST = str.maketrans({"&": "+", '"': "'", "`": "'", ";": ",", "_": "-", "[": "(", "]": ")"})
_WINDOWS = frozenset(bytes(range(32, 256)).decode("cp1252", errors="ignore")) - {"\x7f"}


def in_sepa(text: str, length: int) -> str:
    """Transliterate to the Latin set that every SEPA bank takes, and cut to a length."""
    latin = anyascii(_one_line(text).translate(_GERMAN)).translate(_NEAREST)
    return _one_line(re.sub(f"[^{SEPA_CHARACTERS}]", " ", latin))[:length].rstrip()


def in_windows_1252(text: str, length: int) -> str:
    """Transliterate the characters that Windows-1252 lacks, and cut to a length."""
    line = _one_line(text)
    if not _WINDOWS.issuperset(line):
        line = _one_line("".join(sign if sign in _WINDOWS else anyascii(sign) for sign in line))
    return line[:length].rstrip()


def never_a_formula(text: str) -> str:
    """Put an apostrophe before what a spreadsheet would run as a formula. Quotes do not stop it."""
    return f"'{text}" if text.lstrip().startswith(("=", "+", "-", "@")) else text


def _one_line(text: str) -> str:
    return " ".join(re.sub(r"[\x00-\x1f\x7f]", " ", normalize("NFC", text)).split())
