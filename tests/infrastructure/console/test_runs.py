from decimal import Decimal
from threading import Event

from waermekonto.infrastructure.web.shared import background


def test_a_run_is_tried_confirmed_once_and_summed_up(clerk, supplied):
    supplied.contract("UNREAD")
    supplied.read({"2025-12-31": 1000})
    tried = clerk.dry_run()
    assert tried.tiles == {"auszustellen": "1", "davon vorläufig": "0", "zurückgehalten": "0", "abgelehnt": "1"}
    assert tried.rows("Zurückgehalten")[0][2].startswith("Für Zähler Z-UNREAD fehlt ein Zählerstand")
    assert supplied.invoices() == []
    done = clerk.finished(clerk.submit(tried))
    assert done.rows("Rechnungen") == [
        ["WK-000001", "C", "Musterkunde C", "01.01.2025 – 31.12.2025", "1.000 kWh", "119,00 €"],
        ["Netto", "100,00 €"],
        ["Umsatzsteuer 19 % auf 100,00 €", "19,00 €"],
        ["Brutto", "119,00 €"],
    ]
    assert clerk.submit(tried).url == done.url
    assert [row[1:] for row in clerk.open("/laeufe").rows()] == [["Abrechnung", "clerk", "1", "0", "1", "119,00 €"]]


def test_the_confirmed_run_has_the_options_of_its_dry_run(clerk, supplied):
    supplied.contract("OTHER")
    supplied.read({"2025-01-02": 1}, "OTHER")
    supplied.read({"2025-01-02": 481})
    asked = {"art": "period", "first_day": "2025-01-01", "last_day": "2025-01-02", "contracts": "C\r\n"}
    held = clerk.dry_run(**asked)
    assert (held.tiles["zurückgehalten"], held.all("//main//button")) == ("1", [])
    clerk.finished(clerk.submit(clerk.dry_run(**asked, release="ja")))
    assert [(bill.contract, bill.net) for bill in supplied.invoices()] == [("C", Decimal("48.10"))]


def test_a_run_that_is_unclear_is_not_started(clerk):
    for typed, fields in [
        ({"art": "period"}, ["first_day", "last_day"]),
        ({"art": "period", "first_day": "2025-02-01", "last_day": "2025-01-01"}, ["last_day"]),
        ({"first_day": "2025-01-01"}, ["art"]),
        ({"release": "ja"}, ["contracts"]),
    ]:
        assert clerk.submit(clerk.open("/laeufe"), **typed).all("//*[@aria-invalid]/@name") == fields


def test_a_provisional_bill_that_needs_no_correction_is_confirmed(clerk, office, billed):
    office.publish({"2025-01": 100}, on="2026-02-01")
    assert clerk.start_page().rows("Offene Korrekturen")[0][-1] == "nur zu bestätigen"
    done = clerk.finished(clerk.submit(clerk.dry_run(art="correct")))
    assert done.tiles["unverändert bestätigt"] == "1"
    assert office.invoice("WK-000001").confirmed_on is not None


def test_a_run_shows_its_progress_while_it_goes_on(clerk, supplied, monkeypatch):
    go, real = Event(), background.run_all
    monkeypatch.setattr(background, "run_all", lambda *given: go.wait() and real(*given))
    page = clerk.submit(clerk.open("/laeufe"))
    go.set()
    assert "0 von 1 Vertrag bearbeitet" in page.text
    assert page.all("//meta/@http-equiv") == ["refresh"]
    assert clerk.finished(page).all("//meta/@http-equiv") == []


def test_a_run_issues_no_more_than_its_dry_run_has_shown(clerk, supplied):
    supplied.contract("D")
    supplied.read({"2025-12-31": 1000})
    tried = clerk.dry_run()
    supplied.read({"2025-12-31": 2000}, "D")
    again = clerk.finished(clerk.submit(tried))
    assert (again.tiles["auszustellen"], supplied.invoices()) == ("2", [])
    clerk.finished(clerk.submit(again))
    assert len(supplied.invoices()) == 2
