"""A made-up customer who moved out at the end of 2025, and whose data may go from 2037."""

import sqlite3
from contextlib import closing
from datetime import UTC, datetime
from pathlib import Path

from support import bank, debiting, letters
from support.letters import ADDRESS
from support.office import Office

IBAN = "DE02500105170137075030"
PERSON = {
    "name": "Erika Zwirbelbach",
    "street": "Quittenstieg 7",
    "email": "ez@beispielpost.example",
    "iban": IBAN,
    "mandate": "MANDAT-EZ",
    "care_of": "c/o Pflegeheim Abendrot",
    "old_number": "ALT-4711",
    "meter": "ZAEHLER-77",
}
TRACES = ["zwirbelbach", "quittenstieg", "beispielpost", IBAN, "MANDAT-EZ", "abendrot", "ALT-4711", "Krankenhaus"]
REASON = "Frist abgelaufen"


def live(office):
    """C is billed 1,190.00 and a fee of 10.00. It pays 100.00 by debit, 600.00 and 500.00. D stays, and N moves in."""
    letters.prepare(office)
    office.tariff(replace=True)
    debiting.payer(office, "C", instalments=1, end="2025-12-31", **PERSON)
    debiting.payer(office, "D", instalments=1, name="Dora Bleibtreu")
    office.plan_document("C", on="2025-01-10")
    debiting.collect(office, 2)
    debit = bank.payment("100.00", "Abschlag", end_to_end_id="WKL000001X1", name="Erika Zwirbelbach", iban=IBAN)
    office.import_files(
        "payments", office.file("feb.xml", bank.statement([bank.entry("2025-02-17", debit)])), on="2025-02-18"
    )
    office.record("charges", date="2025-05-02", text='Schlüssel für "Zwirbelbach"', amount=10, vat_rate=0)
    readings = office.file("Ablesung Zwirbelbach.csv", "contract,date,reading\nC,2025-12-31,10000\n")
    office.import_files("readings", readings, on="2026-01-02")
    successor = {"contract": "N", "follows": "C", "start": "2026-01-01", **ADDRESS, "name": "Norbert Nachmieter"}
    office.import_rows("contracts", [successor], on="2026-01-02", reason="Nachmieter übernimmt von Zwirbelbach")
    wrong = office.bill(on="2026-01-10")
    office.cancel(wrong.number, reason="Frau Zwirbelbach lag im Krankenhaus, sagt tester", on="2026-01-11")
    bill = office.bill(on="2026-01-15")
    office.document(bill.number, on="2026-01-15")
    office.document(bill.number, format="zugferd", on="2026-01-15")
    office.record("contracts", on="2026-01-20", valid_from="2026-01-20", direct_debit="no")
    office.remind(["C"], folder=office.folder / "reminders", on="2026-03-02")
    entries = [
        bank.entry("2026-03-05", bank.payment("600.00", f"{bill.number} Quittenstieg", name="E. Zwirbelbach")),
        bank.entry("2026-03-05", bank.payment("500.00", "Rest für Oma Zwirbelbach", name="Enkel")),
        bank.entry("2026-03-05", bank.payment("9.00", "Unklar", name="Fridolin Fremd")),
    ]
    office.import_files("payments", office.file("mar.xml", bank.statement(entries)), on="2026-03-06")
    office.assign(next(each.id for each in office.unmatched() if each.amount == 500), "C", on="2026-03-06")
    return bill


def in_year(year, db, folder):
    """Open a store on the second day of a year."""
    return Office(str(db), folder, clock=lambda: datetime(year, 1, 2, 12, tzinfo=UTC))


def copy(source, target):
    with closing(sqlite3.connect(source)) as old, closing(sqlite3.connect(target)) as new:
        old.backup(new)
    return target


def found_in_files(db, texts):
    """Return those of some texts that the bytes of a SQLite store, or of the files beside it, hold."""
    content = b"".join(path.read_bytes() for path in Path(db).parent.glob(f"{Path(db).name}*")).lower()
    return [text for text in texts if text.lower().encode() in content]
