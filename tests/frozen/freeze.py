"""Write the frozen store and dispute file of the current format. Once it is released, they never change.

Run it as `PYTHONPATH=tests .venv/bin/python tests/frozen/freeze.py`.
"""

import json
import runpy
import tempfile
from pathlib import Path

from support.bank import statement, transfer
from support.contents import tables
from support.letters import MANDATE, NETWORK
from support.office import EXAMPLES, Office, billed_at_100
from support.web import add_token, add_user
from waermekonto import as_json
from waermekonto.infrastructure.persistence.schema import FORMAT


def live_through_every_event(office):
    """Do what records each kind of event at least once."""
    office.invoice_numbers(prefix="X-")
    office.invoice_numbers(prefix="WK-")
    bill = billed_at_100(office)
    office.publish({"2025-01": 100}, on="2026-02-01")
    office.correct(on="2026-02-01")
    office.read({"2025-12-31": 900, "2025-06-30": 500}, replace=True, reason="Ablesefehler")
    office.withdraw_reading("C", "2025-06-30", reason="Falscher Zähler")
    office.correct()
    office.cancel(bill.number, reason="Probe")
    office.bill(last="2025-03-31")
    for kind, name in [("tariff", "reihenhaus.toml"), ("tariff", "mehrfamilienhaus.toml")] + [
        (kind, f"{kind}.csv") for kind in ("index", "contracts", "readings", "payments")
    ]:
        office.import_files(kind, EXAMPLES / "heppenheim" / name, on="2025-01-08")
    office.settle(["H1"], year=2024, on="2025-01-15")
    office.settings({"instalments": 12})
    office.plan_advances(["H1"], on="2025-01-15")
    exchange = {"date": "2025-06-30", "old_reading": 69000, "new_meter": "Z-H1b", "new_reading": 99000, "digits": 5}
    office.import_rows("meters", [{"contract": "H1", **exchange}])
    office.import_rows("conditions", [{"contract": "C", "price": "AP", "valid_from": "2025-04-01", "discount": 5}])
    office.import_rows(
        "charges", [{"contract": "C", "date": "2025-05-02", "text": "Mahnung", "amount": 2, "vat_rate": 0}]
    )
    office.move_out("C", "2026-03-31", estimate=True)
    office.import_files("payments", office.file("bank.xml", statement([transfer("2025-02-01", "9.00", "Unbekannt")])))
    office.import_files("supplier", EXAMPLES / "documents/supplier.toml")
    office.import_files("network", office.file("network.toml", NETWORK))
    office.record("contracts", "H1", **MANDATE)
    office.collect_debits(until="2025-03-31")
    for story in sorted(Path(__file__).with_name("stories").glob("*.py")):
        runpy.run_path(str(story))["live"](office)


def freeze():
    """Write both files, unless the current format has them."""
    store_file = Path(__file__).with_name(f"format-{FORMAT}.jsonl")
    if store_file.exists():
        raise SystemExit(f"Format {FORMAT} is frozen already. Append a migration first.")
    with tempfile.TemporaryDirectory() as folder, Office(f"{folder}/s.db", Path(folder)) as office:
        live_through_every_event(office)
        office.correct()
        office.open_items()
        add_user(office.db)
        expected = {
            "schema": [sql for (sql,) in office.sql("SELECT sql FROM sqlite_master WHERE sql IS NOT NULL")],
            "seal": office.seal(),
            "invoices": [[invoice.number, *as_json([invoice.gross, invoice.due])] for invoice in office.invoices()],
            "runs": {run.run: as_json(run.gross) for run in office.runs()},
            "token": add_token(office.db),
        }
        rows = [
            [table, [{"bytes": cell.decode()} if isinstance(cell, bytes) else cell for cell in row]]
            for table in sorted(tables(office.db))
            for row in office.sql(f"SELECT * FROM {table} ORDER BY rowid")
        ]
        Path(__file__).with_name(f"dispute-{FORMAT}.json").write_bytes(office.export("C"))
    text = "".join(json.dumps(line, ensure_ascii=False) + "\n" for line in [expected, *rows])
    store_file.write_text(text, "utf-8")


if __name__ == "__main__":
    freeze()
