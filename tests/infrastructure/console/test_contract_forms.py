from decimal import Decimal

import pytest

from waermekonto.infrastructure.web.console.forms import Form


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


def test_a_reading_is_recorded_in_the_clerks_name(clerk, supplied):
    page = clerk.fill("/vertrag/ablesung", date="2025-12-31", reading="1.200,5")
    assert [answer.status_code for answer in page.response.history] == [303]
    assert "Der Zählerstand ist gespeichert" in page.text
    assert page.rows("Verbrauch")[0] == ["31.12.2025", "Z-C", "1.200,5 kWh", "1.200,5 kWh"]
    assert (supplied.history("C")[-1].recorded_by, supplied.bill().net) == ("clerk", Decimal("120.05"))


def test_a_refused_form_keeps_what_was_typed(clerk, supplied):
    before = supplied.event_count()
    page = clerk.fill("/vertrag/ablesung", date="2027-01-01", reading="1,200.5", reason='"><b>')
    assert page.status == 422
    assert page.all("//*[@class='error']") == [
        "Der Tag liegt in der Zukunft.",
        "„1,200.5“ ist keine Zahl. Bitte eine Zahl mit Dezimalkomma eingeben, etwa 1234,5.",
    ]
    assert page.all("//input[@id='date' or @id='reading' or @id='reason']/@value") == ["2027-01-01", "1,200.5", '"><b>']
    page = clerk.submit(page, date="2020-01-01", reading="1200")
    assert (page.status, len(page.all("//*[@role='alert']//li"))) == (422, 1)
    assert supplied.event_count() == before


def test_a_reading_is_replaced_only_on_purpose_and_names_the_bill(clerk, office, billed):
    page = clerk.fill("/vertrag/ablesung", date="2025-12-31", reading="900")
    assert "schon 1.000 kWh erfasst" in page.text
    page = clerk.submit(page, replace="ja")
    assert page.all("//*[@aria-invalid]/@name") == ["reason"]
    page = clerk.submit(page, reason="Foto")
    assert "Betroffen: WK-000001" in page.text
    assert office.correct().invoices[0].net == Decimal("-10.00")


def test_a_falling_meter_is_flagged_in_german(clerk, supplied):
    supplied.read({"2025-06-30": 500})
    page = clerk.fill("/vertrag/ablesung", date="2025-12-31", reading="400")
    assert "Zähler Z-C steht am 31.12.2025 niedriger als am 30.06.2025" in page.text


def test_an_exchanged_meter_keeps_its_unit(clerk, office):
    office.tariff()
    office.contract(meter_unit="MWh")
    clerk.fill("/vertrag/zaehlerwechsel", date="2025-06-30", old_reading="1,5", new_meter="NEU", new_reading="0,1")
    page = clerk.fill("/vertrag/ablesung", date="2025-12-31", reading="0,6")
    assert page.rows("Verbrauch")[0] == ["31.12.2025", "NEU", "0,6 MWh", "500 kWh"]
    assert office.bill().kwh == 1500 + 500


def test_moving_out_bills_and_moving_in_takes_the_meter_over(clerk, supplied):
    assert clerk.fill("/vertrag/auszug", date="2025-03-31").all("//*[@aria-invalid]/@name") == ["reading1"]
    page = clerk.fill("/vertrag/auszug", date="2025-03-31", reading1="300", street="Neuer Weg 2")
    assert "Ausgestellt: WK-000001" in page.text
    bill = supplied.invoice("WK-000001")
    assert (bill.gross, bill.addressee.street) == (Decimal("35.70"), "Neuer Weg 2")
    page = clerk.fill("/vertrag/einzug", contract="C", name="Musterkunde D")
    assert "schon vergeben" in page.text
    page = clerk.submit(page, contract="D")
    assert page.all("//h1") == ["Musterkunde D"]
    assert page.rows("Verbrauch") == [["31.03.2025", "Z-C", "300 kWh", "Anfangsstand"]]


def test_a_move_whose_bill_is_held_says_so(clerk, supplied):
    page = clerk.fill("/vertrag/auszug", date="2025-01-01", reading1="241")
    assert "Die Schlussrechnung steht noch aus" in page.text
    assert supplied.invoices() == []
