"""Where SEPA reaches, and what it allows in an id."""

import re
from decimal import Decimal

SEPA_CHARACTERS = r"A-Za-z0-9/?:().,'+ \-"
LARGEST_AMOUNT = Decimal("999999999.99")

_EEA = "AT BE BG CY CZ DE DK EE ES FI FR GR HR HU IE IS IT LI LT LU LV MT NL NO PL PT RO SE SI SK"
_BEYOND_THE_EEA = "AD AL CH GB GI MC MD ME MK RS SM VA"


def is_in_eea(iban: str) -> bool:
    """Return whether an account is kept in the European Economic Area. Beyond it, a payment needs an address."""
    return iban[:2] in _EEA.split()


def is_in_sepa(iban: str) -> bool:
    """Return whether SEPA's debits and transfers reach an account."""
    return is_in_eea(iban) or iban[:2] in _BEYOND_THE_EEA.split()


def is_identifier(text: str) -> bool:
    """Return whether SEPA allows an id as it is.

    An id is never transliterated, since it would no longer match the mandate or the bank's answer.
    """
    well_formed = re.fullmatch(f"[{SEPA_CHARACTERS}]{{1,35}}", text)
    return bool(well_formed) and text == text.strip("/ ") and "//" not in text
