"""Checking bank and tax numbers. The library is loaded only for a file that has some."""

import re
from importlib import import_module

from waermekonto.domain.kernel.messages import Message


def _checked(module: str, value: object, refusal: Message) -> str:
    try:
        return str(import_module(f"stdnum.{module}").validate(str(value)))
    except ValueError:
        # The number itself stays out of the message, which may end up in a log.
        raise ValueError(refusal) from None


def iban(value: object) -> str:
    """Return a valid IBAN without its spaces."""
    return _checked("iban", value, Message("tables.invalid-iban"))


def bic(value: object) -> str:
    """Return a valid BIC."""
    return _checked("bic", value, Message("tables.invalid-bic"))


def creditor_id(value: object) -> str:
    """Return a valid SEPA creditor id."""
    return _checked("eu.at_02", value, Message("tables.invalid-creditor-id"))


def mandate(value: object) -> str:
    """Return a mandate's reference, if SEPA allows it."""
    if not re.fullmatch(r"[A-Za-z0-9+?/:().,' -]{1,35}", str(value)):
        raise ValueError(Message("tables.invalid-mandate"))
    return str(value)


def is_vat_id(value: str) -> bool:
    """Tell whether a text is a valid VAT id of the EU."""
    return bool(import_module("stdnum.eu.vat").is_valid(value))
