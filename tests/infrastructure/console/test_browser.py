"""A correction for a late index value in real Chromium, against the server that `serve` starts."""

from datetime import UTC, datetime

from playwright.sync_api import expect

from support.browser import DESKTOP, PHONE, BrowsingClerk, chromium_page
from support.office import INDEXED
from support.web import add_user, running_server

YEAR = datetime.now(UTC).year - 1
"""The server has the real clock, and a correction more than two years back would be held."""


def test_a_late_index_value_is_corrected_and_explained_by_keyboard(desk):
    desk.tariff(INDEXED)
    desk.publish({f"{YEAR - 1}-12": 100})
    desk.contract(start=f"{YEAR}-01-01", name="Musterkunde C")
    desk.read({f"{YEAR}-12-31": 1000}, on=f"{YEAR + 1}-01-01")
    desk.settle(year=YEAR, on=f"{YEAR + 1}-01-01")
    add_user(desk.db)
    with running_server(desk.db) as server, chromium_page() as page:
        clerk = BrowsingClerk(page, server.url)
        clerk.log_in()
        page.set_viewport_size(PHONE)
        assert page.locator("main").bounding_box()["y"] < 120
        page.get_by_text("Menü").press("Enter")
        expect(page.get_by_role("link", name="Jahreslauf", exact=True)).to_be_visible()
        page.set_viewport_size(DESKTOP)
        clerk.menu("Rechnungen")
        clerk.follow("WK-000001", "S", "Werte erfassen")
        clerk.save({"Werte": f"01/{YEAR} 112,5"})
        clerk.follow("Korrekturlauf vorbereiten")
        clerk.press("Probelauf starten")
        clerk.press("1 Rechnung ausstellen")

        clerk.follow("WK-000002")
        value = page.locator(".leaf", has_text="Konsole")
        expect(value).to_be_hidden()
        line = page.locator("details.line").last
        while (folded := line.locator("xpath=descendant-or-self::details[not(@open)]/summary")).count():
            folded.first.press("Enter")
        expect(value).to_be_visible()
        expect(value).to_contain_text("112,5")

    assert clerk.findings == []
    # 1,000 kWh at ten cents, plus 19 %. Then the price rises by 12.5 %: 12.50 net, and VAT goes from 19.00 to 21.38.
    assert [str(invoice.gross) for invoice in desk.invoices(on="2199-01-01")] == ["119.00", "14.88"]


def test_the_clerk_finds_what_is_wrong_with_a_page():
    body = "<main><a href='/weiter'>Weiter</a><p style='width: 500px'>Bill mit --replace</p><input></main>"
    with chromium_page() as page:
        page.route("**/*", lambda route: route.fulfill(body=body, content_type="text/html"))
        page.goto("http://konsole.invalid/")
        clerk = BrowsingClerk(page, "http://konsole.invalid")
        clerk.follow("Weiter")
    found = "\n".join(clerk.findings)
    for fault in ("says 'Bill'", "says '--replace'", "no help", "px wide", "390 px: label", "1280 px: label"):
        assert fault in found
