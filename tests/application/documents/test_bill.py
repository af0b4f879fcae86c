"""The expected figures are worked by hand; support/letters.py has the inputs."""

import pytest

from support.letters import MANDATE, NETWORK, SUPPLIER, TARIFF, billed_customer, pages, prepare, words
from support.office import Office
from waermekonto import RefusedError, UsageError
from waermekonto.application.wording.wording import Wording

LEGAL_ITEMS = {
    "ustg-1-supplier": ["Musterwärme GmbH Musterstraße 1 12345 Musterstadt"],
    "ustg-1-customer": ["Musterkunde Musterweg 2 54321 Musterdorf"],
    "ustg-2-vat-id": ["USt-IdNr. DE123456788"],
    "ustg-3-date": ["Rechnungsdatum 10.01.2026"],
    "ustg-4-number": ["Rechnungsnummer WK-000001"],
    "ustg-5-quantity": ["Fernwärme: Ihre Kosten", "10.000 kWh"],
    "ustg-6-time": ["Lieferzeitraum 01.01.2025 – 31.12.2025"],
    "ustg-7-8-net-and-vat": ["Umsatzsteuer 19 % auf 1.080,00 €", "205,20 €"],
    "ustg-advances": ["netto 1.000,00 €, Umsatzsteuer 19 % 190,00 €", "Gezahlt am 01.06.2025 Netto 1.000,00 €"],
    "ffvav-1-price-and-use": ["0,1080 €/kWh", "9.000 kWh", "19.000 kWh"],
    "ffvav-2a-mix": ["Erdgas 70 %, Holz 30 %", "Heizkraftwerk 55 %, Kessel 45 %"],
    "ffvav-2b-emissions": ["4.321 t CO₂-Äquivalent"],
    "ffvav-2c-levies": ["Umsatzsteuer für diesen Zeitraum: 205,20 €. Enthalten ist die Energiesteuer."],
    # 9,000 × (0.2 + 0.8 × 3,300 / 3,000) and 10,000 × (0.2 + 0.8 × 3,300 / 3,600)
    "ffvav-3-weather": ["31.12.2024 9.720 kWh", "31.12.2025 9.333 kWh", "3.000 Gradtagen", "3.600 Gradtagen"],
    "ffvav-4-advice": ["www.verbraucherzentrale-energieberatung.de"],
    "ffvav-5-complaints": ["Beschwerden zur Messung", "Universalschlichtungsstelle"],
    "ffvav-6-peers": ["Durchschnitt: Einfamilienhaus 14.000 kWh"],
    "ffvav-factor-and-share": ["Primärenergiefaktor 0,72", "Erneuerbare Energien 30 %"],
    # 12,500 kWh × 0.20088 = 2,511 kg; at 55 €/t, 138.105 net
    "co2-1-emissions": ["2.511 kg"],
    "co2-2-costs": ["55,00 €/t", "138,11 €", "164,35 €"],
    "co2-3-factor": ["0,20088 kg/kWh", "Heizwert"],
    "co2-4-fuel": ["12.500 kWh"],
    "co2-5-tenants": ["§ 6 Abs. 2 und § 8 Abs. 2 CO2KostAufG"],
    "avb-factors": ["AP = AP₀ × (0,6 × G / G₀ + 0,4 × L / L₀)", "G: Erdgas an Kraftwerke", "12/2024"],
    # 0.6 × 10 of 0.6 × 10 + 0.4 × 5
    "avb-fuel-share": ["Brennstoffanteil 75"],
}


@pytest.fixture(scope="module")
def bill(tmp_path_factory):
    folder = tmp_path_factory.mktemp("bill")
    with Office(str(folder / "s.db"), folder) as office:
        prepare(office)
        number = billed_customer(office).number
        office.record("plans", first_due="2026-02-15", instalments=11, amount=117)
        return office.document(number, on="2026-01-10").content


@pytest.mark.parametrize("item", LEGAL_ITEMS)
def test_the_bill_carries_a_legal_item(bill, item):
    assert [text for text in LEGAL_ITEMS[item] if text not in words(bill)] == [], words(bill)


def test_page_one_answers_what_a_customer_asks(bill):
    first = pages(bill)[0]
    assert "Wärme 10.000 kWh Kosten brutto 1.285,20 € Ihre Abschläge 1.190,00 € Zu zahlen 95,20 €" in first
    # Posted on a Saturday, it arrives by Thursday, 15 January.
    assert "überweisen Sie 95,20 € bis zum 29.01.2026" in first
    assert "11 Abschläge von je 117,00 € brutto" in first
    assert "ENTWURF" not in words(bill)


def test_a_due_day_on_a_holiday_moves_to_the_next_working_day(desk):
    prepare(desk)
    desk.cancel(billed_customer(desk, **MANDATE).number, reason="Probe", on="2026-03-17")
    # It arrives by 21 March, and two weeks later is Easter Saturday.
    first = pages(desk.document(desk.bill(on="2026-03-17").number, on="2026-03-17").content)[0]
    assert "Wir buchen 95,20 € am 07.04.2026 von Ihrem Konto mit der Endung 2051 ab (Mandat M-1" in first


def test_the_share_of_ets_plants_takes_the_price_for_the_year_of_the_invoice(desk):
    prepare(desk, network=NETWORK + "ets_percent = 40", without=["co2"])
    desk.publish({"2025": 55}, "CO2KOSTAUFG")
    number = billed_customer(desk).number
    with pytest.raises(RefusedError, match="CO2KOSTAUFG-ETS has no certificate price for 2026"):
        desk.document(number)
    desk.publish({"2026": 80}, "CO2KOSTAUFG-ETS")
    # 2.511 t × (0.6 × 55 + 0.4 × 80) = 163.215
    assert "163,22 €" in words(desk.document(number).content)


def test_a_certificate_price_that_is_not_published_stops_no_bill(desk):
    prepare(desk, network=NETWORK + "ets_percent = 40", without=["co2"])
    desk.publish({"2025": 55}, "CO2KOSTAUFG")
    desk.publish({"2025": 80}, "CO2KOSTAUFG-ETS")
    document = desk.document(billed_customer(desk).number)
    text = words(document.content)
    assert "163,22 €" in text
    assert "Die CO₂-Kosten sind vorläufig" in text
    assert "An seiner Stelle steht der Preis für 2025" in text
    assert "disclosures.provisional-price" in [warning.code for warning in document.warnings]


def test_a_network_with_several_plants_states_its_single_factor(desk):
    prepare(desk, network=NETWORK + "network_factor = 0.221")
    text = words(desk.document(billed_customer(desk).number).content)
    assert "0,221 kg/kWh" in text
    assert "der einheitliche Emissionsfaktor des Wärmenetzes" in text


def test_a_provisional_bill_names_what_is_awaited_and_its_correction_the_cause(desk):
    prepare(desk)
    desk.withdraw_index_value("GAS", "2024-12", reason="Irrtum", on="2025-01-01")
    bill = billed_customer(desk)
    first = pages(desk.document(bill.number).content)[0]
    assert "Diese Abrechnung ist vorläufig" in first
    assert "GAS" in first
    assert "12/2024" in first
    desk.publish({"2024-12": 110}, "GAS", on="2026-02-01")
    first = pages(desk.document(desk.correct(release=True).invoices[0].number).content)[0]
    assert "korrigieren wir unsere Rechnung WK-000001 vom 10.01.2026" in first
    assert "Indexwert GAS für 12/2024: bisher ersatzweise 100, neu 110" in first
    # 10,000 kWh × 0.6 cents × 1.19
    assert "Kosten bisher 1.213,80 € Kosten neu 1.285,20 € Zu zahlen 71,40 €" in first


def test_a_cancellation_names_bill_and_reason_and_asks_for_nothing(desk):
    prepare(desk)
    number = billed_customer(desk, **MANDATE).number
    desk.cancel(number, reason="Probe")
    desk.pay("2025-07-01", 500)
    cancellation = desk.cancel(desk.bill().number, reason="Falscher Zähler")
    assert cancellation.due > 0
    text = words(desk.document(cancellation.number).content)
    assert "stornieren wir unsere Rechnung WK-000003" in text
    assert "Falscher Zähler" in text
    assert "nichts zu zahlen" in text
    assert [word for word in ("Zu zahlen", "Wir buchen", "überweisen") if word in text] == []


def test_an_estimate_is_marked_and_explained(desk):
    prepare(desk)
    billed_customer(desk)
    desk.publish({"2025-12": 110}, "GAS")
    desk.publish({"2025-12": 105}, "LOHN")
    desk.publish({"2026-01": 500}, "GRADTAGE")
    first, second, *_ = pages(desk.document(desk.bill("2026-01-01", "2026-01-31", estimate=True).number).content)
    assert "Wärme (geschätzt)" in first
    assert "Ihr Zählerstand ist geschätzt" in first
    assert "Stichtag 31.12.2025 31.01.2026 Ermittlung abgelesen geschätzt" in second


@pytest.mark.parametrize(
    ("fact", "remedy", "in_draft"),
    [
        ("supplier", "import supplier", "Daten des Versorgers"),
        ("network", "import network", "hat kein Netz Angaben"),
        ("weather", "no degree days for 2024-01, 2024-02", "keine Gradtagszahlen für 2024-01, 2024-02"),
        ("co2", "import statutory", "keinen Zertifikatspreis"),
        ("kinds", "which of its indices are fuel costs", "welche seiner Indizes Brennstoffkosten sind"),
    ],
)
def test_a_missing_fact_is_named_and_allows_only_a_draft(desk, fact, remedy, in_draft):
    prepare(desk, without=[fact])
    number, events = billed_customer(desk).number, desk.event_count()
    for format in ("pdf", "zugferd", "xrechnung"):
        with pytest.raises(RefusedError) as refused:
            desk.document(number, format=format)
        assert remedy in Wording("en", "cli")(refused.value.message)
    draft = desk.document(number, draft=True)
    assert draft.name == "WK-000001-entwurf.pdf"
    assert all("ENTWURF" in page for page in pages(draft.content))
    assert in_draft in words(draft.content)
    assert desk.event_count() == events


def test_all_missing_facts_are_named_at_once_and_can_be_added_after_the_bill(desk):
    prepare(desk, without=["supplier", "network", "kinds"])
    number = billed_customer(desk, street=None).number
    with pytest.raises(
        RefusedError, match=r"(?s)import_files..supplier.*C has no street.*fuel costs.*import_files..network"
    ):
        desk.document(number)
    desk.record("contracts", street="Musterweg 3", on="2026-02-01")
    desk.tariff(TARIFF, replace=True, on="2026-02-01")
    desk.import_files("supplier", desk.file("s.toml", SUPPLIER))
    desk.import_files("network", desk.file("n.toml", NETWORK))
    assert "Musterkunde Musterweg 3" in words(desk.document(number).content)


def test_an_e_invoice_is_never_a_draft(desk):
    with pytest.raises(UsageError, match="only as pdf"):
        desk.document("WK-000001", format="zugferd", draft=True)


def test_a_failure_keeps_the_code_of_each_missing_fact(desk):
    prepare(desk, without=["network"])
    billed_customer(desk, street=None)
    (failure,) = desk.write_documents(desk.folder / "post").failures
    assert failure.code == "documents.facts-missing"
    codes = [entry.values["fact"].code for entry in failure.values["facts"]]
    assert codes == ["documents.address-incomplete", "disclosures.no-network"]
    assert "\n  In der Anschrift zum Vertrag C fehlt" in Wording("de")(failure.reason)


def test_a_bill_without_new_advances_is_warned_of_when_it_is_first_made(desk):
    prepare(desk)
    number = billed_customer(desk).number
    (warning,) = desk.document(number).warnings
    assert (warning.code, warning.values) == ("documents.no-new-advances", {"about": number})
    assert desk.document(number).warnings == ()
