"""How a bill words and writes things."""

import re
from datetime import date
from decimal import Decimal

from waermekonto.application.results import Cause, Invoice, Line

_UNITS = {
    "EUR/a": "€/Jahr",
    "EUR/month": "€/Monat",
    "EUR/kW/a": "€/kW/Jahr",
    "EUR/kW/month": "€/kW/Monat",
    "EUR/kWh": "€/kWh",
    "EUR/MWh": "€/MWh",
}
ORIGINS = {"read": "abgelesen", "interpolated": "rechnerisch ermittelt"}


def number(value: Decimal) -> str:
    return f"{value:,f}".translate(str.maketrans(",.", ".,"))


def euros(value: Decimal) -> str:
    return f"{number(value)} €"


def percent(value: Decimal) -> str:
    return f"{number(value)} %"


def day(value: date) -> str:
    return f"{value.day:02}.{value.month:02}.{value.year}"


def days(first: date, last: date) -> str:
    return f"{day(first)} – {day(last)}"


def period(text: str) -> str:
    """Rewrite an index period or an ISO day."""
    text = re.sub(r"(\d{4})-(\d\d)-(\d\d)", r"\3.\2.\1", text)
    text = re.sub(r"(\d{4})-(Q\d|\d\d)", r"\2/\1", text)
    return f"ab {text[:-2]}" if text.endswith("..") else text.replace("..", " bis ")


def title(invoice: Invoice) -> str:
    if invoice.kind == "correction":
        return "Rechnungskorrektur"
    first, last = invoice.first_day, invoice.last_day
    if (last - first).days > 300:
        return "Jahresverbrauchsabrechnung"
    in_one_quarter = (first.year, (first.month - 1) // 3) == (last.year, (last.month - 1) // 3)
    return "Quartalsabrechnung" if in_one_quarter and (last - first).days >= 89 else "Verbrauchsabrechnung"


def position(line: Line) -> str:
    return line.name if line.tier is None else f"{line.name}, Stufe {line.tier}"


def quantity(line: Line) -> str:
    counted = "kWh" if line.unit.endswith("Wh") else "kW" if "/kW/" in line.unit else ""
    return f"{number(line.quantity)} {counted}".strip()


def unit_price(line: Line) -> str:
    return f"{number(line.unit_price)} {_UNITS.get(line.unit, line.unit)}"


def balance(invoice: Invoice) -> str:
    # Not "Gutschrift": in § 14 UStG that word means an invoice which the customer issues.
    return "Guthaben" if invoice.due < 0 else "Zu zahlen"


def cause(reason: Cause) -> str:
    value, when = number(reason.value) if reason.value is not None else "", period(reason.applies_to)
    what = {
        "index": f"Indexwert {reason.subject} für {when}: {value}",
        "reading": f"Zählerstand {reason.subject} vom {when}: {value}",
        "clause": f"Preisregelung {reason.subject} ab {when}",
        "vat": f"Umsatzsteuer ab {when}: {value} %",
        "contract": f"Vertragsdaten ab {when}" if when else "Vertragsdaten",
    }[reason.kind]
    since = "gilt nicht mehr" if reason.dropped else f"bekannt seit {day(reason.known_on)}"
    return f"{what} ({since}; betrifft {', '.join(reason.prices)})"
