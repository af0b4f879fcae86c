"""What an entry's source is called in German, if it is a command and not a user's file."""

FORM = "Konsole"
"""The source of what is typed into the console's forms."""
_GERMAN = {
    "adjustment": "Anpassung der Abschläge",
    "change-customer": "Kundenänderung",
    "document": "Ausfertigung",
    "hold": "Mahnsperre",
    "instalments": "Ratenzahlung",
    "move-out": "Auszug",
    "pass-on-fee": "Weiterberechnung",
    "plan": "Abschlagsplanung",
    "postpone-limitation": "Hemmung der Verjährung",
    "refunds": "Erstattungslauf",
    "rows": "Schnittstelle",
    "send": "Versand",
    "sent": "Versandvermerk",
    "simulation": "Annahme",
    "waive": "Erlass",
    "withdraw": "Rücknahme",
    "withdrawal": "Rücknahme",
    "write-off": "Ausbuchung",
}


def german_source(name: str) -> str:
    """Return a source's German name. A file keeps its own."""
    return "Kommandozeile" if name.startswith("command ") and "." not in name else _GERMAN.get(name, name)
