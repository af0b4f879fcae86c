"""The yearly run, the start page and the books."""

from io import BytesIO
from zipfile import ZipFile

import pytest
from pendulum import Date

from support.bank import entry, payment
from support.banking import book
from support.console_steps import do, downloaded, follow
from support.debiting import bill_2025, collect, payer, supplier
from support.letters import ADDRESS, pages, prepare
from support.web import add_user, log_in
from waermekonto.domain.contracts.contract import Contract
from waermekonto.domain.kernel.errors import Place
from waermekonto.domain.supply.collection import Dispatch

pytestmark = pytest.mark.parametrize("new_db", ["sqlite"], indirect=True)


def path(clerk):
    return clerk.until(
        clerk.open("/jahreslauf"), lambda page: page.all("//section") and "neu berechnet" not in page.text
    )


def next_step(clerk):
    return path(clerk).all("//*[@aria-current='step']/h2")


def test_the_path_leads_from_the_readings_to_the_print_file(clerk, office):
    prepare(office)
    office.contract("C", **ADDRESS)
    office.contract("HELD", **ADDRESS, capacity_kw=1)
    assert next_step(clerk) == ["1. Zählerstände als Nächstes"]
    office.read({"2025-12-31": 10000}, "C")
    office.read({"2025-12-31": 9000}, "HELD")
    assert next_step(clerk) == ["2. Probelauf als Nächstes"]
    tried = clerk.finished(clerk.submit(path(clerk)))

    held = follow(clerk, tried, "zurückgehalten")
    assert "9.000 kWh sind mehr, als die Anschlussleistung" in held.text
    # 9,000 kWh at 0.108, plus 19 %.
    assert [row[-1] for row in held.rows()] == ["972,00 €", "972,00 €", "184,68 €", "1.156,68 €"]
    release = follow(clerk, held, "Freigeben")
    assert [row[0] for row in release.rows("Zurückgehalten")] == ["01.01.2025 – 31.12.2025 über 1.156,68 €"]
    do(clerk, release)
    assert "nichts zurückgehalten" in clerk.open(held.url).text
    issued = clerk.finished(clerk.submit(tried))
    assert [invoice.contract for invoice in office.invoices()] == ["HELD", "C"]

    assert next_step(clerk) == ["5. Abschläge planen als Nächstes"]
    office.publish({"2025-12": 110}, "GAS")
    office.publish({"2025-12": 105}, "LOHN")
    planned = do(clerk, follow(clerk, issued, "Abschläge planen"))
    assert [row[3] for row in planned.rows("Pläne")] == ["1.285,20 €", "1.156,68 €"]
    assert "nichts anzupassen" in clerk.finished(clerk.submit(clerk.open("/abschlaege/anpassen"))).text
    assert next_step(clerk) == ["6. Versenden als Nächstes"]
    sent = do(clerk, follow(clerk, path(clerk), "Briefe versenden"))
    printed = downloaded(clerk, sent)
    assert {"WK-000001", "WK-000002"} <= set(" ".join(pages(printed)).split())
    assert next_step(clerk) == []

    (again,) = clerk.open("/versand").all("//td/a/@href")
    assert pages(downloaded(clerk, clerk.finished(clerk.submit(clerk.open(again))))) == pages(printed)
    do(clerk, clerk.open("/versand/zurueck"), letter="WK-000002", reason="Brief kam zurück")
    assert do(clerk, clerk.open("/versand/eintragen"), letters="WK-000002").rows("Briefe")[0][2] == "Post"
    do(clerk, follow(clerk, planned, "Einen Plan zurücknehmen"), contract="C", reason="Irrtum")
    assert office.statement("C").instalments == ()


def test_the_start_page_has_the_money_that_waits(clerk, office):
    assert clerk.until(clerk.open("/"), lambda page: page.url.endswith("/einrichtung"))
    supplier(office)
    book(office, entry("2025-01-03", payment(210, "Heizung")))
    assert "1 Wartender Umsatz 210,00 €" in clerk.start_page().text
    payer(office, instalments=1)
    collect(office, 2)
    payer(office, "PAID", instalments=0)
    bill_2025(office, 10000, "PAID")
    office.pay("2026-02-01", 1200, "PAID", kind="bill")
    page = clerk.start_page()
    for tile in ("1 Kunde im Rückstand 100,00 €", "1 Kunde mit Guthaben 10,00 €", "1 Nicht versandte Rechnung "):
        assert tile in page.text
    unbooked = [["C", "Musterkunde", "Sammler 1", "17.02.2025", "100,00 €"]]
    assert page.rows("Nicht gebuchte") == clerk.open("/aufgaben/ungebucht").rows() == unbooked

    # A bill of January is too old for the first sending, and counts as sent after it.
    office.send(folder=office.folder / "druck")
    assert "0 Nicht versandte Rechnungen" in clerk.start_page().text


def test_an_e_mail_in_doubt_and_a_reminder_wait_for_the_clerk(clerk, office):
    supplier(office)
    payer(office, instalments=0, direct_debit="no")
    bill_2025(office, 10000)
    contract = clerk.client.service.context.store.require(Contract, "C")
    day = Date(2026, 1, 15)
    doubt = Dispatch(known_on=day, source=Place("send"), subject="WK-000001", day=day, way="email", in_doubt=True)
    contract.note(doubt, clerk.client.service.context.stamp(day))
    clerk.client.service.context.store.commit([contract])
    do(clerk, follow(clerk, clerk.start_page(), "Versand eintragen"))
    do(clerk, clerk.open("/mahnungen"))
    page = clerk.start_page()
    assert page.rows("E-Mails") == []
    assert page.rows("Nicht versandte Briefe") == [["C", "Musterkunde", "Offene Zahlung", "01.12.2026"]]
    assert downloaded(clerk, do(clerk, follow(clerk, page, "Briefe versenden"))).startswith(b"%PDF")
    assert clerk.start_page().rows("Nicht versandte Briefe") == []

    form = follow(clerk, clerk.open("/vertrag/bearbeiten", nr="C"), "Versand eines Briefs zurücknehmen")
    assert form.all("//option")[0] == "Mahnung vom 01.12.2026, versandt am 01.12.2026"
    do(clerk, form, reason="Brief kam zurück")
    recorded = do(clerk, clerk.open("/versand/eintragen", nr="C"))
    assert recorded.rows("Briefe")[0][:3] == ["C", "Mahnung vom 01.12.2026", "Post"]
    book(office, entry("2026-12-01", payment(1190, "WK-000001")))
    timeline = clerk.open("/vertrag/verlauf", nr="C").text
    assert "1.190,00 € am 01.12.2026 laut Kontoauszug" in timeline
    assert ("camt-" in timeline, "mahnung-" in timeline) == (False, False)


def test_the_books_are_made_closed_and_reported_on(clerk, office):
    supplier(office)
    payer(office, instalments=0, direct_debit="no")
    bill_2025(office, 10000)
    office.sent(["WK-000001"], day="2026-01-15", on="2026-01-15")

    def shown(path, **typed):
        return clerk.finished(clerk.submit(clerk.open(path), **typed))

    assert shown("/berichte/abschluss", month="2025-12").all("//*[@role='alert']")
    booked = do(clerk, follow(clerk, clerk.open("/berichte"), "Buchungsstapel erstellen"))
    assert {row[-1] for row in booked.rows("Abstimmung")} == {"stimmt"}
    assert [row[-1] for row in booked.rows("Buchungen")] == ["1.190,00 €"]
    again = clerk.finished(clerk.submit(follow(clerk, clerk.open("/berichte"), "Stapel 1")))
    assert downloaded(clerk, again) == downloaded(clerk, booked)
    closed = do(clerk, clerk.open("/berichte/abschluss"), month="2025-12")
    assert "Abgeschlossen bis 31.12.2025" in clerk.open("/berichte").text
    do(clerk, follow(clerk, closed, "Monat wieder öffnen"), reason="Zu früh")
    assert "Abgeschlossen bis 30.11.2025" in clerk.open("/berichte").text

    office.read({"2026-06-30": 14000})
    assert "index.xml" in ZipFile(BytesIO(downloaded(clerk, shown("/berichte/pruefung")))).namelist()
    add_user(office.db, "leser", "reader")
    log_in(clerk.client, "leser")
    events = office.event_count()
    assert shown("/berichte/umsatzsteuer", month="2025-12").rows()[-1] == [
        "19 %",
        "Summe",
        "81",
        "1.000,00 €",
        "190,00 €",
    ]
    assert shown("/berichte/erloese").all("//rect/title") == ["12/2025: 1.000,00 €"]
    assert shown("/berichte/rueckstaende").all("//rect[@height > 0]/title") == ["181–365 Tage: 1.190,00 €"]
    assert shown("/berichte/abgrenzung", day="2026-06-30").all("//rect/title") == ["abgelesen: 400,00 €"]
    january = {"first_day": "2026-01-01", "last_day": "2026-01-31"}
    assert downloaded(clerk, shown("/berichte/export", format="csv", **january)) == office.ledger("csv", **january)
    assert office.event_count() == events
