"""The formats of an invoice's document, and the names of documents' files."""

from typing import Literal, get_args
from urllib.parse import quote

from waermekonto.domain.archive import DOCUMENT_ENDINGS
from waermekonto.domain.kernel.days import Period, month_label, month_of

Format = Literal["pdf", "zugferd", "xrechnung"]
FORMATS: tuple[Format, ...] = get_args(Format)


def file_name(number: str, format: Format, *, draft: bool = False) -> str:
    """Return the name of an invoice's file, under which a final one is also archived."""
    stem = f"{number}-entwurf" if draft else number
    return stem + DOCUMENT_ENDINGS[format]


def monthly_file_name(contract: str, month: Period, *, draft: bool) -> str:
    """Return the name of the file with a contract's monthly information."""
    # A contract's number is a user's text, and must not be able to name another folder.
    stem = f"verbrauch-{month_label(month_of(month.start))}-{quote(contract, safe='')}"
    return file_name(stem, "pdf", draft=draft)
