"""From an empty store to a final document, by forms alone."""

from decimal import Decimal
from io import BytesIO

import pytest
from pypdf import PdfReader

from support.office import EXAMPLES
from waermekonto.application.queries.setup import ShowSetup, setup
from waermekonto.infrastructure.facade.session import context_of

pytestmark = pytest.mark.parametrize("new_db", ["sqlite"], indirect=True)
LOGO = b'<svg xmlns="http://www.w3.org/2000/svg" width="9" height="9"><rect width="9" height="9"/></svg>'
SUPPLIER = {
    "name": 'Muster "Wärme" GmbH',
    "street": "Musterstraße 1",
    "postcode": "01234",
    "city": "Musterstadt",
    "contact": "Kundenservice",
    "phone": "0123 4567",
    "email": "service@muster.example",
    "iban": "DE89 3704 0044 0532 0130 00",
    "tax_number": "12/345/67890",
}
NETWORK = {
    "name": "Musternetz",
    "id": "muster",
    "sources": "Erdgas: 60 %\nHolz 40",
    "technologies": "Kessel: 100",
    "renewable_percent": "40 %",
    "primary_energy_factor": "0,64",
    "emissions_t": "3.300 t",
    "levies": "Die Preise enthalten die Energiesteuer.",
    "co2.fuel_per_kwh": "0,72",
    "co2.emission_factor": "0,20088",
    "peers": "Einfamilienhaus; 14.000 kWh; 20 kW\nGroßes Haus; 140.000",
}
GOING_LIVE = EXAMPLES / "going-live"


def send(clerk, page, files=(), **typed):
    answer = clerk.submit(page, files=dict(files), **typed)
    return clerk.finished(answer) if answer.all("//progress") else answer


def save(clerk, path, files=(), **typed):
    preview = send(clerk, clerk.open(path), files, **typed)
    assert "Noch ist nichts gespeichert" in preview.text, preview.text
    return send(clerk, preview)


def errors(page):
    return dict(zip(page.all("//*[@aria-invalid]/@name"), page.all("//*[@class='error']"), strict=True))


def recorded(office):
    return setup(context_of(office), ShowSetup())


def link(page, text):
    return page.all(f"//main//a[contains(., '{text}')]/@href")[0]


def test_an_empty_store_is_set_up_and_makes_a_final_bill(clerk, office):
    assert "0 von 6 Schritten" in clerk.open("/einrichtung").text
    save(clerk, "/einrichtung/versorger", {"logo": ("logo.svg", LOGO)}, **SUPPLIER)
    save(clerk, "/einrichtung/gesetzliche-werte")
    save(clerk, "/einrichtung/rechnungsnummern", prefix="FW-", width="5", first="1.001")
    tariff = {"name": "Standard", "id": "T", "valid_from": "2025-01-01", "GP": "1.200,50 €", "LP": "2", "AP": "10,125"}
    preview = send(clerk, clerk.open("/tarif/festpreise"), **tariff)
    # 1,200.50 and 10.125, each plus 19 %.
    assert [row[2:] for row in preview.rows("Preise am 01.01.2025")[::2]] == [
        ["1.200,50", "1.428,60"],
        ["10,125", "12,05"],
    ]
    assert not recorded(office).clauses
    send(clerk, preview)
    save(clerk, "/einrichtung/netz", **NETWORK)
    overview = clerk.open("/einrichtung")
    assert ("4 von 6 Schritten" in overview.text, overview.rows()[0][1]) == (True, "ohne Werte")
    save(clerk, link(overview, "eintippen"), values="\n".join(f"{month}/2025\t300" for month in range(1, 13)))

    office.contract(name="Musterkunde", street="Musterweg 2", postcode="12345", city="Musterstadt", capacity_kw=10)
    assert "Alles ist eingerichtet" in clerk.open("/einrichtung").text
    reading = {"date": "2025-12-31", "reading": "1.000 MWh"}
    assert list(errors(send(clerk, clerk.open("/vertrag/ablesung", nr="C"), **reading))) == ["reading"]
    save(clerk, "/vertrag/ablesung?nr=C", **reading | {"reading": "1.000 kWh"})
    bill = office.bill()
    # 1,200.50 + 10 kW at 2 + 1,000 kWh at 0.10125.
    assert (bill.number, bill.net) == ("FW-01001", Decimal("1321.75"))
    text = " ".join(page.extract_text() for page in PdfReader(BytesIO(office.document(bill.number).content)).pages)
    assert all(words in text for words in (SUPPLIER["name"], "12/345/67890", "Musternetz", "14.000"))
    sheet = clerk.client.get(link(clerk.open("/tarif", id="T"), "Preisblatt"))
    assert sheet.content.startswith(b"%PDF")
    # 1,200.50 + 15 kW at 2 + 27,000 kWh at 0.10125 is 3,964.25, plus 19 %.
    assert clerk.open("/tarif", id="T").rows("Standardfälle")[0][2] == "4.717,46 €"


def test_the_forms_change_what_is_recorded_and_keep_the_rest(clerk, office):
    for kind, name in (("tariff", "heppenheim/reihenhaus.toml"), ("supplier", "documents/supplier.toml")):
        office.import_files(kind, EXAMPLES / name)
    before = recorded(office).supplier
    for path in ("/einrichtung/versorger", "/einrichtung/buchhaltung"):
        assert "schon gespeichert" in send(clerk, clerk.open(path)).text
    refused = send(clerk, clerk.open("/einrichtung/versorger"), {"logo": ("a.png", b"no image")}, iban="DE00 1")
    assert set(errors(refused)) == {"iban", "logo"}
    preview = send(clerk, clerk.open("/einrichtung/versorger"), {"logo": ("logo.svg", LOGO)})
    again = clerk.open(link(preview, "Angaben ändern"))
    assert "schon gespeichert" in send(clerk, again, **{"drop.logo": "ja"}).text
    send(clerk, send(clerk, again))
    assert save(clerk, "/einrichtung/versorger", phone="999").rows() == [["Telefon", "0123 456789-0", "999"]]
    save(clerk, "/einrichtung/buchhaltung", **{"datev.client": "77"})
    after = recorded(office).supplier
    assert (after.logo, after.texts, after.details) == (LOGO, before.texts, before.details | {"phone": "999"})
    assert (after.bookkeeping.client, after.bookkeeping.revenue) == (77, before.bookkeeping.revenue)
    advice = " ".join(["Wir beraten Sie gern."] * 40)
    save(clerk, "/einrichtung/versorger", no_logo="ja", **{"texts.advice": advice})
    assert (recorded(office).supplier.logo, recorded(office).supplier.texts["advice"]) == (None, advice)

    refused = send(clerk, clerk.open("/einrichtung/netz"), **NETWORK | {"sources": "Erdgas: 60"})
    assert errors(refused) == {"sources": "Die Anteile ergeben zusammen 60 %. Bringen Sie sie auf 100."}
    save(clerk, "/einrichtung/netz", **NETWORK)
    overview = clerk.open("/einrichtung")
    assert list(errors(send(clerk, clerk.open(link(overview, "2025 ändern")), emissions_t="1"))) == ["reason"]
    assert list(errors(send(clerk, clerk.open(link(overview, "2025 ändern")), id="mustr"))) == ["id"]
    save(clerk, link(overview, "2026 erfassen"))
    changed = save(clerk, link(overview, "2025 ändern"), emissions_t="3.400", reason="Messung")
    assert changed.rows() == [["Treibhausgase des Jahres in t", "3.300", "3.400"]]
    assert [(year.year, year.emissions_t) for year in recorded(office).networks] == [(2025, 3400), (2026, 3300)]

    back = save(clerk, "/umsatzsteuer", **{"from": "2027-01-01", "rate": "20 %"})
    assert clerk.open("/umsatzsteuer").rows()[0] == ["01.01.2027", "20 %", "Zurücknehmen"]
    save(clerk, link(back, "Zurücknehmen"), reason="Irrtum")
    assert clerk.open("/umsatzsteuer").rows()[0] == ["01.04.2024", "19 %", "Gesetz"]


def test_a_tariff_begins_from_a_template_and_gets_its_next_version(clerk, office):
    for template in clerk.open("/tarif/neu").all("//a[contains(@href, 'vorlage')]/@href"):
        preview = send(clerk, clerk.open(template))
        assert (template, "wird gespeichert" in preview.text, bool(preview.rows())) == (template, True, True)
    form = clerk.open("/tarif/text", vorlage="gleitklausel")
    (text,) = form.all("//textarea/text()")
    assert errors(send(clerk, form, text=text.replace("50.00", "50,00")))["text"].startswith("Zeile 36: Dies ist kein")
    done = send(clerk, send(clerk, form))
    assert done.rows("Zeitreihen, die noch") == [["ERDGAS"], ["LOHN"], ["WAERMEPREIS"]]

    for name, value in (("ERDGAS", "165"), ("LOHN", "110,0"), ("WAERMEPREIS", "140")):
        save(
            clerk,
            f"/reihe/erfassen?id={name}",
            values=f"Q4/2023 {value}\n" + "\n".join(f"Q{q}/2024 {value}" for q in "123"),
        )
    page = clerk.open("/tarif", id="standard", tag="2025-01-01")
    # 50 × (0.4 + 0.6 × 1.1), and 10 × (0.7 × 1.1 + 0.3).
    assert [row[2] for row in page.rows("Preise am")] == ["53,00", "10,70"]

    form = clerk.open(link(page, "bearbeiten"))
    (text,) = form.all("//textarea/text()")
    assert "„Ersetzen“" in errors(send(clerk, form, text=text.replace("50.00", "60.00")))["text"]
    done = send(clerk, send(clerk, form, text=text.replace("2025-01-01", "2026-01-01").replace("50.00", "60.00")))
    assert len(recorded(office).clauses["standard"]) == 2
    save(clerk, link(done, "Fassung zurücknehmen"), reason="Irrtum")
    assert len(recorded(office).clauses["standard"]) == 1
    save(clerk, "/reihe/zuruecknehmen?id=LOHN", reason="Irrtum")
    assert [value.period for value in office.index("LOHN")] == ["2023-Q4", "2024-Q1", "2024-Q2"]


def test_a_takeover_is_tried_then_recorded_and_compared(clerk, office):
    for kind in ("supplier", "tariff"):
        office.import_files(kind, GOING_LIVE / f"{kind}.toml")
    files = {path.stem: (f"Export {n}.csv", path.read_bytes()) for n, path in enumerate(GOING_LIVE.glob("takeover/*"))}
    rows = (line.split(",") for line in files.pop("totals")[1].decode().splitlines()[1:])
    totals = {".".join(["total", name, *filter(None, rate)]): value for name, value, *rate in rows}
    form = clerk.open("/uebernahme")
    events = office.event_count()
    refused = send(clerk, form, files, cut_off="2025-06-30", **totals | {"total.debts": "90"})
    assert "Forderungen ist mit 90 angegeben" in refused.text
    preview = send(clerk, form, files, cut_off="2025-06-30", **totals)
    assert (preview.tiles, office.event_count()) == ({"Einträge": "18"}, events)
    assert "mit dem Stichtag 30.06.2025 übernommen" in send(clerk, preview).text
    assert len(office.takeovers()) == 1

    old = {name: ("alt.csv", (GOING_LIVE / f"old-year/{name}.csv").read_bytes()) for name in ("bills", "readings")}
    compared = send(clerk, clerk.open("/uebernahme/parallellauf"), old)
    assert ("ist bestanden" in compared.text, [row[0] for row in compared.rows()]) == (True, ["gleich", "Rundung"])
    assert compared.all("//*[@role='status']/@class") == ["note good"]
    old["bills"] = (
        "alt.csv",
        old["bills"][1].replace(b"1200.00,228.00,1428.00,1450.00", b"1300.00,247.00,1547.00,1569.00"),
    )
    failed = send(clerk, clerk.open("/uebernahme/parallellauf"), old)
    assert ("nicht bestanden" in failed.text, failed.all("//*[@role='status']/@class")) == (True, ["note"])


def test_a_takeover_asks_what_unknown_columns_mean_and_keeps_its_files(clerk, office):
    office.tariff()
    contracts = b"Konto;Tarif;Zaehlernummer;Anfangsstand;Kunde seit;Notiz\nK1;T;Z1;0;01.01.2025;alt"
    totals = {"cut_off": "2025-06-30", "total.contracts": "1", "total.meters": "1"}
    asked = send(clerk, clerk.open("/uebernahme"), {"contracts": ("alt.csv", contracts)}, **totals)
    assert "Spalten zuordnen: Verträge" in asked.text
    preview = send(clerk, asked, **asked.by_label({"„Konto“ bedeutet": "contract", "„Kunde seit“ bedeutet": "start"}))
    assert "Die Kontrollsummen stimmen" in preview.text
    send(clerk, send(clerk, clerk.open(link(preview, "Angaben ändern")), cut_off="2025-07-31"))
    assert str(office.takeovers()[0].cut_off) == "2025-07-31"
    assert "01.01.2025" in clerk.open("/vertrag", nr="K1").text


def test_a_network_and_a_tariff_are_withdrawn_and_taken_up_again(clerk, office):
    office.tariff()
    saved = save(clerk, "/einrichtung/netz", **NETWORK | {"technologies": "Kessel: 60\nPumpe: 40"})
    assert saved.all("//main//li")[0].startswith("Das Netz muster")
    before = recorded(office)
    gone = save(clerk, link(saved, "Zurücknehmen"), reason="Irrtum")
    assert recorded(office).networks == []
    save(clerk, link(gone, "Wieder aufnehmen"), reason="Doch richtig")
    save(clerk, f"/tarif/zuruecknehmen?id=T&ab={before.clauses['T'][0].valid_from}", reason="Irrtum")
    again = link(clerk.open("/tarife"), "wieder aufnehmen")
    assert set(errors(send(clerk, clerk.open(again), replace=""))) == {"replace"}
    save(clerk, again, reason="Doch richtig")
    assert recorded(office) == before
