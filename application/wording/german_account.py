"""A contract's account in plain German."""

from datetime import date

from waermekonto.application.wording import german
from waermekonto.domain.receivables.claims import day_in_key

POSTINGS = {
    "fee": "Kosten",
    "flat_sum": "Verzugspauschale",
    "interest": "Verzugszinsen",
    "waiver": "Verzicht auf Kosten und Zinsen",
    "write_off": "Ausbuchung",
    "recovery": "Eingang nach Ausbuchung",
}
REMINDERS = {1: "Zahlungserinnerung", 2: "Mahnung"}


def claim(key: str) -> str:
    """Return what a claim is called."""
    day = day_in_key(key)
    return f"Abschlag vom {german.day(date.fromisoformat(day))}" if day else f"Rechnung {key}"
