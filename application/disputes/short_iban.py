"""An IBAN as a page or the timeline shows it."""

from waermekonto.application.storage.personal_texts import is_placeholder


def short_iban(iban: str) -> str:
    """Return enough of an IBAN to tell a customer's accounts apart."""
    return iban if is_placeholder(iban) else f"{iban[:2]}…{iban[-4:]}"
