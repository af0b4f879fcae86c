"""Checking bank and tax numbers. The library is loaded only for a file that has some."""

import re
from importlib import import_module


def _checked(module: str, value: object, what: str) -> str:
    try:
        return str(import_module(f"stdnum.{module}").validate(str(value)))
    except ValueError:
        # The number itself stays out of the message, which may end up in a log.
        raise ValueError(f"this is not a valid {what}. Check it for a slip.") from None


def iban(value: object) -> str:
    return _checked("iban", value, "IBAN")


def bic(value: object) -> str:
    return _checked("bic", value, "BIC")


def creditor_id(value: object) -> str:
    return _checked("eu.at_02", value, "creditor id")


def mandate(value: object) -> str:
    if not re.fullmatch(r"[A-Za-z0-9+?/:().,' -]{1,35}", str(value)):
        raise ValueError("a mandate's reference has up to 35 plain letters, digits and punctuation marks. Correct it.")
    return str(value)


def is_vat_id(value: str) -> bool:
    return bool(import_module("stdnum.eu.vat").is_valid(value))
