"""A clerk's day in real Chromium, against a real server."""

import shutil
from datetime import UTC, datetime

import pytest
from playwright.sync_api import expect, sync_playwright

from support.office import INDEXED
from support.web import PASSWORD, add_user, running_server

YEAR = datetime.now(UTC).year - 1
"""The server has the real clock, and a correction more than two years back would be held."""
PATIENCE_MS = 90_000


@pytest.fixture
def page():
    chromium = shutil.which("chromium") or shutil.which("chromium-browser")
    if chromium is None:
        pytest.skip("Chromium is not installed")
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium)
        page = browser.new_page()
        page.set_default_timeout(PATIENCE_MS)
        expect.set_options(timeout=PATIENCE_MS)
        yield page
        browser.close()


def press(page, button):
    page.get_by_role("button", name=button).click()


def follow(page, link):
    page.get_by_role("link", name=link, exact=True).click()


def run(page, gross):
    press(page, "Probelauf starten")
    expect(page.locator("tr.sum")).to_contain_text(gross)
    press(page, "1 Rechnung ausstellen")
    expect(page.get_by_role("heading", level=1)).to_have_text("Lauf abgeschlossen")


def test_from_readings_to_the_explanation_of_a_correction(page, desk):
    desk.tariff(INDEXED)
    desk.publish({f"{YEAR - 1}-12": 100})
    desk.contract(start=f"{YEAR}-01-01", name="Musterkunde C")
    add_user(desk.db)
    complaints, requests = [], []
    page.on("console", lambda said: said.type in ("error", "warning") and complaints.append(said.text))
    page.on("pageerror", complaints.append)
    page.on("request", lambda request: requests.append(request.url))
    with running_server(desk.db) as server:
        page.goto(server.url)
        page.get_by_label("Benutzername").fill("clerk")
        page.keyboard.press("Tab")
        page.keyboard.type(PASSWORD)
        page.keyboard.press("Enter")

        follow(page, "Import")
        readings = desk.file("staende.csv", f"Zählernummer;Datum;Zählerstand\nZ-C;31.12.{YEAR};1.000,0\n")
        page.get_by_label("Datei", exact=True).set_input_files(readings)
        press(page, "Vorschau zeigen")
        press(page, "Import bestätigen")
        expect(page.get_by_text("1 gespeichert")).to_be_visible()

        # 1,000 kWh at ten cents and 19 % VAT, with December's index value standing in.
        follow(page, "Rechnungen")
        run(page, "119,00 €")

        follow(page, "WK-000001")
        follow(page, "S")
        page.get_by_label("Zeitraum").fill(f"01/{YEAR}")
        page.get_by_label("Wert", exact=True).fill("112,5")
        press(page, "Wert speichern")

        # The price rises by 12.5 %: 12.50 net, and VAT goes from 19.00 to 21.38.
        follow(page, "Korrekturlauf vorbereiten")
        run(page, "14,88 €")

        follow(page, "WK-000002")
        value = page.locator(".leaf", has_text="Konsole, Zeile 1")
        expect(value).to_be_hidden()
        line = page.locator("details.line").last
        while (folded := line.locator("xpath=descendant-or-self::details[not(@open)]/summary")).count():
            folded.first.press("Enter")
        expect(value).to_be_visible()
        expect(value).to_contain_text("112,5")

    assert complaints == []
    assert f"{server.url}/static/console.css" in requests
    assert [url for url in requests if not url.startswith((f"{server.url}/", "data:"))] == []
    assert [str(invoice.gross) for invoice in desk.invoices(on="2199-01-01")] == ["119.00", "14.88"]
