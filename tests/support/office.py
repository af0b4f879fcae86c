"""A store with short ways to fill it. All figures in the tests are made up unless a test names a source."""

import sqlite3
from contextlib import closing
from datetime import UTC, datetime
from decimal import Decimal
from pathlib import Path
from textwrap import dedent

import psycopg
import pytest
from attrs import evolve

from waermekonto import InputError, Waermekonto

ROOT = Path(__file__).parents[2]
EXAMPLES = ROOT / "examples"
NOW = datetime(2026, 12, 1, 12, tzinfo=UTC)
"""The tests' present, so that no correction in them grows too old."""
EARLY = "2019-01-01"
"""Test data is known from this day unless a test says otherwise."""

HEAT = '[price.AP]\nunit = "EUR/kWh"\nbase = 0.10\n'
INDEXED = """
[index.I]
series = "S"
months = [0, 0]
base = 100

[price.AP]
unit = "EUR/kWh"
base = 0.10
formula = "AP0 * I / I0"
adjusts = ["01-01"]
decimals = 4
"""
"""Ten cents a kWh, times January's value of series S over 100."""


class Office(Waermekonto):
    def __init__(self, db, folder, **options):
        super().__init__(db, **{"user": "tester", "clock": lambda: NOW} | options)
        self.db, self.folder = db, folder

    def correct(self, contracts=None, **options):
        """Every test's corrections also prove that no contract was wrongly passed over as cleared."""
        if contracts is None:
            assert_clearances_hold(self, options.get("on"))
        return super().correct(contracts, **options)

    def file(self, name, content):
        path = self.folder / name
        path.write_bytes(content if isinstance(content, bytes) else dedent(content).lstrip("\n").encode())
        return path

    def table(self, kind, content, on=EARLY, **options):
        return self.import_files(kind, self.file(f"{kind}.csv", content), on=on, **options)

    def tariff(self, body=HEAT, *, id="T", valid_from="2019-01-01", on=EARLY, **options):
        content = f'id = "{id}"\nvalid_from = {valid_from}\n{dedent(body)}'
        return self.import_files("tariff", self.file("tariff.toml", content), on=on, **options)

    def contract(self, name="C", /, *, on=EARLY, replace=False, **cells):
        row = {"contract": name, "tariff": "T", "start": "2025-01-01", "meter": f"Z-{name}", "start_reading": 0}
        return self.import_rows("contracts", [row | cells], on=on, replace=replace)

    def read(self, readings, contract="C", *, on=EARLY, **options):
        rows = [{"contract": contract, "date": day, "reading": value} for day, value in readings.items()]
        return self.import_rows("readings", rows, on=on, **options)

    def publish(self, values, series="S", *, on=EARLY, replace=False, **cells):
        rows = [{"series": series, "period": period, "value": value, **cells} for period, value in values.items()]
        return self.import_rows("index", rows, on=on, replace=replace)

    def pay(self, day, amount, contract="C", *, on=EARLY, replace=False, **cells):
        row = {"contract": contract, "date": day, "amount": amount, **cells}
        return self.import_rows("payments", [row], on=on, replace=replace)

    def record(self, kind, contract="C", *, on=EARLY, replace=False, **cells):
        return self.import_rows(kind, [{"contract": contract, **cells}], on=on, replace=replace)

    def bill(self, first="2025-01-01", last="2025-12-31", contract="C", **options):
        """Settle one contract, which must get exactly one bill."""
        result = self.settle([contract], first_day=first, last_day=last, **options)
        assert not result.refused, result.refused
        (invoice,) = result.invoices
        return invoice

    def refusal(self, first="2025-01-01", last="2025-12-31", contract="C", **options):
        result = self.settle([contract], first_day=first, last_day=last, **options)
        assert not result.invoices
        (notice,) = result.refused
        return notice.reason

    def price(self, day, id="AP", **options):
        return next(price for price in self.prices("T", day=day, **options).prices if price.id == id)

    def sql(self, statement, *parameters):
        return sql(self.db, statement, *parameters)

    def event_count(self):
        return self.sql("SELECT count(*) FROM stored_events")[0][0]


def assert_clearances_hold(office, on=None):
    quick, full = (Waermekonto.correct(office, on=on, dry_run=True, thorough=thorough) for thorough in (False, True))
    assert evolve(quick, summary=None, skipped=()) == evolve(full, summary=None, skipped=())


def sql(db, statement, *parameters):
    """Go behind the product's back."""
    if "://" in db:
        with psycopg.connect(db, options="-c search_path=waermekonto") as connection:
            cursor = connection.execute(statement.replace("?", "%s"), parameters)
            return cursor.fetchall() if cursor.description else []
    with closing(sqlite3.connect(db)) as connection, connection:
        return connection.execute(statement, parameters).fetchall()


def billed_at_100(office):
    """1,000 kWh for 2025, billed on 2026-01-10 at 100.00 with December's value standing in."""
    office.tariff(INDEXED + '[price.GP]\nunit = "EUR/a"\nbase = 0')
    office.publish({"2024-12": 100})
    office.contract()
    office.read({"2025-12-31": 1000})
    office.pay("2025-06-01", 50)
    return office.bill(on="2026-01-10")


def faults(action, *arguments, **options):
    """Return the messages of an import that must be refused."""
    with pytest.raises(InputError) as refused:
        action(*arguments, **options)
    return [str(fault) for fault in refused.value.faults]


def amounts(*texts):
    return [Decimal(text) for text in texts]


def nets(invoice, price=None):
    return [line.net for line in invoice.lines if price in (None, line.price)]


def quantities(invoice, price="AP"):
    return [line.quantity for line in invoice.lines if line.price == price]


def stretches(invoice, price=None):
    return [f"{line.first_day}..{line.last_day}" for line in invoice.lines if price in (None, line.price)]


def vat_of(invoice):
    return {str(total.rate): (str(total.net), str(total.vat)) for total in invoice.vat}
