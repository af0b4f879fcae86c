"""The references and codes that German banks write into a booking."""

import re
from collections.abc import Iterator
from decimal import Decimal

from waermekonto.application.spellings import tidy

RETURNED_DEBIT_CODES = ("108", "109")
RETURNED_TRANSFER_CODES = ("159",)
BATCH_CODES = ("191", "192", "194", "195", "196", "197")
"""These three are business transaction codes (GVC)."""

_NO_REFERENCE = re.compile(r"NOT ?PROVIDED|NO ?N?REF|0*|-", re.IGNORECASE)
_CONTROL = re.compile(r"[\x00-\x1f\x7f-\x9f]")
KEYWORD = re.compile(r"(EREF|KREF|MREF|CRED|DEBT|COAM|OAMT|SVWZ|ABWA|ABWE|IBAN|BIC|PURP)\+")
_LABELS = {
    "EREF": "EREF|End-to-End-Ref\\.",
    "MREF": "MREF|Mandatsref",
    "KREF": "KREF|Kundenreferenz",
    "OAMT": "OAMT|ORG\\.BETR\\.",
}
_LABELLED_ID = re.compile(
    r"(?:EREF|MREF|KREF|CRED|End-to-End-Ref\.|Mandatsref|Gläubiger-ID): ?(?:nicht angegeben|NOT PROVIDED|[^ ]+)"
)
_AMOUNT = re.compile(r"(?:EUR ?)?([0-9]{1,3}(?:\.[0-9]{3}){1,4}(?=,)|[0-9]{1,15})(?:[,.]([0-9]{0,2}))?(?![0-9,.])")


def without_controls(text: str) -> str:
    """Return a text with a space for each control character, which could command the terminal that shows it."""
    return _CONTROL.sub(" ", text)


def reference(text: str) -> str | None:
    """Return a reference, unless it only says that there is none."""
    return None if _NO_REFERENCE.fullmatch(text) else text


def keyed_parts(text: str) -> dict[str, str]:
    """Split a text such as `EREF+E-1 SVWZ+Abschlag` by its keywords. SVWZ holds all that the payer wrote."""
    lead, *rest = KEYWORD.split(text)
    parts: dict[str, str] = {}
    written = [lead]
    for keyword, value in zip(rest[::2], rest[1::2], strict=True):
        if keyword == "SVWZ":
            written.append(value)
        else:
            parts.setdefault(keyword, tidy(value))
    parts["SVWZ"] = tidy(" ".join(written))
    labelled = dict(_labelled(parts["SVWZ"]))
    # Without them the text is that of the same booking in camt.
    parts["SVWZ"] = tidy(_LABELLED_ID.sub("", parts["SVWZ"]))
    return labelled | parts


def _labelled(text: str) -> Iterator[tuple[str, str]]:
    """Yield the references that a bank has put after the payer's text, as in `EREF: E-1`."""
    for keyword, labels in _LABELS.items():
        if found := re.findall(rf"(?:{labels}): ?(?! |nicht angegeben|NOT PROVIDED)([^ ]+)", text):
            yield keyword, found[-1]


def leading_amount(text: str) -> Decimal | None:
    """Return the amount in euros with which a text begins."""
    match = _AMOUNT.match(text)
    return Decimal(f"{match[1].replace('.', '')}.{match[2] or '':0<2}") if match else None


def iban_in(text: str) -> str | None:
    """Return a text without its spaces if it has the shape of an IBAN."""
    bare = text.replace(" ", "").upper()
    return bare if re.fullmatch("[A-Z]{2}[0-9]{2}[A-Z0-9]{11,30}", bare) else None
