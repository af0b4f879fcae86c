import json
from threading import Event

from lxml import html

from support.office import INDEXED
from support.web import add_user, log_in, web_client
from waermekonto import Waermekonto, verify_dispute_file
from waermekonto.infrastructure.cli.demo import run_demo
from waermekonto.infrastructure.web.shared import follower


def test_the_start_page_sorts_what_needs_doing(clerk, office, billed):
    office.tariff(id="FIX")
    for name in ("DUE", "UNREAD", "HELD", "FALLS"):
        office.contract(name, tariff="FIX", capacity_kw=1)
    office.read({"2025-12-31": 2000}, "DUE")
    office.read({"2025-12-31": 8761}, "HELD")
    office.read({"2025-06-30": 50, "2025-12-31": 40}, "FALLS")
    before, page, year = office.event_count(), clerk.start_page(), "01.01.2025 – 31.12.2025"
    assert page.all("//*[@class='tile']/b")[:6] == ["1", "1", "1", "1", "1", "0"]
    assert page.rows("Fällige") == [["DUE", "", year, "238,00 €"]]
    assert page.rows("Fehlende")[0][2].startswith("Für Zähler Z-UNREAD fehlt ein Zählerstand vom 31.12.2025")
    assert page.rows("Zurückgehalten")[0][3].startswith("8.761 kWh sind mehr, als die Anschlussleistung")
    assert "Zähler Z-FALLS steht am 31.12.2025 bei 40 kWh" in page.rows("Nicht abrechenbar")[0][2]
    assert page.rows("Vorläufige") == [["C", "", year, "WK-000001", "119,00 €"]]
    assert "S für 01/2025 (1 Rechnung)" in page.text
    assert office.event_count() == before

    office.publish({"2025-01": 110}, on="2026-02-01")
    assert clerk.start_page().rows("Offene Korrekturen") == [["C", "", year, "WK-000001", "11,90 €"]]


def test_a_jump_in_consumption_is_held_in_german(clerk, office):
    office.tariff()
    office.contract(start="2024-01-01")
    office.read({"2024-12-31": 1000, "2025-12-31": 10000})
    (held,) = clerk.start_page().rows("Zurückgehalten")
    assert held[3].startswith("Der Verbrauch von 9.000 kWh liegt mehr als")


def test_the_start_page_does_not_wait_for_a_slow_review(clerk, supplied, monkeypatch):
    go, real = Event(), follower.worklist
    monkeypatch.setattr(follower, "_SECONDS_WAITED", 0)
    monkeypatch.setattr(follower, "worklist", lambda *given: go.wait() and real(*given))
    assert "Alle Verträge werden geprüft" in clerk.open("/").text
    go.set()
    assert "1 Vertrag geprüft, Stand 01.12.2026, 13:00 Uhr" in clerk.start_page().text
    go.clear()
    supplied.contract("D")
    stale = clerk.open("/").text
    go.set()
    assert "1 Vertrag geprüft" in stale
    assert "wird neu berechnet" in stale
    assert "2 Verträge geprüft" in clerk.start_page().text


def test_a_contract_shows_its_invoices_account_and_timeline(clerk, billed):
    page = clerk.open("/vertrag", nr="C")
    assert page.rows("Rechnungen") == [
        ["WK-000001", "10.01.2026", "Rechnung vorläufig", "01.01.2025 – 31.12.2025", "119,00 €"]
    ]
    assert "Offen aus Rechnungen 69,00 €" in page.text
    assert clerk.open("/vertrag/verlauf", nr="C").rows()[0][1] == "Rechnung WK-000001 über 119,00 €, vorläufig"


def test_a_bar_is_as_high_as_a_days_heat_even_over_a_rollover(clerk, office):
    office.tariff()
    office.contract(start_reading=9900, meter_digits=4)
    office.read({"2025-01-10": 100, "2025-01-30": 300})
    page = clerk.open("/vertrag", nr="C")
    assert page.all("//rect/title") == ["01.01.2025 – 10.01.2025: 200 kWh", "11.01.2025 – 30.01.2025: 200 kWh"]
    first, second = map(int, page.all("//rect/@height"))
    assert first == 2 * second


def test_an_invoice_opens_down_to_its_index_value_and_replays_another_day(clerk, office, billed):
    office.publish({"2025-01": 110}, on="2026-02-01")
    page = clerk.open("/rechnung", nr="WK-000001", stand="2026-02-01")
    assert any("Ersatzwert" in leaf and leaf.endswith(" 100") for leaf in page.all("//details//*[@class='leaf']"))
    assert "Unterschied brutto: +11,90 €" in page.text
    assert page.all("//tr[@class='changed']/td[3]") == ["100,00 €", "110,00 €"]
    for day, words in {"2026-01-31": "Kein Unterschied", "2018-01-01": "nicht ausstellen", "x": "ein Datum"}.items():
        assert words in clerk.open("/rechnung", nr="WK-000001", stand=day).text


def test_downloads_record_nothing(clerk, office, billed):
    before = office.event_count()
    for path in ("/rechnung/pdf", "/rechnung/erlaeuterung"):
        assert clerk.client.get(f"{path}?nr=WK-000001").content.startswith(b"%PDF")
    assert verify_dispute_file(office.file("akte.json", clerk.client.get("/vertrag/akte?nr=C").content)).ok
    refused = clerk.submit(clerk.open("/rechnung", nr="WK-000001"))
    assert (refused.status, "weil Angaben fehlen" in refused.text) == (409, True)
    assert office.event_count() == before


def test_a_tariff_shows_each_indexs_share_in_each_change(clerk, office):
    office.tariff(INDEXED, valid_from="2025-01-01")
    office.publish({"2025-01": 110, "2026-01": 121})
    page = clerk.open("/tarif", id="T")
    assert [row[:3] for row in page.rows("AP")] == [
        ["01.01.2026", "0,1210", "+0,0110"],
        ["01.01.2025", "0,1100", "+0,0100 zum Basispreis"],
    ]
    assert page.rows("AP")[0][3].startswith("I, S 110 → 121 +0,011000 100,00 %")
    assert len(page.all("//circle")) == 2


def test_a_series_shows_revisions_and_base_years_and_takes_a_value(clerk, office):
    office.publish({"2024-11": 120, "2024-12": 121}, base_year=2015)
    office.publish({"2025-01": 100}, base_year=2021, on="2025-02-20")
    page = clerk.submit(clerk.open("/reihe/erfassen", id="S"), values="13/2025 100,4")
    assert page.all("//*[@aria-invalid]/@name") == ["values"]
    clerk.submit(clerk.submit(page, values="1/2025 100,4"))
    page = clerk.open("/reihe", id="S")
    assert "3 Werte, davon 1 revidiert · Basisjahre 2015, 2021" in page.text
    assert page.rows()[0] == ["01/2025", "100,4", "2021", "01.12.2026 Konsole", "100 vom 20.02.2025"]
    assert len(page.all("//svg//path")) == 2


def test_customers_text_stays_text(clerk, office):
    name, markup = "../<i>A</i>&nr=B#?", '"><i>{{ 7 * 7 }}</i>'
    office.tariff(f"name = {json.dumps(markup)}\n{INDEXED}")
    office.publish({"2025-01": 100})
    office.contract(name, name=markup, street=markup, meter=markup)
    office.read({"2025-12-31": 10}, name)
    pages = [clerk.start_page(), clerk.dry_run(), clerk.open("/suche", q=markup), clerk.open("/tarif", id="T")]
    office.bill(contract=name)
    pages += [clerk.open(pages[2].all("//main//a/@href")[0]), clerk.open("/rechnung", nr="WK-000001")]
    pages += [clerk.open(f"/vertrag/{tab}", nr=name) for tab in ("verlauf", "ablesung", "zaehlerwechsel", "auszug")]
    pages.append(clerk.upload("contract;date;reading\n" + '"{}";31.12.2025;1'.format(markup.replace('"', '""'))))
    for page in pages:
        assert (page.url, page.status, markup in page.text, page.all("//i")) == (page.url, 200, True, [])
    disposition = clerk.client.get("/vertrag/akte", params={"nr": name}).headers["content-disposition"]
    assert not set(disposition) & set('/<"')


def test_every_link_of_the_demo_leads_to_a_page_with_labels_and_nothing_inline(tmp_path):
    db = run_demo(str(tmp_path / "demo.db")).db
    add_user(db)
    with web_client(db) as client:
        log_in(client)
        waiting, seen = ["/", "/suche?q=muster"], set()
        while waiting:
            if (path := waiting.pop()) in seen or any(
                part in path for part in ("/pdf", "/erlaeuterung", "/akte", "/stapel/datei", "format=xlsx", "sortiert=")
            ):
                continue
            seen.add(path)
            answer = client.get(path)
            if "content-disposition" in answer.headers:
                continue
            tree = html.fromstring(answer.text)
            assert (path, answer.status_code, len(tree.xpath("//h1"))) == (path, 200, 1)
            assert not tree.xpath("//script | //style | //@style | //@*[starts-with(name(), 'on')]")
            fields = tree.xpath("//input[not(@type='hidden')] | //select | //textarea")
            assert sorted(f.get("id") for f in fields) == sorted(tree.xpath("//label[@for != 'busy']/@for"))
            assert "None" not in tree.text_content()
            waiting += [link.partition("#")[0] for link in tree.xpath("//a/@href") if link.startswith("/")]
        assert {"/tarif?id=n5", "/reihe?id=GP-X008", "/rechnung?nr=WK-000003", "/vertrag/auszug?nr=K1"} <= seen

        token = html.fromstring(client.get("/import").text).xpath("//input[@name='csrf']/@value")[0]
        assert client.post("/rechnung/pdf?nr=WK-000005", data={"csrf": token}).status_code == 303
        with Waermekonto(db) as konto:
            assert client.get("/rechnung/pdf?nr=WK-000005").content == konto.document("WK-000005").content
