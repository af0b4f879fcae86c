"""The words of the answer to a request under Art. 15 GDPR."""

from collections.abc import Iterator, Sequence
from datetime import date

from waermekonto.application.documents import blocks
from waermekonto.application.personal_data.copy import ContractCopy, Particulars
from waermekonto.application.ports.letters import Block
from waermekonto.application.wording import german

TITLE = "Auskunft über Ihre personenbezogenen Daten"

INFORMATION = {
    "Zwecke": (
        "Wir verarbeiten Ihre Daten, um die Wärmelieferung abzurechnen, Zahlungen zu buchen und Forderungen "
        "einzuziehen (Art. 6 Abs. 1 Buchst. b DSGVO), und um gesetzliche Informations- und Aufbewahrungspflichten zu "
        "erfüllen (Buchst. c)."
    ),
    "Arten von Daten": (
        "Name, Anschrift und Kontaktdaten, Bankverbindung, Vertragsdaten, Zähler und Zählerstände, Rechnungen, "
        "Zahlungen, Mahnungen und Vermerke."
    ),
    "Empfänger": (
        "Unsere Bank erhält die Daten für Lastschriften und Erstattungen, unsere Buchhaltung und Steuerberatung die "
        "Buchungen, der Post- oder E-Mail-Dienst die Anschrift. Bei einer Prüfung erhält die Finanzverwaltung Einsicht."
    ),
    "Speicherdauer": (
        "Zehn Jahre ab dem Ende des Jahres, in das die letzte Lieferung, Rechnung oder Zahlung fällt (§ 147 AO). "
        "Solange eine Forderung offen oder streitig ist, bleiben die Daten auch darüber hinaus gespeichert."
    ),
    "Herkunft": "Die Daten stammen von Ihnen, aus der Ablesung der Zähler und aus den Kontoauszügen unserer Bank.",
    "Ihre Rechte": (
        "Sie können die Berichtigung oder Löschung Ihrer Daten oder die Einschränkung der Verarbeitung verlangen, der "
        "Verarbeitung widersprechen und Ihre Daten übertragen lassen (Art. 16 bis 21 DSGVO). Sie können sich bei einer "
        "Datenschutzaufsichtsbehörde beschweren (Art. 77 DSGVO)."
    ),
    "Automatisierte Entscheidungen": (
        "Rechnungen, Abschläge und Mahnungen werden maschinell nach Ihrem Vertrag berechnet. Das Abrechnungssystem "
        "erstellt kein Profil und trifft keine Entscheidung im Sinne von Art. 22 DSGVO."
    ),
}

LABELS = {
    "name": "Name",
    "care_of": "Zustellzusatz",
    "street": "Straße",
    "postcode": "Postleitzahl",
    "city": "Ort",
    "country": "Land",
    "email": "E-Mail",
    "delivery": "Zustellung",
    "supply_street": "Lieferstelle, Straße",
    "supply_postcode": "Lieferstelle, Postleitzahl",
    "supply_city": "Lieferstelle, Ort",
    "customer": "Kundennummer",
    "old_number": "Frühere Vertragsnummer",
    "debtor": "Debitorenkonto",
    "buyer_reference": "Käuferreferenz",
    "consumer": "Verbraucher",
    "business": "Unternehmer",
    "account_holder": "Kontoinhaber",
    "iban": "IBAN",
    "mandate": "Mandatsreferenz",
    "mandate_date": "Datum des Mandats",
    "direct_debit": "Lastschrift",
}
"""For each field of an addressee."""
_WAYS = {"post": "per Post", "email": "per E-Mail"}


def pages_of(copies: Sequence[ContractCopy]) -> Iterator[Block]:
    """Yield what the law wants said, and then each contract's data."""
    yield blocks.paragraph(
        "Hiermit erhalten Sie nach Art. 15 DSGVO eine Kopie der Daten, die unser Abrechnungssystem zu Ihnen speichert. "
        "Angaben zu anderen Personen sind durch […] ersetzt."
    )
    for title, text in INFORMATION.items():
        yield blocks.heading(title, 2)
        yield blocks.paragraph(text)
    for copy in copies:
        yield blocks.PAGE_BREAK
        yield from _of_contract(copy)


def _of_contract(copy: ContractCopy) -> Iterator[Block]:
    yield blocks.heading(f"Vertrag {copy.contract}")
    if copy.kept_until:
        yield blocks.paragraph(f"Nach heutigem Stand bewahren wir diese Daten bis {german.day(copy.kept_until)} auf.")
    tables = [
        ("Angaben zu Ihrer Person", ["Erfasst", "Gilt ab", "Angabe", "Inhalt"], _particulars(copy.particulars)),
        ("Vertrag, Zähler, Rechnungen und Zahlungen", ["Erfasst", "Gilt", "Eintrag"], _entries(copy)),
        ("Angaben der Bank", ["Gebucht", ">Betrag", "Name, Konto und Verwendungszweck"], _bank_texts(copy)),
        ("Beigefügte Dokumente", ["Datei"], ([name] for name in copy.documents)),
    ]
    for title, headers, lines in tables:
        if rows := list(lines):
            yield blocks.heading(title, 2)
            yield blocks.table(headers, rows, wide=len(headers) - 1)


def _particulars(entries: Sequence[Particulars]) -> Iterator[list[str]]:
    for entry in entries:
        days = [german.day(entry.known_on), german.day(entry.valid_from) if entry.valid_from else "Beginn"]
        for name in sorted(entry.values, key=list(LABELS).index):
            value = entry.values[name]
            yield [*days, LABELS[name], _WAYS[str(value)] if name == "delivery" else _worded(value)]
            days = ["", ""]


def _worded(value: object) -> str:
    if isinstance(value, bool):
        return "ja" if value else "nein"
    return german.day(value) if isinstance(value, date) else str(value)


def _entries(copy: ContractCopy) -> Iterator[list[str]]:
    for entry in copy.entries:
        text = f"{entry.text}. Vermerk: {entry.note}" if entry.note else entry.text
        yield [german.day(entry.known_on), german.applies(entry.first_day, entry.last_day), text]


def _bank_texts(copy: ContractCopy) -> Iterator[list[str]]:
    for text in copy.bank:
        said = " · ".join(filter(None, [text.name, text.iban, text.reference]))
        yield [german.day(text.day), german.euros(text.amount), said]
