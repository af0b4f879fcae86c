"""Every write goes from its form through a preview to its result."""

from concurrent.futures import ThreadPoolExecutor
from threading import Event

import pytest

from support.web import add_user, log_in
from waermekonto.application.billing.running import settle
from waermekonto.infrastructure.web.console import cancelling
from waermekonto.infrastructure.web.console.action_pages import add_action
from waermekonto.infrastructure.web.console.actions import Action
from waermekonto.infrastructure.web.console.fields import Field, Questions
from waermekonto.infrastructure.web.console.page_requests import Pages
from waermekonto.infrastructure.web.console.reports import counted, report

CANCEL = "/rechnung/stornieren"


@pytest.fixture
def bill(supplied):
    supplied.read({"2025-12-31": 1000})
    return supplied.bill().number


@pytest.fixture
def go(monkeypatch):
    """Adds a long action that settles a year once the event is set, and writes some files."""
    go = Event()

    def do(step):
        go.wait()
        result = step.call(settle, year=step["year"], dry_run=step.is_preview)
        for number in range(0 if step.is_preview else step["written"]):
            (step.folder / f"{number}.csv").write_text("Inhalt")
        return report("Abgerechnet.", figures=[counted(len(result.invoices), "Rechnung", "Rechnungen")])

    questions = Questions(
        [Field("year", "Jahr", "whole", preset="2025"), Field("written", "Dateien", "whole", preset="1")]
    )
    words = {"area": "Rechnungen", "title": "Probe", "help": "Probe", "button": "Los"}
    monkeypatch.setattr(cancelling, "pages", Pages())
    add_action(cancelling.pages, Action(path="/probe", ask=lambda _: questions, do=do, is_long=True, **words))
    yield go
    go.set()


def test_a_preview_records_nothing_and_is_confirmed_once(clerk, office, bill):
    events = office.event_count()
    assert clerk.fill(CANCEL, bill).status == 422
    preview = clerk.fill(CANCEL, bill, reason="Falscher Kunde")
    # 1,000 kWh at 0.10, plus 19 %.
    assert preview.tiles == {"€ Stornorechnung, brutto": "-119,00 €"}
    assert "WK-000002" in preview.rows("Das kommt in den Verlauf")[0][1]
    assert office.event_count() == events

    with ThreadPoolExecutor() as clicks:
        first, second = clicks.map(clerk.submit, [preview, preview])
    assert "ist storniert" in first.text
    assert first.url == second.url == clerk.open(preview.url).url
    assert [invoice.kind for invoice in office.invoices()] == ["bill", "cancellation"]


def test_a_preview_that_no_longer_holds_is_shown_anew(clerk, office, bill):
    preview = clerk.fill(CANCEL, bill, reason="Probe")
    office.read({"2025-12-31": 1100}, replace=True)
    office.correct()
    again = clerk.submit(preview)
    assert "seit der ersten Vorschau geändert" in again.text
    assert list(again.tiles.values()) == ["-130,90 €"]
    assert office.invoice(bill).cancelled_by is None


def test_a_reader_gets_no_form(visitor, office, bill):
    add_user(office.db, "leser", "reader")
    log_in(visitor.client, "leser")
    assert visitor.open(CANCEL, nr=bill).status == 403


def test_a_long_action_shows_its_progress_and_offers_its_files_to_its_user(go, clerk, supplied):
    supplied.read({"2025-12-31": 1000})
    running = clerk.submit(clerk.open("/probe"))
    assert running.all("//meta/@http-equiv") == ["refresh"]
    go.set()
    preview = clerk.finished(running)
    assert (preview.tiles, supplied.invoices()) == ({"Rechnung": "1"}, [])

    (link,) = clerk.finished(clerk.submit(preview)).all("//a[contains(., 'herunterladen')]/@href")
    assert len(supplied.invoices()) == 1
    assert clerk.client.get(link).text == "Inhalt"
    add_user(supplied.db, "kollege")
    log_in(clerk.client, "kollege")
    assert clerk.client.get(link).status_code == 410


def test_long_work_is_not_done_on_a_preview_that_no_longer_holds(go, clerk, supplied):
    go.set()
    supplied.read({"2025-12-31": 1000})
    preview = clerk.finished(clerk.submit(clerk.open("/probe")))
    supplied.contract("D")
    supplied.read({"2025-12-31": 1000}, "D")
    again = clerk.finished(clerk.submit(preview))
    assert "seit der ersten Vorschau geändert" in again.text
    assert (again.tiles, supplied.invoices()) == ({"Rechnungen": "2"}, [])

    supplied.pay("2026-02-01", 10, kind="bill")
    clerk.finished(clerk.submit(again))
    assert len(supplied.invoices()) == 2


def test_many_files_come_as_one_zip_and_a_refusal_is_german(go, clerk, supplied):
    go.set()
    done = clerk.finished(clerk.submit(clerk.finished(clerk.submit(clerk.open("/probe"), written="21"))))
    assert done.all("//a[contains(., 'herunterladen')]") == ["dateien-1.zip herunterladen"]
    assert "Jahr" in clerk.finished(clerk.submit(clerk.open("/probe"), year="3")).all("//*[@role='alert']")[0]
