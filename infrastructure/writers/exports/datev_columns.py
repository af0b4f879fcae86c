"""The 125 columns of a DATEV Buchungsstapel in format version 13. DATEV reads them by position."""


def _pairs(first: str, second: str, count: int) -> str:
    return ";".join(f'"{first} {number}";"{second} {number}"' for number in range(1, count + 1))


# Names in quotes are text columns, whose values are quoted even if empty.
_LAYOUT = (
    'Umsatz (ohne Soll/Haben-Kz);"Soll/Haben-Kennzeichen";"WKZ Umsatz";Kurs;Basis-Umsatz;"WKZ Basis-Umsatz";Konto;'
    'Gegenkonto (ohne BU-Schlüssel);"BU-Schlüssel";Belegdatum;"Belegfeld 1";"Belegfeld 2";Skonto;"Buchungstext";'
    'Postensperre;"Diverse Adressnummer";Geschäftspartnerbank;Sachverhalt;Zinssperre;"Beleglink";'
    f"{_pairs('Beleginfo - Art', 'Beleginfo - Inhalt', 8)};"
    '"KOST1 - Kostenstelle";"KOST2 - Kostenstelle";Kost-Menge;"EU-Land u. UStID (Bestimmung)";'
    'EU-Steuersatz (Bestimmung);"Abw. Versteuerungsart";Sachverhalt L+L;Funktionsergänzung L+L;'
    "BU 49 Hauptfunktionstyp;BU 49 Hauptfunktionsnummer;BU 49 Funktionsergänzung;"
    f"{_pairs('Zusatzinformation - Art', 'Zusatzinformation- Inhalt', 20)};"
    'Stück;Gewicht;Zahlweise;"Forderungsart";Veranlagungsjahr;Zugeordnete Fälligkeit;Skontotyp;"Auftragsnummer";'
    '"Buchungstyp";USt-Schlüssel (Anzahlungen);"EU-Land (Anzahlungen)";Sachverhalt L+L (Anzahlungen);'
    'EU-Steuersatz (Anzahlungen);Erlöskonto (Anzahlungen);"Herkunft-Kz";"Buchungs GUID";KOST-Datum;'
    '"SEPA-Mandatsreferenz";Skontosperre;"Gesellschaftername";Beteiligtennummer;"Identifikationsnummer";'
    '"Zeichnernummer";Postensperre bis;"Bezeichnung SoBil-Sachverhalt";Kennzeichen SoBil-Buchung;Festschreibung;'
    'Leistungsdatum;Datum Zuord. Steuerperiode;Fälligkeit;"Generalumkehr (GU)";Steuersatz;"Land";'
    '"Abrechnungsreferenz";BVV-Position;"EU-Land u. UStID (Ursprung)";EU-Steuersatz (Ursprung);Abw. Skontokonto'
).split(";")

COLUMNS = tuple(name.strip('"') for name in _LAYOUT)
TEXT_COLUMNS = frozenset(name.strip('"') for name in _LAYOUT if name.startswith('"'))
