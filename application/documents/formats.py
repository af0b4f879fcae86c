"""The formats of an invoice's document, and the names of documents' files."""

import re
from typing import Literal, get_args
from urllib.parse import quote, unquote

from pendulum import Date

from waermekonto.application.wording import german
from waermekonto.domain.archive import DOCUMENT_ENDINGS
from waermekonto.domain.kernel.days import Period, month_label, month_of
from waermekonto.domain.supply.payments import AdvancePlan

Format = Literal["pdf", "zugferd", "xrechnung"]
FORMATS: tuple[Format, ...] = get_args(Format)
LETTER_FILE = re.compile(r"(?:(?:mahnung|abschlagsplan)-[12]\d{3}-\d\d-\d\d|verbrauch-[12]\d{3}-\d\d)-[\w.%~-]+\.pdf")
"""The file name of a letter that is no invoice."""


def file_name(number: str, format: Format, *, draft: bool = False) -> str:
    """Return the name of an invoice's file, under which a final one is also archived."""
    stem = f"{number}-entwurf" if draft else number
    return stem + DOCUMENT_ENDINGS[format]


def monthly_file_name(contract: str, month: Period, *, draft: bool) -> str:
    """Return the name of the file with a contract's monthly information."""
    # A contract's number is a user's text, and must not be able to name another folder.
    stem = f"verbrauch-{month_label(month_of(month.start))}-{quote(contract, safe='')}"
    return file_name(stem, "pdf", draft=draft)


def plan_number(contract: str, plan: AdvancePlan) -> str:
    """Return the number of a plan's document. Each contract has a range of its own."""
    return f"AP-{contract}-{plan.serial}"


def plan_file_name(contract: str, plan: AdvancePlan, *, draft: bool = False) -> str:
    """Return the name of a plan's document, under which a final one is also archived."""
    return file_name(f"abschlagsplan-{plan.known_on}-{quote(contract, safe='')}-{plan.serial}", "pdf", draft=draft)


def monthly_letter_of(file: str) -> tuple[str, Period] | None:
    """Return the contract and the month that a file name holds, if it is that of monthly information."""
    match = re.fullmatch(r"verbrauch-([12]\d{3})-(0[1-9]|1[0-2])-(.+)\.pdf", file)
    if match is None:
        return None
    return unquote(match[3]), Period.of_months(month_of(Date(int(match[1]), int(match[2]), 1)), 1)


def contract_of_letter(file: str) -> str | None:
    """Return the contract that the file name of a reminder, a plan or monthly information holds."""
    if monthly := monthly_letter_of(file):
        return monthly[0]
    match = re.fullmatch(r"[a-z]+-\d{4}-\d\d-\d\d-(.+)-\d+\.pdf", file)
    return unquote(match[1]) if match else None


def letter_title(file: str) -> str:
    """Return the German name of the letter with a file name that `LETTER_FILE` matches."""
    if monthly := monthly_letter_of(file):
        return f"Verbrauchsinformation {german.month(monthly[1].start)}"
    kind, _, rest = file.partition("-")
    return f"{kind.capitalize()} vom {german.period(rest[:10])}"
