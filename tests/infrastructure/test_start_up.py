"""A command loads only what it needs, because loading takes longer than its work on a small store."""

import inspect
import json
import subprocess
import sys

from waermekonto import Waermekonto

PROGRAM = """
import atexit, sys
from waermekonto.infrastructure.cli.main import main
atexit.register(lambda: print(*sys.modules, file=sys.stderr))
main()
"""
LIBRARIES = {"argon2", "babel", "jinja2", "litestar", "loky", "psycopg", "pypdf", "rich", "typst", "xlsxwriter"}
OWN_PARTS = {
    "application.arrears",
    "application.books",
    "application.disputes",
    "application.documents",
    "application.personal_data",
    "application.results.books",
    "application.takeover",
    "domain.receivables.reminders",
    "infrastructure.readers.rows",
    "infrastructure.web",
}


def test_listing_invoices_loads_nothing_for_other_work(desk):
    command = [sys.executable, "-c", PROGRAM, "--db", desk.db, "invoices", "--json"]
    done = subprocess.run(command, capture_output=True, text=True, check=True)
    loaded = set(done.stderr.split())

    assert json.loads(done.stdout) == {"invoices": []}
    assert "waermekonto.application.billing.invoices" in loaded
    assert loaded & {*LIBRARIES, *(f"waermekonto.{part}" for part in OWN_PARTS)} == set()


def test_every_public_method_loads_as_a_documented_function():
    methods = {name: getattr(Waermekonto, name) for name in dir(Waermekonto) if not name.startswith("_")}

    assert "settle" in methods
    assert [name for name, method in methods.items() if not (inspect.isfunction(method) and method.__doc__)] == []
