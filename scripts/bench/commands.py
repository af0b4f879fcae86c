"""Running and measuring whole commands."""

import subprocess
import sys
import tempfile
from pathlib import Path
from typing import NamedTuple

import psycopg

from bench import portfolio

EARLY = "2012-01-01"


class Measured(NamedTuple):
    """What one command took."""

    seconds: float
    cpu_seconds: float
    """Of all its processes, without a database server."""
    megabytes: int
    """The peak of its biggest process."""
    output: str
    """Its last lines."""
    failed: bool = False

    def __str__(self) -> str:
        return f"{self.seconds:.1f} s, {self.megabytes} MB"


def command(db: str, *arguments: object, may_fail: bool = False) -> Measured:
    """Run a command of the command line in a process of its own, and measure it."""
    return python("-m", "waermekonto", "--db", db, "--user", "benchmark", *arguments, may_fail=may_fail)


def python(*arguments: object, may_fail: bool = False) -> Measured:
    """Run Python in a process of its own, and measure it."""
    program = [sys.executable, *map(str, arguments)]
    with tempfile.TemporaryFile() as output:
        starter = [sys.executable, "-S", Path(__file__).with_name("starter.py"), *program]
        process = subprocess.run(starter, stdout=subprocess.PIPE, stderr=output, check=False)
        output.seek(max(output.tell() - 2000, 0))
        end = output.read().decode(errors="replace")
    if process.returncode and not may_fail:
        raise SystemExit(f"{' '.join(program[1:20])} failed:\n{end}")
    seconds, cpu_seconds, kilobytes = process.stdout.split()
    return Measured(float(seconds), float(cpu_seconds), int(kilobytes) // 1024, end, failed=bool(process.returncode))


def found_city(db: str, folder: Path, size: int, years: int = 1) -> tuple[Measured, Path]:
    """Import tariffs, index values and contracts. Return the last import, and the file of the late value."""
    tariffs = portfolio.write_tariffs(folder)
    index, late = portfolio.write_index(folder, tariffs)
    command(db, "import", "tariff", *tariffs, "--on", EARLY)
    command(db, "import", "index", index, "--on", EARLY)
    return command(db, "import", "contracts", portfolio.write_contracts(folder, size, years), "--on", EARLY), late


def add_facts_for_documents(db: str, folder: Path) -> None:
    """Import what an invoice must state besides the bill."""
    facts = portfolio.EXAMPLES / "documents"
    command(db, "import", "supplier", facts / "supplier.toml", "--on", EARLY)
    command(db, "import", "network", folder / "network.txt", "--on", EARLY)
    prices = folder / "co2.csv"
    prices.write_text(f"series,period,value\nCO2KOSTAUFG,{portfolio.YEAR},55\n", "utf-8")
    command(db, "import", "index", prices, "--on", EARLY)


def store_bytes(db: str) -> int:
    """Return the size of a store."""
    if "://" not in db:
        return Path(db).stat().st_size
    with psycopg.connect(db) as connection:
        return int(connection.execute("SELECT pg_database_size(current_database())").fetchall()[0][0])
