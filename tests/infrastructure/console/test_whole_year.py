"""A clerk without a terminal does a whole year in real Chromium, from an empty store on.

The made-up tariff costs 120.00 a year and 10 cents a kWh, plus 19 % VAT. The eleven new advances are whole euros.

| Contract | Pays by  |    kWh |      Net |    Gross | Advances |      Due | New advance |
| K1       | debit    | 10,000 | 1,120.00 | 1,332.80 | 1,100.00 |   232.80 |      121.00 |
| K2       | transfer |  8,800 | 1,000.00 | 1,190.00 | 1,500.00 |  -310.00 |      108.00 |
| K3       | transfer |  9,500 | 1,070.00 | 1,273.30 | 1,100.00 |   173.30 |      116.00 |
"""

import re
from datetime import UTC, datetime

import pytest

from support import bank
from support.banking import SentFile
from support.browser import BrowsingClerk, chromium_page
from support.letters import words
from support.web import add_user, server_with_clock

OUR_ACCOUNT = "DE89370400440532013000"
SUPPLIER = {
    "Firma": "Musterwärme GmbH",
    "Straße und Hausnummer": "Musterstraße 1",
    "PLZ": "12345",
    "Ort": "Musterstadt",
    "Ansprechstelle": "Kundenservice",
    "Telefon": "0123 4567",
    "E-Mail": "service@muster.example",
    "Steuernummer": "12/345/67890",
    "IBAN": OUR_ACCOUNT,
    "Gläubiger-Identifikationsnummer": "DE98ZZZ09999999999",
}
TARIFF = {
    "Name": "Mustertarif",
    "Kennung": "MT",
    "Gilt ab": "2025-01-01",
    "Grundpreis in € je Jahr": "120,00 €",
    "Arbeitspreis in ct/kWh": "10",
}
NETWORK = {
    "Name des Netzes": "Musternetz",
    "Kennung": "MN",
    "Jahr der Angaben": "2025",
    "Energieträger": "Erdgas: 60\nHolz: 40",
    "Erzeugungsarten": "Kessel: 100",
    "Erneuerbare Energien in %": "40",
    "Primärenergiefaktor": "0,64",
    "Treibhausgase des Jahres in t": "3.300",
    "Steuern und Abgaben in den Preisen": "Die Preise enthalten die Energiesteuer.",
    "Brennstoff je kWh Wärme in kWh": "0,72",
    "Emissionsfaktor des Brennstoffs": "0,20088",
    "Vergleichsgruppen": "Einfamilienhaus; 14.000 kWh",
}
ACCOUNTS = {
    "K1": {"IBAN": "DE02120300000000202051", "Mandatsreferenz": "M1", "Mandat erteilt am": "2024-12-01"},
    "K2": {"IBAN": "DE02500105170137075030"},
    "K3": {},
}
ADVANCES = "Vertrag;Datum;Betrag\nK1;16.06.2025;1.100,00\nK2;16.06.2025;1.500,00\nK3;16.06.2025;1.100,00\n"
A_FILE = re.compile("herunterladen")


class Calendar:
    """The server's clock. It stands at noon of the day that it was last turned to."""

    def __init__(self):
        self.day = "2025-01-02"

    def now(self):
        return datetime.fromisoformat(self.day).replace(hour=11, tzinfo=UTC)


@pytest.fixture
def calendar():
    return Calendar()


@pytest.fixture
def clerk(tmp_path, calendar):
    db = str(tmp_path / "store.db")
    add_user(db, role="admin")
    with server_with_clock(db, calendar.now) as url, chromium_page() as page:
        yield BrowsingClerk(page, url)


def test_a_whole_year(clerk, calendar):
    def come_in(day):
        calendar.day = day
        clerk.log_in()

    come_in("2025-01-02")
    set_up(clerk)
    add_customers(clerk)

    come_in("2026-01-13")
    complete_the_set_up(clerk)
    upload(clerk, "Zahlungen oder Kontoauszug", "abschlaege.csv", ADVANCES)
    type_readings(clerk)
    bill(clerk)
    plan_and_print(clerk)

    come_in("2026-01-29")
    debit = collect(clerk)

    come_in("2026-02-20")
    read_the_statement(clerk, debit)
    remind(clerk)
    refund(clerk)
    dispute(clerk)
    keep_books(clerk)

    assert clerk.findings == []


def upload(clerk, kind, name, content):
    clerk.menu("Aufgaben", "Import")
    clerk.fill({"Inhalt": kind, "Datei": (name, content)})
    clerk.press("Vorschau zeigen")
    clerk.press("Import bestätigen")


def set_up(clerk):
    assert "0 von 6 Schritten" in clerk.text
    clerk.follow("Versorger erfassen")
    clerk.save(SUPPLIER)
    clerk.follow("Zur Einrichtung", "Werte übernehmen")
    clerk.save()
    clerk.follow("Zur Einrichtung", "Tarif anlegen", "Feste Preise erfassen")
    clerk.save(TARIFF)
    clerk.follow("Zur Einrichtung", "Netz erfassen")
    clerk.save(NETWORK)
    clerk.follow("Zur Einrichtung", "DATEV einrichten")
    clerk.save({"Beraternummer": "1001", "Mandantennummer": "7"})


def add_customers(clerk):
    clerk.follow("Zur Einrichtung", "einen Kunden anlegen")
    for number, (contract, account) in enumerate(ACCOUNTS.items(), 1):
        if number > 1:
            clerk.follow("Weiterer Kunde")
        supply = {"Vertragsnummer": contract, "Erster Tag": "2025-01-01", "Anschlussleistung in kW": "10"}
        meter = {"Zählernummer": f"Z{number}", "Anfangsstand": "0"}
        address = {"Straße und Hausnummer": f"Musterweg {number}", "PLZ": "12345", "Ort": "Musterstadt"}
        clerk.save(supply | meter | {"Name": f"Musterkunde {number}"} | address | account)
    clerk.menu("Alle Kunden")
    assert [row[0] for row in clerk.rows()] == ["K1", "K2", "K3"]


def complete_the_set_up(clerk):
    clerk.menu("Einrichtung")
    clerk.follow(re.compile("eintippen"))
    clerk.save({"Werte": "\n".join(f"{month}/2025 300" for month in range(1, 13))})
    clerk.follow("Zur Einrichtung")
    assert "Alles ist eingerichtet" in clerk.text


def type_readings(clerk):
    clerk.menu("Aufgaben", "Jahreslauf")
    clerk.follow("Stände eintippen")
    readings = {f"Vertrag K{n}, Zähler Z{n} (kWh)": kwh for n, kwh in enumerate(("10.000", "8.800", "9.500"), 1)}
    clerk.save({"Ablesetag": "2025-12-31"} | readings)


def bill(clerk):
    clerk.follow("Zum Jahreslauf")
    clerk.press("Probelauf starten")
    assert "3.796,10 €" in clerk.text
    clerk.press("3 Rechnungen ausstellen")
    assert "Lauf abgeschlossen" in clerk.text


def plan_and_print(clerk):
    clerk.follow("Abschläge planen")
    clerk.save()
    assert all(amount in clerk.text for amount in ("121,00 €", "108,00 €", "116,00 €"))
    clerk.follow("Zum Versand", "Briefe versenden")
    clerk.save()
    printed = words(clerk.download(A_FILE))
    assert all(each in printed for each in ("1.332,80", "232,80", "1.190,00", "310,00", "1.273,30", "173,30"))
    assert "ENTWURF" not in printed.upper()
    clerk.follow("Zum Jahreslauf")
    assert "als Nächstes" not in clerk.text
    clerk.menu("Übersicht")
    assert "0 Nicht versandte Rechnungen 0 Nicht versandte Briefe" in clerk.text


def collect(clerk):
    clerk.menu("Zahlungen", "Lastschriften")
    clerk.follow("Lastschriften einziehen")
    clerk.save()
    assert [(row[0], row[3]) for row in clerk.rows("Lastschriften")] == [("K1", "232,80 €")]
    (debit,) = SentFile(clerk.download(A_FILE)).ids
    return debit


def read_the_statement(clerk, debit):
    """K1's debit is booked and comes back. K3 pays its first advance without saying who it is."""
    entries = [
        bank.entry("2026-02-02", bank.payment("232.80", end_to_end_id=debit)),
        bank.entry("2026-02-05", bank.returned("232.80", end_to_end_id=debit, fee="3.00")),
        bank.entry("2026-02-16", bank.payment("116.00", "Heizung Februar", name="Musterzahler")),
    ]
    upload(clerk, "Zahlungen oder Kontoauszug", "auszug.xml", bank.statement(entries, account=OUR_ACCOUNT))
    clerk.menu("Aufgaben")
    clerk.follow(re.compile("Wartender Umsatz"), "Zuordnen")
    clerk.save({"Vertrag": "K3", "Bezahlt wird": "Abschlag"})
    clerk.menu("Offene Posten")
    # K1's bill is open again, beside its first advance, which no debit has collected.
    overdue = [row for row in clerk.rows() if "überfällig" in row]
    assert overdue == sorted(overdue, key=lambda row: row[3].split(".")[::-1])
    assert sorted((row[0], row[2], row[-1]) for row in overdue) == [
        ("K1", "Abschlag 02/2026", "121,00 €"),
        ("K1", "WK-000001", "232,80 €"),
        ("K3", "WK-000003", "173,30 €"),
    ]


def remind(clerk):
    clerk.menu("Zahlungen", "Mahnungen")
    clerk.save()
    assert [(row[0], row[2], row[-1]) for row in clerk.rows("Mahnungen")] == [
        ("K1", "Zahlungserinnerung", "232,80 €"),
        ("K3", "Zahlungserinnerung", "173,30 €"),
    ]
    clerk.follow("Zum Versand", "Briefe versenden")
    clerk.save()
    printed = words(clerk.download(A_FILE))
    assert all(each in printed for each in ("Zahlungserinnerung", "232,80", "173,30"))


def refund(clerk):
    """K2's credit of 310.00 has paid its first advance of 108.00."""
    clerk.menu("Kunden")
    clerk.follow("K2", "Forderungen und Zahlungen")
    assert clerk.rows("Verrechnetes Guthaben") == [["13.01.2026", "Abschlag vom 15.02.2026", "108,00 €"]]
    clerk.menu("Erstattungen")
    clerk.follow("Guthaben erstatten")
    clerk.save()
    assert b">202.00<" in clerk.download(A_FILE)


def dispute(clerk):
    """K3 proves 9,000 kWh. 500 kWh less are 50.00 net and 59.50 gross, which leaves 113.80 of its 173.30."""
    clerk.menu("Rechnungen")
    clerk.follow("WK-000003", "Was wäre, wenn?")
    clerk.fill({"Ablesetag": "2025-12-31", "Zählerstand": "9.000"})
    clerk.press(re.compile("."))
    assert "59,50 € weniger" in clerk.text
    clerk.follow("Diesen Zählerstand übernehmen")
    clerk.save({"Grund": "Foto des Kunden"})
    clerk.follow("Rechnungen korrigieren")
    clerk.save()
    assert "-59,50 €" in clerk.text
    clerk.menu("Rechnungen")
    clerk.follow("WK-000003")
    assert "113,80 € offen" in clerk.text
    clerk.follow("K3", "Verlauf")


def keep_books(clerk):
    """The bills come to 3,190.00 net, less the correction's 50.00."""
    clerk.menu("Berichte")
    clerk.follow("Buchungsstapel erstellen")
    clerk.save()
    assert {row[-1] for row in clerk.rows("Abstimmung")} == {"stimmt"}
    assert clerk.download(A_FILE).startswith(b'"EXTF"')
    clerk.menu("Buchhaltung")
    clerk.follow("Monat abschließen")
    clerk.save()
    clerk.menu("Erlöse")
    clerk.press(re.compile("."))
    assert "3.140,00 €" in clerk.text
