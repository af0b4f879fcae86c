from decimal import Decimal

import pytest

from support.office import HEAT, INDEXED
from support.web import add_user, log_in
from waermekonto.infrastructure.web.console.customers import reading_list
from waermekonto.infrastructure.web.console.forms import Form

IBAN = "DE02120300000000202051"
on_sqlite = pytest.mark.parametrize("new_db", ["sqlite"], indirect=True)


@pytest.mark.parametrize(
    ("typed", "value"),
    [
        *{
            "1200": "1200",
            "1,200": "1.2",
            "1.200,5": "1200.5",
            "1.200.000": "1200000",
            "1 200": "1200",
            "1.200": "1200",
            "1.200,50 €": "1200.50",
            "12.5": "12.5",
        }.items(),
        *((typed, None) for typed in ("12 MWh", "1,200.5", "1e3", "NaN", "zwölf", "")),
    ],
)
def test_numbers_are_german_and_never_guessed(typed, value):
    form = Form({"n": typed})
    assert (form.number("n", required=True), form.ok) == (value and Decimal(value), value is not None)


def confirm(clerk, preview):
    assert "Noch ist nichts gespeichert" in preview.text, preview.text
    return clerk.submit(preview)


def do(clerk, path, name="C", /, **typed):
    return confirm(clerk, clerk.fill(path, name, **typed))


def follow(clerk, page, label):
    return clerk.open(page.all(f"//main//a[.='{label}']/@href")[0])


def undo(clerk, page, label):
    return confirm(clerk, clerk.submit(follow(clerk, page, label), reason="Irrtum"))


def timeline(office, name="C"):
    return [entry.text for entry in office.history(name)]


@on_sqlite
def test_a_reading_is_previewed_recorded_in_the_clerks_name_and_withdrawn(clerk, supplied):
    before = supplied.event_count()
    page = clerk.fill("/vertrag/ablesung", date="2027-01-01", reading="zwölf", reason='"><b>')
    assert (page.status, page.all("//*[@aria-invalid]/@name")) == (422, ["reading"])
    assert page.all("//input[@id='date' or @id='reading' or @id='reason']/@value") == ["2027-01-01", "zwölf", '"><b>']
    for day in "2027-01-01", "2020-01-01":
        page = clerk.submit(page, date=day, reading="1200")
        assert (page.status, len(page.all("//*[@role='alert']//li"))) == (422, 1)
    preview = clerk.submit(page, date="2025-12-31", reading="1.200,5")
    assert supplied.event_count() == before
    done = confirm(clerk, preview)
    assert clerk.open("/vertrag", nr="C").rows("Verbrauch")[0] == ["31.12.2025", "Z-C", "1.200,5 kWh", "1.200,5 kWh"]
    assert supplied.history("C")[-1].recorded_by == "clerk"

    do(clerk, "/vertrag/ablesung", date="2026-06-30", reading="400")
    assert "Zähler Z-C steht am 30.06.2026 niedriger als am 31.12.2025" in clerk.open("/vertrag", nr="C").text
    undo(clerk, done, "Stand zurückziehen")
    assert [row[0] for row in clerk.open("/vertrag", nr="C").rows("Verbrauch")] == ["30.06.2026", "31.12.2024"]


@on_sqlite
def test_an_exchanged_meter_keeps_its_unit_and_a_wrong_exchange_is_withdrawn(clerk, office):
    office.tariff()
    office.contract(meter_unit="MWh")
    exchange = {"date": "2025-06-30", "old_reading": "1,5", "new_reading": "0,1"}
    undo(clerk, do(clerk, "/vertrag/zaehlerwechsel", new_meter="FALSCH", **exchange), "Wechsel zurückziehen")
    do(clerk, "/vertrag/zaehlerwechsel", new_meter="NEU", **exchange)
    do(clerk, "/vertrag/ablesung", date="2025-12-31", reading="0,6")
    assert office.bill().kwh == 1500 + 500


@on_sqlite
def test_moving_out_and_in_and_back(clerk, supplied):
    assert "fehlt der Endstand" in clerk.fill("/vertrag/auszug", date="2025-03-31").text
    held = clerk.fill("/vertrag/auszug", date="2025-01-01", reading1="241")
    assert "hält eine Rechnung zurück" in held.text
    assert ["Brutto", "", "", "", "28,68 €"] in held.rows("Zurückgehalten")

    abroad = {"care_of": "c/o Muster", "street": "Neuer Weg 2", "postcode": "1010", "city": "Wien", "country": "AT"}
    moved = do(clerk, "/vertrag/auszug", date="2025-03-31", reading1="300", **abroad)
    assert "c/o Muster, Neuer Weg 2, 1010, Wien, AT" in clerk.open("/vertrag/verlauf", nr="C").text
    bill = supplied.invoice("WK-000001")
    assert (bill.gross, bill.addressee.street) == (Decimal("35.70"), "Neuer Weg 2")
    page = clerk.submit(follow(clerk, moved, "Einzug erfassen"), contract="C", name="Musterkunde D")
    assert "schon vergeben" in page.text
    page = follow(clerk, confirm(clerk, clerk.submit(page, contract="D")), "Zum Vertrag")
    assert page.all("//h1") == ["Musterkunde D"]
    assert page.rows("Verbrauch") == [["31.03.2025", "Z-C", "300 kWh", "Anfangsstand"]]

    later = do(clerk, "/vertrag/auszug", date="2025-04-30", reading1="400", replace="ja")
    assert "11,90 €" in later.tiles.values()
    assert "move-out" not in clerk.open("/vertrag/verlauf", nr="C").text
    undo(clerk, moved, "Auszug zurückziehen")
    assert "ist zurückgezogen" in clerk.open("/vertrag", nr="D").text
    assert "Rechnung für 01.05.2025 – 31.12.2025 steht aus" in clerk.open("/vertrag", nr="C").text


@on_sqlite
def test_a_new_customer_is_put_right_withdrawn_and_reinstated(clerk, office):
    office.tariff()
    typed = {"contract": "N", "start": "2025-01-01", "meter": "Z1", "start_reading": "50", "name": "Musterkunde N"}
    bank = {"mandate": "M1", "mandate_date": "2024-12-01"}
    page = clerk.submit(clerk.open("/kunden/neu"), iban="DE00", capacity_kw="12,5", **typed, **bank)
    assert (page.status, page.all("//*[@role='alert']//li")[0][:5]) == (422, "IBAN:")
    made = confirm(clerk, clerk.submit(page, iban=IBAN))
    assert "Lastschrift Konto DE…2051, Mandat M1" in follow(clerk, made, "Zum Vertrag").text
    do(clerk, "/vertrag/berichtigen", "N", start_reading="5", reason="Tippfehler")
    withdrawn = undo(clerk, made, "Vertrag zurückziehen")
    assert clerk.open("/kunden").rows() == []
    undo(clerk, withdrawn, "Wieder erfassen")
    office.read({"2025-12-31": 1005}, "N")
    assert office.bill(contract="N").kwh == 1000


@on_sqlite
def test_changes_name_the_old_value_and_can_be_taken_back(clerk, office):
    office.tariff()
    office.tariff(HEAT.replace("0.10", "0.20"), id="TEUER")
    for name in "C", "D":
        office.contract(name, name="Musterkunde", street="Altweg 1", customer="K7", capacity_kw=10, iban=IBAN)
        office.read({"2025-06-30": 400, "2025-12-31": 1000}, name)
    assert "was sich ändert" in clerk.fill("/vertrag/anschrift").text

    resized = do(clerk, "/vertrag/leistung", valid_from="2025-07-01", capacity_kw="12")
    assert timeline(office)[-1] == "12 kW (vorher: 10 kW)"
    undo(clerk, resized, "Änderung zurücknehmen")
    assert timeline(office)[-1] == "Zurückgenommen: 12 kW"
    assert "keine solche Änderung" in clerk.fill("/vertrag/leistung/zurueck", valid_from="2025-08-01", reason="x").text

    do(clerk, "/vertrag/tarif", valid_from="2025-07-01", tariff="TEUER", for_all="ja")
    assert office.bill(contract="D").net == 40 + 120

    moved = do(clerk, "/vertrag/anschrift", street="Neuweg 2", delivery="post", for_all="ja")
    assert "Neuweg 2" in clerk.open("/vertrag", nr="D").text
    undo(clerk, moved, "Änderung zurücknehmen")
    assert [row[2] for row in clerk.open("/kunden").rows()] == ["Altweg 1", "Altweg 1"]

    assert clerk.fill("/vertrag/anschrift", valid_from="", name="Musterfrau").status == 422
    assert "Grund" in clerk.fill("/vertrag/anschrift", valid_from="", name="Musterfrau", replace="ja").all("//li")[0]
    do(clerk, "/vertrag/anschrift", valid_from="", name="Musterfrau", replace="ja", reason="Tippfehler")
    assert timeline(office)[-1].endswith("(vorher: Rechnungsempfänger Musterkunde)")

    do(clerk, "/vertrag/konto", iban="DE89370400440532013000", mandate="M2", mandate_date="2026-11-01", for_all="ja")
    assert timeline(office, "D")[-1].endswith("(vorher: Bankverbindung DE…2051)")
    assert "Konto DE…3000, Mandat M2" in clerk.open("/vertrag", nr="D").text


@on_sqlite
def test_a_charge_gets_its_own_invoice_which_shows_what_is_paid(clerk, supplied):
    typed = {"date": "2026-03-10", "text": "Hausanschluss", "amount": "5000", "vat_rate": "19", "own_invoice": "ja"}
    charged = do(clerk, "/vertrag/posten", **typed)
    issued = confirm(clerk, clerk.submit(follow(clerk, charged, "Rechnung für den Posten ausstellen")))
    # Tuesday 1 December, plus four working days in the post and two weeks to pay, moved to a working day.
    assert "5.950,00 € offen Fällig am 21.12.2026" in follow(clerk, issued, "Zur Rechnung WK-000001").text
    paid = do(clerk, "/vertrag/zahlung", date="2026-12-01", amount="5950", id="Q1")
    assert "Bezahlt Am 01.12.2026" in clerk.open("/rechnung", nr="WK-000001").text
    undo(clerk, paid, "Zahlung zurückziehen")
    assert "Offen 5.950,00 €" in clerk.open("/vertrag", nr="C").text
    withdrawn = undo(clerk, charged, "Posten zurückziehen")
    corrected = confirm(clerk, clerk.submit(follow(clerk, withdrawn, "Rechnungen korrigieren")))
    assert list(corrected.tiles.values()) == ["-5.950,00 €"]
    assert "Nichts zu zahlen" in clerk.open("/rechnung", nr="WK-000001").text


@on_sqlite
def test_a_dispute_is_simulated_put_right_cancelled_and_billed_again(clerk, office):
    office.tariff(INDEXED)
    office.publish({"2024-01": 100, "2025-01": 120})
    office.contract()
    office.read({"2025-12-31": 1000})
    form = follow(clerk, clerk.open("/rechnung", nr=office.bill().number), "Was wäre, wenn?")
    events = office.event_count()

    def simulated(**typed):
        return clerk.finished(clerk.submit(form, **typed))

    def net(**typed):
        return simulated(**typed).tiles["€ Unterschied netto"]

    # 1,000 kWh were billed at 12 ct. The year before, the price was 10 ct.
    assert net(series="S", period="01/2025", value="110") == "-10,00 €"
    assert net(freeze="2024-12-31") == net(ceiling="2024-12-31", whole_tariff="ja") == "-20,00 €"
    assert "braucht Tag und Stand" in simulated(reading="900").text
    supposed = simulated(date="2025-12-31", reading="900")
    assert "14,28 € weniger" in supposed.text
    assert office.event_count() == events

    assert "Ersetzen" in clerk.fill("/vertrag/ablesung", date="2025-12-31", reading="900").all("//li")[0]
    replaced = undo(clerk, supposed, "Diesen Zählerstand übernehmen")
    assert replaced.rows("Diese Rechnungen") == [["WK-000001"]]
    corrected = confirm(clerk, clerk.submit(follow(clerk, replaced, "Rechnungen korrigieren")))
    assert list(corrected.tiles.values()) == ["-14,28 €"]
    cancelled = do(clerk, "/rechnung/stornieren", "WK-000001", reason="Neuausstellung")
    do(clerk, "/vertrag/kondition", discount="50")
    again = confirm(clerk, clerk.submit(follow(clerk, cancelled, "Neu abrechnen")))
    assert list(again.tiles.values()) == ["64,26 €"]


@on_sqlite
def test_readings_typed_down_a_list_stay_with_their_meters_when_the_list_shifts(clerk, office, monkeypatch):
    monkeypatch.setattr(reading_list, "CONTRACTS_ON_A_PAGE", 2)
    office.tariff()
    for name in "BCD":
        office.contract(name)
    page = clerk.open("/ablesungen")
    first, second = page.all("//table//input/@name")
    office.contract("A")
    assert "mindestens einen" in clerk.submit(page, date="2025-12-31").text
    refused = clerk.submit(page, date="2025-12-31", **{first: "100", second: "viel"})
    assert refused.all("//*[@aria-invalid]/@name") == [second]
    preview = clerk.submit(refused, **{second: "250"})
    assert [row[:4] for row in preview.rows("Verbrauch")] == [
        ["B", "Z-B", "100 kWh", "100 kWh"],
        ["C", "Z-C", "250 kWh", "250 kWh"],
    ]
    following = follow(clerk, confirm(clerk, preview), "Nächste Seite")
    assert following.all("//input[@id='date']/@value") == ["2025-12-31"]
    assert office.bill().kwh == 250


@on_sqlite
def test_an_erased_customer_is_not_named_as_an_old_value(clerk, office):
    early = {"on": "2010-01-01"}
    office.tariff(valid_from="2010-01-01", **early)
    office.contract(start="2010-01-01", end="2010-12-31", street="Quittenstieg 1", customer="K7", iban=IBAN, **early)
    office.record("contracts", valid_from="2010-05-01", street="Neuweg 2", iban="DE89370400440532013000", **early)
    office.read({"2010-12-31": 0}, on="2011-01-05")
    office.bill("2010-01-01", "2010-12-31", on="2011-01-05")
    assert "(vorher: Rechnungsempfänger Quittenstieg 1, Bankverbindung DE…2051)" in " ".join(timeline(office))
    office.erase("C", reason="Frist abgelaufen")
    for path in "/vertrag", "/vertrag/verlauf":
        page = clerk.open(path, nr="C")
        assert (page.status, "Quittenstieg" in page.text, "2051" in page.text) == (200, False, False)


@on_sqlite
def test_an_admin_brings_back_an_entry_that_is_dated_in_the_future(visitor, supplied):
    supplied.read({"2025-12-31": 1000}, on="2062-01-10")
    add_user(supplied.db, "leitung", "admin")
    log_in(visitor.client, "leitung")
    preview = visitor.finished(visitor.fill("/einstellungen/umdatieren", day="2062-01-10", reason="Falsche Uhr"))
    assert preview.rows("Betroffene") == [["C"]]
    assert "Zählerstand 1.000 kWh" not in timeline(supplied)
    visitor.finished(confirm(visitor, preview))
    assert supplied.bill().kwh == 1000


def test_a_preview_names_the_day_of_a_change_and_a_move_in_offers_the_building(clerk, supplied):
    preview = clerk.fill("/vertrag/leistung", valid_from="2025-07-01", capacity_kw="15")
    assert preview.rows("Das kommt") == [["C", "15 kW (vorher: 10 kW)", "ab 01.07.2025"]]
    preview = clerk.fill("/vertrag/auszug", date="2025-03-31", reading1="300")
    assert "Preisregelung" not in preview.text

    supplied.contract("D", street="Ahornweg 4")
    supplied.move_out("D", "2025-03-31", reading=300, address={"street": "Neuer Weg 2"})
    assert clerk.open("/vertrag/einzug", nr="D").all("//input[@name='street']/@value") == ["Ahornweg 4"]


def test_a_reading_beyond_the_capacity_is_marked_and_a_removal_is_undone(clerk, supplied):
    # 10 kW deliver 2,400 kWh in ten days.
    for reading, is_marked in (("2400", False), ("2401", True)):
        preview = clerk.fill("/vertrag/ablesung", date="2025-01-10", reading=reading)
        assert ("mehr, als 10 kW" in preview.text) == is_marked
    removed = do(clerk, "/vertrag/zaehlerwechsel", date="2025-06-30", old_reading="400")
    undo(clerk, removed, "Ausbau zurückziehen")
    supplied.read({"2025-12-31": 300}, on="2026-12-01")
    assert supplied.bill().net == 30


def test_a_moved_move_out_leads_to_the_successors_bill(clerk, supplied):
    supplied.move_out("C", "2025-03-31", reading=300)
    supplied.import_rows("contracts", {"contract": "D", "follows": "C", "name": "Musterkunde D"})
    supplied.read({"2025-12-31": 1000}, "D", on="2026-12-01")
    (bill,) = supplied.settle(["D"], year=2025).invoices
    moved = do(clerk, "/vertrag/auszug", date="2025-04-30", reading1="400", replace="ja")
    assert f"D: Rechnung {bill.number} ist betroffen" in moved.text
    assert "nr=D" in follow(clerk, moved, "Rechnungen von D korrigieren").url
