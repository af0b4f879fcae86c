"""A made-up town, the jobs that are done on it, and what must hold after each."""

import shutil
import time
from collections import Counter
from contextlib import contextmanager
from decimal import Decimal
from itertools import count
from pathlib import Path
from unittest.mock import patch

from support.cli import run_json
from support.office import INDEXED, Office, sql
from waermekonto import Waermekonto

ON = "2026-02-01"
PRICE, LATE_PRICE = Decimal("0.10"), Decimal("0.11")
"""Of a kWh: with December's 100 standing in, and with January's 110."""
LATE_INDEX = "series;period;value\nS;2025-01;110"


def without_workers():
    """Return a block in which this process does all work itself. Starting workers would cost more than a check."""
    return patch("waermekonto.infrastructure.wiring.cores", return_value=1)


def event_count(db):
    return sql(db, "SELECT count(*) FROM stored_events")[0][0]


def verified_seal(db, earlier):
    with Waermekonto(db) as konto:
        result = konto.verify(seal=earlier)
    assert result.ok, result.problems
    return result.seal


def invoices_in(db, *answers):
    """Return all invoices. Their numbers must have no gap, and those that a command has reported must be there."""
    with Waermekonto(db) as konto:
        invoices = konto.invoices()
    assert [invoice.number for invoice in invoices] == [f"WK-{n:06}" for n in range(1, len(invoices) + 1)]
    reported = [(i["number"], i["contract"], Decimal(i["gross"])) for a in answers if a for i in a.get("invoices", ())]
    assert len(reported) == len(set(reported))
    assert set(reported) <= {(invoice.number, invoice.contract, invoice.gross) for invoice in invoices}
    return invoices


def assert_billed(invoices, price, kwh):
    """Each contract has one bill, which comes to its heat at this price with its corrections."""
    assert Counter(invoice.contract for invoice in invoices if invoice.kind == "bill") == dict.fromkeys(kwh, 1)
    net, gross = Counter(), Counter()
    for invoice in invoices:
        net[invoice.contract] += invoice.net
        gross[invoice.contract] += invoice.gross
    assert dict(net) == {name: heat * price for name, heat in kwh.items()}
    with_vat = {
        name: (total * Decimal("1.19")).quantize(Decimal("0.01"), "ROUND_HALF_UP") for name, total in net.items()
    }
    assert dict(gross) == with_vat


class Stages:
    """Does some jobs once undisturbed, and keeps the store as it was before each."""

    def __init__(self, folder):
        self.folder, self._numbers, self._templates = folder, count(), {}
        self.seals, self.events, self.seconds, self.commands = {}, {}, {}, {}

    @contextmanager
    def _stage(self, office, job):
        backup, start = office.backup(self.backup(job)), time.monotonic()
        yield
        self.seconds[job] = time.monotonic() - start
        self.seals[job], self.events[job] = backup.seal, (backup.events, office.event_count())

    def backup(self, job):
        return self.folder / f"before-{job}.db"

    @contextmanager
    def before(self, job, cluster=None):
        """Yield a store of its own on which the job is still to do: in the cluster, or else in SQLite."""
        name = f"copy_{next(self._numbers)}"
        if cluster is None:
            (folder := Path(self.folder, name)).mkdir()
            yield str(shutil.copy(self.backup(job), folder / "store.db"))
            shutil.rmtree(folder)
            return
        if job not in self._templates:
            self._templates[job] = cluster.create_database()
            with Waermekonto(cluster.url(self._templates[job])) as konto:
                konto.restore(self.backup(job))
        name = cluster.create_database(template=self._templates[job])
        yield cluster.url(name)
        cluster.drop_database(name)

    def finish(self, job, db, *answers):
        """Check a store after a mishap, repeat the command, and check again. Return how much had been saved.

        `answers` is what the disturbed commands have printed.
        """
        with without_workers():
            return self._finish(job, db, answers)

    def _repeat(self, job, db):
        return run_json(self.commands[job], db)

    def has_saved(self, job, db):
        return event_count(db) > self.events[job][0]

    def assert_past_is_kept(self, job, db):
        length, _, digest = self.seals[job].partition(":")
        assert sql(db, "SELECT digest FROM chain WHERE position = ?", int(length)) == [(digest,)]


class Town(Stages):
    """The jobs that lead to bills and corrections."""

    def __init__(self, folder, size=1010):
        """By default a run takes three batches."""
        super().__init__(folder)
        self.kwh = {f"MUSTER-{number:04}": 1000 + 10 * number for number in range(size)}
        with Office(str(folder / "undisturbed.db"), folder) as office:
            office.tariff(INDEXED)
            office.publish({"2024-12": 100})
            common = {"tariff": "T", "start": "2025-01-01", "start_reading": 0}
            office.import_rows("contracts", ({"contract": name, "meter": name} | common for name in self.kwh), on=ON)
            rows = (f"{name};2025-12-31;{heat}\n" for name, heat in self.kwh.items())
            readings = office.file("readings.csv", "".join(["meter;date;reading\n", *rows]))
            with self._stage(office, "import"):
                office.import_files("readings", readings, on=ON)
            with self._stage(office, "settle"):
                office.settle(year=2025, on=ON)
            office.table("index", LATE_INDEX, on=ON)
            with self._stage(office, "correct"):
                office.correct(on=ON)
        self.commands = {
            "import": f"import readings '{readings}' --on {ON}",
            "settle": f"settle --year 2025 --on {ON}",
            "correct": f"correct --on {ON}",
        }

    def _finish(self, job, db, answers):
        before, after = self.events[job]
        left = event_count(db)
        with Waermekonto(db) as konto:
            survived = konto.seal()
        self.assert_past_is_kept(job, db)
        acknowledged = any(answer and "error" not in answer for answer in answers)
        assert left > before or not acknowledged
        again = self._repeat(job, db)
        # The seal shows that what survived is still there, so this verifies that too.
        verified_seal(db, survived)
        if job == "import":
            assert (left, again["recorded"], again["unchanged"]) in (
                (before, len(self.kwh), 0),
                (after, 0, len(self.kwh)),
            )
            assert event_count(db) == after
            done = again["recorded"]
        else:
            invoices = invoices_in(db, again, *answers)
            assert_billed(invoices, PRICE if job == "settle" else LATE_PRICE, self.kwh)
            assert len(invoices) == len(self.kwh) * (1 if job == "settle" else 2)
            done = len(again["invoices"])
        assert not (acknowledged and done)
        return {len(self.kwh): "nothing", 0: "all"}.get(done, "a part")
