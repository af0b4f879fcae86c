"""The export for a tax audit, read through its own index.xml."""

from decimal import Decimal
from zipfile import ZipFile

import pytest
from frozen.freeze import live_through_every_event

from support import former_customer, taking_over
from support.audit_zip import assert_adds_up, cells, read_export, total
from support.cli import run, run_json
from support.frozen import FOLDER, thawed
from support.office import EXAMPLES, Office, sql
from waermekonto import RefusedError
from waermekonto.application.audit_export import event_log, exporting


def export(office, first="2025-01-01", last="2026-12-31", **options):
    out = office.folder / "audit.zip"
    office.audit_export(first_day=first, last_day=last, out=out, **options)
    tables, note = read_export(out)
    assert_adds_up(tables, first, last)
    return tables, note


def content(office):
    return (office.folder / "audit.zip").read_bytes()


def meanwhile(monkeypatch, action):
    """Let something happen once the export has taken its seal."""
    head_of = exporting.head_of
    monkeypatch.setattr(exporting, "head_of", lambda store: (head_of(store), action())[0])


@pytest.fixture(scope="module")
def lived(tmp_path_factory):
    folder = tmp_path_factory.mktemp("lived")
    with Office(str(folder / "lived.db"), folder) as office:
        former_customer.live(office)
        office.books(until="2026-03-31", folder=folder, on="2026-04-01")
    return folder / "lived.db"


@pytest.fixture
def later(lived, tmp_path):
    with former_customer.in_year(2037, former_customer.copy(lived, tmp_path / "later.db"), tmp_path) as office:
        yield office


def test_the_worked_year_has_the_figures_of_the_books(desk):
    desk.import_files("supplier", EXAMPLES / "going-live/supplier.toml", on="2023-12-01")
    folder = EXAMPLES / "heppenheim"
    desk.import_files("tariff", *folder.glob("*.toml"), on="2023-12-01")
    for kind in ("index", "contracts", "readings", "payments"):
        desk.import_files(kind, folder / f"{kind}.csv", on="2025-01-10")
    desk.settle(["H1"], year=2024, on="2025-01-15")
    desk.books(until="2025-01-31", folder=desk.folder, on="2025-02-01")

    tables, note = export(desk, "2024-01-01", "2024-12-31")

    assert cells(tables["Rechnungen"], "Brutto", "Abschlaege", "Zahlbetrag") == [("2053.24", "2160.00", "-106.76")]
    assert "Umsatzsteuer 2025, 7 %, USt: 46,76 €\r\n" in note
    assert "Umsatzsteuer 2025, 19 %, Netto: 1.124,82 €\r\n" in note
    assert total(tables["Buchungen"], "USt", Vertrag="H1") == Decimal("46.76") + Decimal("213.72")
    assert cells(tables["Buchungen"], "Soll", "Betrag", Haben="8400") == [("10000", "1338.54")]
    assert len({row["Zahlung"] for row in tables["Abschlaege"]}) == 12
    assert tables["Indexwerte"]
    assert [row["Position"] for row in tables["Protokoll"]] == list(range(1, desk.event_count() + 1))
    assert f"Siegel: {desk.seal()}\r\n" in note

    tables, _ = export(desk, "2025-02-01", "2025-02-28")
    credit = cells(tables["OffenePosten"], "Stichtag", "Art", "Rechnung", "Hauptforderung", Vertrag="H1")
    assert credit[0] == ("2025-01-31", "Guthaben", "WK-000001", "-106.76")
    assert not tables["Buchungen"]


def test_a_cancelled_bill_stays_in_with_its_cancellation(later):
    tables, _ = export(later)
    assert cells(tables["Rechnungen"], "Art", "Brutto", "Abschlaege", "StorniertDurch") == [
        ("Rechnung", "1200.00", "100.00", "WK-000002"),
        ("Stornorechnung", "-1200.00", "-100.00", "None"),
        ("Rechnung", "1200.00", "100.00", "None"),
    ]
    assert cells(tables["Ausgleich"], "Hauptforderung", Rechnung="WK-000003") == [("600.00",), ("500.00",)]
    assert cells(tables["Buchungen"], "Vertrag", Betrag=9) == [("None",)]


@pytest.mark.parametrize(("first", "last"), [("2025-02-01", "2025-02-28"), ("2026-01-11", "2026-03-04")])
def test_any_days_add_up_and_link(later, first, last):
    tables, _ = export(later, first, last)
    assert len(tables["Rechnungen"]) == 3


def test_a_contract_that_ended_and_was_paid_before_is_left_out(later):
    tables, note = export(later, "2027-01-01", "2027-12-31")
    assert cells(tables["Vertraege"], "Vertrag") == [("D",), ("N",)]
    assert "Erika" not in str(tables)
    assert "Kein Buchungsstapel reicht bis zum 31.12.2027." in note


def test_after_an_erasure_the_amounts_are_there_and_the_person_is_not(later):
    before, _ = export(later, documents=True)
    assert "Belege/WK-000003.pdf" in ZipFile(later.folder / "audit.zip").namelist()
    later.erase("C", reason=former_customer.REASON)
    after, _ = export(later, documents=True)
    assert [trace for trace in former_customer.TRACES if trace.lower() in str(after).lower()] == []
    assert "Zwirbelbach" in str(before)
    for table in ("Umsatzsteuer", "Abschlaege", "Ausgleich", "Buchungen", "OffenePosten"):
        assert after[table] == before[table]
    assert {row["Status"] for row in after["Belege"]} == {"gelöscht"}


def test_an_erasure_meanwhile_leaves_no_file(later, monkeypatch):
    meanwhile(monkeypatch, lambda: later.erase("C", reason=former_customer.REASON))
    with pytest.raises(RefusedError) as refused:
        export(later)
    assert refused.value.code == "audit_export.erased-meanwhile"
    assert [path.name for path in later.folder.iterdir() if not path.name.startswith("later.db")] == []


def test_a_changed_document_or_event_is_not_handed_over(later):
    db = str(later.folder / "later.db")
    sql(db, "UPDATE files SET content = x'00' WHERE name = 'WK-000003.pdf'")
    with pytest.raises(RefusedError) as refused:
        export(later, documents=True)
    assert refused.value.code == "audit_export.document-damaged"
    sql(db, "DELETE FROM chain WHERE position = 5")
    with pytest.raises(RefusedError) as refused:
        export(later)
    assert refused.value.code == "audit.not-sealed"


def test_the_size_of_the_chains_pages_changes_no_byte(later, monkeypatch):
    export(later)
    whole = content(later)
    monkeypatch.setattr(event_log, "_LINKS_IN_A_PAGE", 4)
    _, note = export(later, workers=1)
    assert content(later) == whole
    assert f"Siegel: {later.seal()}" in note


@pytest.mark.parametrize("position", [1, 4, 5])
@pytest.mark.parametrize(
    "damage",
    [
        "UPDATE chain SET digest = 'other' WHERE position = ?",
        "DELETE FROM stored_events WHERE (originator_id, originator_version) IN "
        "(SELECT stream, version FROM chain WHERE position = ?)",
    ],
)
def test_a_damaged_link_is_found_at_either_end_of_a_page(later, monkeypatch, damage, position):
    monkeypatch.setattr(event_log, "_LINKS_IN_A_PAGE", 4)
    later.sql(damage, position)
    with pytest.raises(RefusedError) as refused:
        export(later, workers=1)
    assert refused.value.code == "audit.not-sealed"


def test_what_is_recorded_meanwhile_changes_no_byte(office, monkeypatch):
    office.tariff()
    office.contract()
    office.read({"2025-12-31": 1000})
    export(office)
    first = content(office)

    def work():
        office.contract("NEW")
        office.pay("2025-03-01", 50)
        office.publish({"2025-01": 100})
        office.bill()

    meanwhile(monkeypatch, work)
    export(office)
    assert content(office) == first
    assert office.invoices("C")


def test_what_was_replaced_or_withdrawn_is_shown_with_old_and_new(desk):
    desk.tariff()
    desk.contract()
    desk.contract("TWICE")
    desk.withdraw_contract("TWICE", reason="doppelt")
    desk.read({"2025-12-31": 1000})
    desk.read({"2025-12-31": 1100}, replace=True, reason="Tippfehler")
    desk.pay("2025-03-01", 50)
    desk.withdraw_payment("C", "2025-03-01", reason="falscher Vertrag")
    tables, note = export(desk)
    assert cells(tables["Zaehlerstaende"], "Stand", "Status") == [("1000", "ersetzt"), ("1100", "gültig")]
    assert cells(tables["Zahlungen"], "Status") == [("zurückgezogen",)]
    assert "Zahlungen 2025" not in note
    assert cells(tables["Vertraege"], "Status", Vertrag="TWICE") == [("zurückgezogen",)]
    [(old, new)] = cells(tables["Aenderungen"], "Alt", "Neu", Grund="Tippfehler")
    assert "1.000 kWh" in old
    assert "1.100 kWh" in new
    assert cells(tables["Aenderungen"], "Art", Grund="falscher Vertrag") == [("zurückgezogen",)]


def test_interest_that_runs_across_the_first_day_is_counted_once(desk):
    desk.import_files("statutory", on="2025-01-01")
    desk.settings({"default_interest": 1})
    desk.tariff()
    desk.contract()
    desk.read({"2025-12-31": 10000})
    desk.sent([desk.bill(on="2026-01-10").number], day="2026-01-10", on="2026-01-10")
    tables, _ = export(desk, "2026-04-01", "2026-04-30")
    # 1,190.00 at 1.27 + 5 % for 30 days.
    assert abs(total(tables["Nebenposten"], "Zinsen") - Decimal("6.13")) <= Decimal("0.01")


def test_items_that_were_taken_over_are_in(desk):
    for kind in ("supplier", "tariff"):
        desk.import_files(kind, EXAMPLES / f"going-live/{kind}.toml", on="2025-07-01")
    taking_over.take_over(desk)
    tables, _ = export(desk)
    assert tables["Uebernahme"]
    assert cells(tables["OffenePosten"], "Posten", Art="Übernahme")[0] in cells(tables["Uebernahme"], "Posten")


def test_users_text_stays_text(desk):
    desk.tariff()
    desk.contract(name='=SUMME(A1);"Muster"')
    desk.pay("2025-03-01", 50)
    desk.withdraw_payment("C", "2025-03-01", reason="@erste;\r\nzweite\u2028Zeile " + "x" * 300)
    tables, _ = export(desk)
    assert tables["Vertraege"][0]["Name"] == '\'=SUMME(A1);"Muster"'
    [(reason,)] = cells(tables["Aenderungen"], "Grund", Art="zurückgezogen")
    assert reason.split() == ["'@erste;", "zweite", "Zeile", "x" * 300]


def test_the_command_writes_the_same_bytes_and_takes_a_dtd(later, lived):
    out = later.folder / "cli.zip"
    dtd = later.file("gdpdu-01-09-2004.dtd", "<!-- made up -->")
    command = f"audit-export --from 2025-01-01 --to 2026-12-31 --dtd {dtd} --out "
    result = run_json(f"{command}{out}", str(lived))
    export(later, dtd=dtd)
    assert out.read_bytes() == content(later)
    assert result["warning_codes"][0]["code"] == "audit_export.not-booked"
    assert b'SYSTEM "gdpdu-01-09-2004.dtd"' in ZipFile(out).read("index.xml")
    assert "Rechnungen.csv" in run(f"{command}{out}", str(lived)).stdout
    assert run_json(f"{command}{lived}", str(lived), exit=1)["code"] == "output.is-database"


def test_every_kind_of_event_can_be_exported(desk):
    live_through_every_event(desk)
    tables, _ = export(desk, "2000-01-01", "2099-12-31")
    assert len(tables["Protokoll"]) == desk.event_count()


def test_a_store_of_release_1_can_be_exported(tmp_path):
    with Office(str(thawed(FOLDER / "format-1.jsonl", tmp_path / "old.db")), tmp_path) as office:
        tables, _ = export(office, "2020-01-01", "2026-12-31")
        assert {(row["Rechnung"], row["Brutto"]) for row in tables["Rechnungen"]} == {
            (invoice.number, invoice.gross) for invoice in office.invoices()
        }
