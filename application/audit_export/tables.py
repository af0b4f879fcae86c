"""The layout of the tables. Auditors read them, so all words are German."""

from waermekonto.application.ports.audit_archive import ColumnType, Table

_NOT_TEXT: dict[ColumnType, str] = {
    "day": (
        "ArchiviertAm Beginn BekanntAb Bis Datum Ende ErfasstAm Faellig FuerTag GezahltAm GiltAb GiltBis "
        "Steuertag Stichtag Von"
    ),
    "euros": ("Abschlaege Betrag Brutto Hauptforderung Kosten Netto SaldoAnfang SaldoEnde USt Zahlbetrag Zinsen"),
    "number": (
        "Anfangsstand Basisjahr Endstand Menge Nr Platz Position Preis Satz Stand Stapel Stufe Verbrauch "
        "Version Wert Zahlung"
    ),
}
"""A column's name means the same type in every table."""


def _typed(names: str) -> dict[str, ColumnType]:
    types = {name: kind for kind, its_names in _NOT_TEXT.items() for name in its_names.split()}
    return {name: types.get(name, "text") for name in names.split()}


LOG = Table(
    name="Protokoll",
    description="Jedes gespeicherte Ereignis, in der Reihenfolge der Erfassung",
    key=_typed("Objekt Version"),
    columns=_typed("Position Ereignis ErfasstAm Uhrzeit Stichtag Benutzer Kettenwert"),
)
CHANGES = Table(
    name="Aenderungen",
    description="Stammdaten mit ihren Änderungen, und jeder berichtigte oder zurückgezogene Eintrag",
    key=_typed("Objekt Version Nr"),
    columns=_typed("Art Alt Neu Grund"),
    links={("Objekt", "Version"): LOG},
)
CONTRACTS = Table(
    name="Vertraege",
    description="Verträge mit Empfänger am letzten Tag; Salden vor dem ersten und nach dem letzten Tag",
    key=_typed("Vertrag"),
    columns=_typed("Status Beginn Ende Debitor Kundennummer Name Strasse PLZ Ort Land SaldoAnfang SaldoEnde"),
)
TERMS = Table(
    name="Vertragsdaten",
    description="Tarif, Größen, eigene Preise und Empfänger, mit dem Tag, ab dem sie gelten",
    key=_typed("Vertrag Art Nr"),
    columns=_typed("GiltAb Inhalt Status BekanntAb Quelle"),
    links={("Vertrag",): CONTRACTS},
)
INVOICES = Table(
    name="Rechnungen",
    description="Rechnungen, Korrekturen und Stornos; die beiden letzten mit ihren Differenzen",
    key=_typed("Rechnung"),
    columns=_typed(
        "Vertrag Art Datum Von Bis Empfaenger Netto USt Brutto Abschlaege Zahlbetrag ZuRechnung StorniertDurch Grund"
    ),
    links={("Vertrag",): CONTRACTS},
)
LINES = Table(
    name="Positionen",
    description="Positionen der Rechnungen, mit den berechneten Preisen",
    key=_typed("Rechnung Position"),
    columns=_typed("Preiskennung Text Stufe Von Bis Menge Preis Preiseinheit Preisart Satz Netto"),
    links={("Rechnung",): INVOICES},
)
VAT = Table(
    name="Umsatzsteuer",
    description="Entgelt und Steuer jeder Rechnung je Satz",
    key=_typed("Rechnung Satz"),
    columns=_typed("Netto USt"),
    links={("Rechnung",): INVOICES},
)
PAYMENTS = Table(
    name="Zahlungen",
    description="Zahlungen; negativ, was an den Kunden ging oder zurückkam",
    key=_typed("Vertrag Zahlung"),
    columns=_typed("Datum Art Betrag FuerTag Kennung Auftrag Status BekanntAb Quelle"),
    links={("Vertrag",): CONTRACTS},
)
DEDUCTIONS = Table(
    name="Abschlaege",
    description="Abschläge, die eine Rechnung absetzt oder ein Storno zurückgibt",
    key=_typed("Rechnung Position"),
    columns=_typed("Vertrag Zahlung GezahltAm Brutto Satz USt"),
    links={("Rechnung",): INVOICES, ("Vertrag", "Zahlung"): PAYMENTS},
)
CLEARINGS = Table(
    name="Ausgleich",
    description="Was eine Zahlung beglichen hat; ohne Zahlung ist ein Guthaben verrechnet",
    key=_typed("Vertrag Nr"),
    columns=_typed("Zahlung Datum Posten Rechnung Hauptforderung Kosten Zinsen"),
    links={("Vertrag", "Zahlung"): PAYMENTS, ("Rechnung",): INVOICES},
)
POSTINGS = Table(
    name="Nebenposten",
    description="Kosten, Zinsen, Erlasse und Ausbuchungen; negativ, was die Forderung mindert",
    key=_typed("Vertrag Nr"),
    columns=_typed("Datum Art Posten Rechnung Hauptforderung Kosten Zinsen"),
    links={("Vertrag",): CONTRACTS, ("Rechnung",): INVOICES},
)
TAKEN_OVER = Table(
    name="Uebernahme",
    description="Offene Posten, die aus dem Altsystem übernommen wurden",
    key=_typed("Vertrag Nr"),
    columns=_typed("Posten Datum Faellig Hauptforderung Kosten Zinsen Status BekanntAb Quelle"),
    links={("Vertrag",): CONTRACTS},
)
OPEN_ITEMS = Table(
    name="OffenePosten",
    description="Offene Posten vor dem ersten und nach dem letzten Tag; Guthaben negativ",
    key=_typed("Vertrag Stichtag Nr"),
    columns=_typed("Art Posten Rechnung Faellig Hauptforderung Kosten Zinsen"),
    links={("Vertrag",): CONTRACTS, ("Rechnung",): INVOICES},
)
METERS = Table(
    name="Zaehler",
    description="Zähler; der Platz zählt die Zähler eines Vertrags",
    key=_typed("Vertrag Nr"),
    columns=_typed("Platz Zaehlernummer Einheit Anfangsstand Von Bis Status BekanntAb Quelle"),
    links={("Vertrag",): CONTRACTS},
)
READINGS = Table(
    name="Zaehlerstaende",
    description="Zählerstände am Ende ihres Tages",
    key=_typed("Vertrag Nr"),
    columns=_typed("Platz Datum Stand Einheit Status BekanntAb Quelle"),
    links={("Vertrag",): CONTRACTS},
)
CONSUMPTION = Table(
    name="Verbrauch",
    description="Anfangs- und Endstände, auf denen eine Rechnung oder Korrektur beruht",
    key=_typed("Rechnung Nr"),
    columns=_typed("Zaehlernummer Einheit Anfangsstand Endstand Ermittlung Verbrauch"),
    links={("Rechnung",): INVOICES},
)
PRICES = Table(
    name="Tarife",
    description="Jede Fassung einer Preisregelung, mit Preisen und Formeln als JSON",
    key=_typed("Tarif Nr"),
    columns=_typed("Name GiltAb GiltBis Regelung Status BekanntAb Quelle"),
)
INDEX_VALUES = Table(
    name="Indexwerte",
    description="Jede Veröffentlichung eines Indexwerts",
    key=_typed("Reihe Nr"),
    columns=_typed("Zeitraum Wert Basisjahr Vorlaeufig Status BekanntAb Quelle"),
)
BOOKINGS = Table(
    name="Buchungen",
    description="Buchungen der Stapel; USt positiv, wenn sie geschuldet wird",
    key=_typed("Stapel Position"),
    columns=_typed("Datum Steuertag Soll Haben Betrag Satz USt Art Storno Vertrag Beleg"),
    links={("Vertrag",): CONTRACTS},
)
DOCUMENTS = Table(
    name="Belege",
    description="Archivierte Rechnungen; auf Wunsch liegen sie im Ordner Belege",
    key=_typed("Datei"),
    columns=_typed("Rechnung ArchiviertAm SHA256 Status"),
    links={("Rechnung",): INVOICES},
)

TABLES = (
    CONTRACTS,
    TERMS,
    INVOICES,
    LINES,
    VAT,
    CONSUMPTION,
    DOCUMENTS,
    PAYMENTS,
    DEDUCTIONS,
    CLEARINGS,
    POSTINGS,
    TAKEN_OVER,
    OPEN_ITEMS,
    METERS,
    READINGS,
    PRICES,
    INDEX_VALUES,
    BOOKINGS,
    LOG,
    CHANGES,
)
"""Each comes after those that it links to."""
