"""The demo: five example tariffs, an annual bill, a late index value with its correction, and documents."""

import re
import shlex
import shutil
import sys
import tempfile
from importlib.resources import files
from pathlib import Path

from attrs import frozen

from waermekonto.application.results import ImportResult, Invoice
from waermekonto.domain.indices.series import IndexSeries
from waermekonto.domain.kernel.errors import RefusedError
from waermekonto.domain.kernel.messages import Message
from waermekonto.domain.tariffs.tariff import Tariff
from waermekonto.infrastructure.cli.invoice_text import print_invoice
from waermekonto.infrastructure.cli.reports import print_import
from waermekonto.infrastructure.cli.terminal import cell_text, print_line
from waermekonto.infrastructure.facade.konto import Waermekonto
from waermekonto.infrastructure.facade.session import context_of
from waermekonto.infrastructure.writers.output import write_file

# Each example's files: the kind, the name, and the day on which the file became known.
_IMPORTS = {
    "heppenheim": [
        ("tariff", "reihenhaus.toml", "2023-09-01"),
        ("tariff", "mehrfamilienhaus.toml", "2023-09-01"),
        ("index", "index.csv", "2024-09-30"),
        ("contracts", "contracts.csv", "2024-01-01"),
        ("readings", "readings.csv", "2025-01-08"),
        ("payments", "payments.csv", "2025-01-08"),
    ],
    "gemeindewerke-quarterly": [
        ("tariff", "tariff.toml", "2023-09-01"),
        ("index", "index.csv", "2023-09-30"),
        ("contracts", "contracts.csv", "2023-10-01"),
        ("readings", "readings.csv", "2024-01-04"),
        ("readings", "readings-q1.csv", "2024-04-04"),
    ],
    "n5": [
        ("tariff", "tariff.toml", "2023-12-01"),
        ("index", "index.csv", "2024-01-01"),
        ("contracts", "contracts.csv", "2024-01-01"),
        ("readings", "readings.csv", "2025-04-03"),
    ],
    "kehl-waermeverbund": [
        ("tariff", "tariff.toml", "2024-12-01"),
        ("index", "index.csv", "2024-12-01"),
        ("contracts", "contracts.csv", "2025-01-01"),
        ("readings", "readings.csv", "2026-01-08"),
        ("payments", "payments.csv", "2026-01-08"),
        ("readings", "readings-late.csv", "2026-01-22"),
    ],
    "kehl-kreuzmatt": [
        ("tariff", "tariff.toml", "2024-12-01"),
        ("tariff", "tariff-july.toml", "2025-07-01"),
        ("contracts", "contracts.csv", "2025-01-01"),
        ("readings", "readings.csv", "2026-01-08"),
    ],
    "statutory": [("index", "index.csv", "2024-01-01")],
    "documents": [
        ("supplier", "supplier.toml", "2024-01-01"),
        ("network", "network-2023.toml", "2024-01-05"),
        ("network", "network-2024.toml", "2025-01-05"),
        ("network", "network-2025.toml", "2026-01-05"),
        ("weather", "weather.csv", "2024-01-01"),
        ("index", "index.csv", "2024-01-01"),
        ("contracts", "contracts.csv", "2024-01-01"),
    ],
}


@frozen
class Story:
    """What the demo has made."""

    db: str
    annual: Invoice
    provisional: Invoice
    publication: ImportResult
    correction: Invoice
    folder: str
    documents: tuple[str, ...]


def run_demo(db: str | None) -> Story:
    """Play the story in a new store, which is kept for the user to explore."""
    folder = Path(tempfile.mkdtemp(prefix="waermekonto-demo-"))
    db = db or str(folder / "demo.db")
    examples = Path(str(files("waermekonto.examples")))
    with Waermekonto(db, user="demo") as konto:
        if any(context_of(konto).store.names(kind) for kind in (Tariff, IndexSeries)):
            raise RefusedError(Message("cli.demo-needs-empty-store"))
        for example, imports in _IMPORTS.items():
            for kind, name, known_on in imports:
                konto.import_files(kind, examples / example / name, on=known_on)
        konto.settle(["G1"], quarter="2023-Q4", on="2024-01-10")
        provisional = konto.settle(["G1"], quarter="2024-Q1", on="2024-04-10").invoices[0]
        publication = konto.import_files("index", examples / "gemeindewerke-quarterly/index-late.csv", on="2024-04-22")
        correction = konto.correct(["G1"], on="2024-04-22").invoices[0]
        annual = konto.settle(["H1", "H2", "H3"], year=2024, on="2025-01-15").invoices[0]
        konto.plan_advances(["H1"], on="2025-01-15")
        konto.import_files("readings", examples / "documents/readings.csv", on="2025-03-03")
        konto.settle(["N1", "N2"], quarter="2025-Q1", on="2025-04-07")
        documents = _documents(konto, folder, str(annual.number), str(correction.number))
    db = re.sub(r"(://[^:/@]*:)[^@]*@|(password=)[^&]*", _masked, db)
    return Story(db, annual, provisional, publication, correction, str(folder), documents)


def _documents(konto: Waermekonto, folder: Path, annual: str, correction: str) -> tuple[str, ...]:
    made = [
        konto.document(annual),
        konto.document(correction),
        konto.document(annual, format="zugferd"),
        konto.document(annual, format="xrechnung"),
    ]
    year = {"first_day": "2025-01-01", "last_day": "2025-12-31"}
    contents = {document.name: document.content for document in made} | {
        "preisblatt-kehl.pdf": konto.price_sheet("kehl", day="2025-01-01"),
        f"erlaeuterung-{correction}.pdf": konto.dispute_report(correction),
        "EXTF_2025.csv": konto.ledger("datev", **year, part=None),
        "positionen-2025.csv": konto.ledger("csv", **year, part=None),
        "positionen-2025.xlsx": konto.ledger("xlsx", **year, part=None),
        "bo4e-2025.json": konto.ledger("bo4e", **year, part=None),
    }
    if batch := konto.collect_debits(until="2025-04-30", on="2025-04-07").batch:
        contents["lastschrift.xml"] = konto.debit_file(batch)
    for name, content in contents.items():
        write_file(folder / name, content)
    monthly = konto.write_monthly_information(folder, ["H3"], month="2025-02", workers=1, on="2025-03-03")
    return (*contents, *monthly.files)


def _masked(match: re.Match[str]) -> str:
    return f"{match[1]}PASSWORD@" if match[1] else f"{match[2]}PASSWORD"


def print_demo(story: Story) -> None:
    """Print each step of the story, and commands to try next."""
    print_line(Message("cli.demo-loaded"))
    _heading(Message("cli.demo-annual"))
    print_invoice(story.annual)
    _heading(Message("cli.demo-provisional"))
    print_invoice(story.provisional)
    _heading(Message("cli.demo-published"))
    print_import(story.publication, "index")
    _heading(Message("cli.demo-corrected"))
    print_invoice(story.correction)
    _heading(Message("cli.demo-documents", folder=story.folder))
    for name in story.documents:
        print_line(f"  {name}")
    _heading(Message("cli.demo-explore"))
    on_path = shutil.which("waermekonto")
    program = Path(sys.executable).with_name("waermekonto")
    command = "waermekonto" if on_path and Path(on_path) == program else shlex.quote(str(program))
    print_line(f"  export WAERMEKONTO_DB={shlex.quote(story.db)}")
    for arguments in (
        "invoices",
        f"show {story.correction.number}",
        f"explain {story.annual.number}",
        "history G1",
        "prices kehl --date 2025-01-01",
        "index GP-X008",
        "settle K1 K2 K3 M1 M2 --year 2025",
        "correct --dry-run",
        "verify",
    ):
        print_line(f"  {command} {arguments}")


def _heading(text: Message) -> None:
    print_line(f"\n\n== {cell_text(text)}\n", bold=True)
