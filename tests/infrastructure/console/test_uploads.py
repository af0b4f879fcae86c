import re
from decimal import Decimal

from support.bank import statement, transfer
from support.office import EXAMPLES, HEAT
from support.web import add_user, log_in
from waermekonto.application.imports.kinds import TABLE_KINDS

HEADER = "Vertrag;Datum;Zählerstand\n"
TABLES = ("stored_events", "chain", "lookups", "clearances", "runs", "files")


def stored(office):
    return [sorted(office.sql(f"SELECT * FROM {table}")) for table in TABLES]


def test_a_preview_shows_what_would_change_and_records_nothing(clerk, office, billed):
    office.read({"2026-03-31": 1500})
    before = stored(office)
    page = clerk.upload(f"{HEADER}C;31.12.2025;900\nC;31.03.2026;1500\nC;30.06.2026;1700", replace="ja", reason="Foto")
    assert page.tiles == {
        "zu speichern": "2",
        "geänderter Wert": "1",
        "schon bekannt": "1",
        "betroffene Rechnung": "1",
    }
    assert page.rows("Einträge") == [
        ["C", "Zählerstand 900 kWh", "31.12.2025", "Zählerstand 1.000 kWh"],
        ["C", "Zählerstand 1.700 kWh", "30.06.2026", "neu"],
    ]
    assert stored(office) == before
    assert "2 gespeichert, 1 schon bekannt. Betroffen: WK-000001" in clerk.submit(page).text
    entry = office.history("C")[-1]
    assert (entry.recorded_by, entry.source, entry.reason) == ("clerk", "staende.csv line 4", "Foto")
    assert "2 gespeichert, 1 schon bekannt" in clerk.submit(page).text


def test_a_late_index_value_names_the_bill_that_awaits_it(clerk, office, billed):
    page = clerk.upload("series;period;value\nS;2025-01;110,5\nS;2024-12;101", kind="index")
    assert sorted(page.rows("Indexwerte")) == [["S", "01/2025", "", "110,5", "neu"], ["S", "12/2024", "", "101", "100"]]
    assert "WK-000001" in page.text
    assert [value.value for value in office.index("S")] == [100]


def test_every_faulty_row_is_listed_and_nothing_can_be_confirmed(clerk, supplied):
    page = clerk.upload(f"{HEADER}X;31.12.2025;1\nC;31.12.2025;1\nC;32.12.2025;1\nC;30.11.2025;viel")
    assert [row[1] for row in page.rows()] == ["2", "4", "5"]
    assert page.all("//main//button") == []
    before = stored(supplied)
    assert len(clerk.submit(page).rows()) == 3
    assert stored(supplied) == before


def test_a_preview_that_no_longer_holds_is_shown_again(clerk, supplied):
    page = clerk.upload(f"{HEADER}C;31.12.2025;900", replace="ja", reason="Foto")
    supplied.read({"2025-12-31": 800})
    page = clerk.submit(page)
    assert "Inzwischen hat sich der Bestand geändert" in page.text
    assert supplied.bill(dry_run=True).kwh == 800
    supplied.contract("OTHER")
    clerk.submit(page)
    assert supplied.bill().net == Decimal("90.00")


def test_a_preview_is_its_uploaders_alone(clerk, supplied):
    page = clerk.upload(f"{HEADER}C;31.12.2025;900")
    add_user(supplied.db, "other")
    log_in(clerk.client, "other")
    assert clerk.open(page.url).status == 410


def test_a_files_name_is_only_a_label(clerk, supplied, tmp_path):
    clerk.submit(clerk.upload(f"{HEADER}C;31.12.2025;900", name=str(tmp_path / "named.csv")))
    assert supplied.history("C")[-1].source == "named.csv line 2"
    assert not (tmp_path / "named.csv").exists()


def test_a_tariff_keeps_the_name_of_its_file(clerk, office):
    clerk.submit(clerk.upload(f'id = "T"\nvalid_from = 2025-01-01\n{HEAT}', name="nord.toml", kind="tariff"))
    assert "nord.toml" in office.prices("T", day="2025-02-01", explain=True).prices[0].explanation.source


def test_a_fault_is_german_and_names_the_consoles_own_remedy(clerk, supplied):
    supplied.read({"2025-12-31": 800})
    ((_, _, message),) = clerk.upload(f"{HEADER}C;31.12.2025;900").rows()
    assert "31.12.2025" in message
    assert "„Ersetzen“" in message


def test_a_clerk_says_what_unknown_columns_mean(clerk, supplied):
    for content, meanings in (
        (
            "Liste\nKonto;Wann;Anzeige;Wer\nC;30.06.2025;900;A",
            {"„Konto“ bedeutet": "contract", "„Wann“ bedeutet": "date", "„Anzeige“ bedeutet": "reading"},
        ),
        ("Vertrag;Anzeige\nC;1.000,5", {"„Anzeige“ bedeutet": "reading", "Datum": "31.12.2025"}),
    ):
        refused = clerk.upload(content)
        assert not re.search(r"--|=|reading", refused.text)
        form = clerk.open(refused.all("//a[.='Spalten zuordnen']/@href")[0])
        preview = clerk.submit(form, **form.by_label(meanings))
        assert "unbekannt" not in preview.text
        assert "1 gespeichert" in clerk.submit(preview).text
    assert supplied.bill().net == Decimal("100.05")


def test_the_form_offers_a_template_of_each_table_and_returns_to_the_setup(clerk):
    form = clerk.open("/import", art="supplier", von="einrichtung")
    assert form.all("//option[@selected]/@value") == ["supplier"]
    templates = form.all("//*[@id='vorlagen']//a[@download]/@href")
    assert [clerk.client.get(link).content[:2] for link in templates] == [b"PK"] * len(TABLE_KINDS)
    preview = clerk.submit(form, file=("wir.toml", (EXAMPLES / "documents/supplier.toml").read_bytes()))
    assert "Musterwärme GmbH, Musterstraße 1" in clerk.submit(preview).text


def test_a_file_on_the_server_and_an_empty_one_are_refused(clerk):
    ((_, _, message),) = clerk.upload('logo = "logo.png"', kind="supplier").rows()
    assert "keine Datei auf dem Server" in message
    assert clerk.upload("").all("//*[@aria-invalid]/@name") == ["file"]


def test_each_kind_of_file_is_previewed_and_recorded(clerk, office):
    folder = EXAMPLES / "heppenheim"
    files = [
        *(("tariff", (folder / f"{name}.toml").read_text("utf-8")) for name in ("reihenhaus", "mehrfamilienhaus")),
        *((k, (folder / f"{k}.csv").read_text("utf-8")) for k in ("index", "contracts", "readings", "payments")),
        ("weather", (EXAMPLES / "documents/weather.csv").read_text("utf-8")),
        ("payments", statement([transfer("2025-02-01", "9.00", "Unbekannt")])),
        ("contracts", "contract,end,email\nH2,2025-12-31,h2@musterkunde.example"),
        ("meters", "contract,date,old_reading,new_meter,new_reading\nH1,2025-06-30,69000,NEU,0"),
        ("charges", "contract,date,text,amount,vat_rate\nH1,2025-05-02,Mahnung,2,0"),
        ("conditions", "contract,price,valid_from,discount\nH1,AP,2025-04-01,5"),
        ("plans", "contract,first_due,instalments,amount\nH1,2025-02-15,11,190"),
        ("vat", "from,rate\n2030-01-01,20"),
    ]
    for kind, content in files:
        before = office.event_count()
        page = clerk.upload(content if isinstance(content, str) else content.decode(), kind=kind)
        assert (kind, bool(page.tiles and page.rows()), office.event_count()) == (kind, True, before), page.text
        assert "ist importiert" in clerk.submit(page).text
        assert office.event_count() > before
    assert office.verify().ok


def test_a_clerk_says_which_mark_is_the_decimal_one(clerk, supplied):
    refused = clerk.upload("Vertrag;Datum;Stand\nC;2025-12-31;1.500")
    form = clerk.open(refused.all("//a[.='Dezimalzeichen wählen']/@href")[0])
    clerk.submit(clerk.submit(form, decimal="comma"))
    assert supplied.bill().net == Decimal("150.00")
