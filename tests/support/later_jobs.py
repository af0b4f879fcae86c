"""Further jobs to kill, and what must hold after each: those about money, an erasure, and a store's upgrade."""

import shutil
import time
from collections import Counter
from contextlib import contextmanager
from decimal import Decimal

from support import debiting, frozen
from support.books import assert_books_hold, recorded
from support.contents import tables
from support.former_customer import found_in_files
from support.letters import ADDRESS, MANDATE
from support.office import Office, sql
from support.town import ON, Stages, event_count, verified_seal
from waermekonto import Waermekonto
from waermekonto.infrastructure.persistence.schema import FORMAT

ADVANCE = Decimal(100)
FORMER = {"name": "Musterperson Zwirbelbach", "street": "Quittenstieg 7", "postcode": "54321", "city": "Musterdorf"}
TRACES = ["Zwirbelbach", "Quittenstieg"]


def _gross(kwh):
    """Ten cents a kWh, and 19 % VAT."""
    return (kwh * Decimal("0.119")).quantize(Decimal("0.01"), "ROUND_HALF_UP")


def _all_or_nothing(left, before, after, answers):
    assert left in (before, after)
    assert left == after or not any(answer and "error" not in answer for answer in answers)
    return "all" if left == after else "nothing"


class PayingTown(Stages):
    """Each customer pays one advance, uses less heat than that, and gets the rest back. One left in 2012."""

    def __init__(self, folder, size=1010):
        super().__init__(folder)
        self.kwh = {f"MUSTER-{number:04}": 100 + number % 500 for number in range(size)}
        self._out = folder / "out"
        with Office(str(folder / "undisturbed.db"), folder) as office:
            self._record_customers(office)
            with self._stage(office, "debits"):
                debiting.collect(office, 2)
            # A debit that no statement shows is not refunded, so the customers pay by transfer instead.
            office.withdraw_batch(1, reason="Von der Bank abgelehnt", on="2025-02-11")
            payments = ({"contract": name, "date": "2025-02-17", "amount": ADVANCE} for name in self.kwh)
            office.import_rows("payments", payments, on="2025-02-18")
            readings = ({"contract": name, "date": "2025-12-31", "reading": kwh} for name, kwh in self.kwh.items())
            office.import_rows("readings", readings, on="2026-01-05")
            office.settle(list(self.kwh), year=2025, on="2026-01-15")
            with self._stage(office, "refunds"):
                office.pay_refunds(release=True, on=ON)
            with self._stage(office, "books"):
                self._bookings = Counter(office.books(until=ON, on=ON).bookings)
            with self._stage(office, "erasure"):
                office.erase("EHEMALIG", reason="Frist abgelaufen")
        self.commands = {
            "debits": f"debits --until 2025-02-20 --on 2025-02-10 --out '{self._out}/debits.xml'",
            "refunds": f"refunds --release --on {ON} --out '{self._out}/refunds.xml'",
            "books": f"books --until {ON} --on {ON} --out '{self._out}/books'",
            "erasure": "erase EHEMALIG --reason 'Frist abgelaufen'",
        }

    def _record_customers(self, office):
        debiting.supplier(office)
        office.tariff(id="ALT", valid_from="2012-01-01", on="2012-01-01")
        office.contract("EHEMALIG", tariff="ALT", start="2012-01-01", end="2012-12-31", on="2012-01-01", **FORMER)
        office.read({"2012-12-31": 1000}, "EHEMALIG", on="2013-01-02")
        office.bill("2012-01-01", "2012-12-31", "EHEMALIG", on="2013-01-10")
        office.pay("2013-01-20", _gross(1000), "EHEMALIG", on="2013-01-21")
        common = {"tariff": "T", "start": "2025-01-01", "start_reading": 0} | ADDRESS | MANDATE
        contracts = (common | {"contract": name, "meter": name, "mandate": name} for name in self.kwh)
        office.import_rows("contracts", contracts, on="2025-01-01")
        plan = {"first_due": "2025-02-17", "instalments": 1, "amount": ADVANCE}
        office.import_rows("plans", (plan | {"contract": name} for name in self.kwh), on="2025-01-01")

    @contextmanager
    def before(self, job, cluster=None):
        self._out.mkdir()
        try:
            with super().before(job, cluster) as db:
                yield db
        finally:
            shutil.rmtree(self._out)

    def _finish(self, job, db, answers):
        self.assert_past_is_kept(job, db)
        # The commands go by the real clock, and an erasure is dated by it.
        with Office(db, self.folder, clock=None) as office:
            survived = office.seal()
            check = {"books": self._finish_books, "erasure": self._finish_erasure}.get(job, self._finish_orders)
            saved = check(job, office, answers)
        verified_seal(db, survived)
        return saved

    def _finish_orders(self, job, office, answers):
        """Each customer has one order, and the bank can have no file that the store does not know."""
        saved = _all_or_nothing(office.event_count(), *self.events[job], answers)
        file = self._out / f"{job}.xml"
        written = file.read_bytes() if file.exists() else None
        assert saved == "all" or written is None
        again = self._repeat(job, office.db)
        assert (again["batch"] is None, office.event_count()) == (saved == "all", self.events[job][1])
        (batch,) = (each.batch for each in office.batches().batches if each.kind == job)
        amounts = {name: ADVANCE if job == "debits" else ADVANCE - _gross(kwh) for name, kwh in self.kwh.items()}
        assert sorted((order.contract, order.amount) for order in office.batches(batch).orders) == [*amounts.items()]
        content = office.debit_file(batch) if job == "debits" else office.refund_file(batch)
        assert (content.count(b"<EndToEndId>"), written or content) == (len(self.kwh), content)
        return saved

    def _finish_books(self, job, office, answers):
        """The batches hold each booking once."""
        before, after = self.events[job]
        left = office.event_count()
        again = self._repeat(job, office.db)
        assert not (any(answers) and again["batch"])
        assert Counter(recorded(office)) == self._bookings
        assert Counter(assert_books_hold(office, ON)) == self._bookings
        return {before: "nothing", after: "all"}.get(left, "a part")

    def _finish_erasure(self, job, office, answers):
        """The person is wholly there or wholly gone, and in the end gone from SQLite's files too."""
        saved = _all_or_nothing(office.event_count(), *self.events[job], answers)
        assert _traces_in(office.db) == ([] if saved == "all" else TRACES)
        assert office.verify(seal=self.seals[job]).ok
        self._repeat(job, office.db)
        assert (_traces_in(office.db), office.event_count()) == ([], self.events[job][1])
        assert "://" in office.db or found_in_files(office.db, TRACES) == []
        return saved


def _traces_in(db):
    states = b"".join(bytes(state) for (state,) in sql(db, "SELECT state FROM stored_events"))
    return [trace for trace in TRACES if trace.encode() in states]


class OldStore(Stages):
    """The frozen store of the first release, which an import of contracts upgrades."""

    def __init__(self, folder, size=1010):
        super().__init__(folder)
        self._frozen, self._size = frozen.FROZEN[0], size
        rows = (f"MUSTER-{number:04};T;2026-01-01;MUSTER-{number:04};0\n" for number in range(size))
        contracts = folder / "contracts.csv"
        contracts.write_text("".join(["contract;tariff;start;meter;start_reading\n", *rows]))
        self.commands = {"migration": f"import contracts '{contracts}'"}
        with self.before("migration") as db, Waermekonto(db) as konto:
            before, start = event_count(db), time.monotonic()
            konto.import_files("contracts", contracts)
            self.seconds["migration"] = time.monotonic() - start
            self.events["migration"] = (before, event_count(db))

    @contextmanager
    def before(self, job, cluster=None):
        if cluster is None:
            db = frozen.thawed(self._frozen, self.folder / f"copy_{next(self._numbers)}.db")
            sql(db, "PRAGMA journal_mode = WAL")
            yield db
            return
        name = cluster.create_database()
        yield frozen.thawed(self._frozen, cluster.url(name))
        cluster.drop_database(name)

    def _finish(self, job, db, answers):
        """The store has its old format and events, or the new format with the import."""
        saved = _all_or_nothing(event_count(db), *self.events[job], answers)
        assert _format_of(db) == (FORMAT if saved == "all" else frozen.format_of(self._frozen))
        assert ("projected" in tables(db)) == (saved == "all")
        again = self._repeat(job, db)
        assert again["unchanged" if saved == "all" else "recorded"] == self._size
        assert (_format_of(db), event_count(db)) == (FORMAT, self.events[job][1])
        with Waermekonto(db) as konto:
            frozen.assert_as_frozen(konto, self._frozen)
        return saved


def _format_of(db):
    return sql(db, "SELECT max(version) FROM store_format")[0][0]
