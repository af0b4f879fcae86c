"""Telling the kind of a takeover's file by its name."""

GERMAN_NAMES = {
    "supplier": "Versorger",
    "network": "Wärmenetz",
    "vat": "Umsatzsteuer",
    "index": "Indexwerte",
    "weather": "Gradtagszahlen",
    "tariff": "Tarif",
    "contracts": "Verträge",
    "meters": "Zählerwechsel",
    "conditions": "Sonderkonditionen",
    "readings": "Zählerstände",
    "charges": "Einmalige Posten",
    "consumption": "Früherer Verbrauch",
    "mandate-use": "Letzte Nutzung der Mandate",
    "payments": "Zahlungen",
    "plans": "Abschlagspläne",
    "open-items": "Offene Posten",
    "totals": "Kontrollsummen",
}


def kind_of(file_name: str) -> str | None:
    """Return the kind with whose English or German name a file's name begins."""
    name = _folded(file_name)
    return next((kind for kind, german in GERMAN_NAMES.items() if name.startswith((kind, _folded(german)))), None)


def _folded(name: str) -> str:
    return name.lower().replace("_", "-").replace(" ", "-")
