"""A billing department's whole year, with each command measured against `settle`."""

import shutil
from collections.abc import Iterator
from decimal import Decimal
from functools import partial
from pathlib import Path
from xml.etree.ElementTree import iterparse

from bench import console, portfolio, references
from bench.commands import Measured, add_facts_for_documents, command, found_city, python, store_bytes
from bench.measures import Figures, import_year, late_value, look_ups, sample
from support import bank
from waermekonto.domain.billing.numbers import Series

_NEXT = portfolio.YEAR + 1
_BILLED_ON = f"{_NEXT}-01-10"
_LETTERS = 100
_RETURNED_ONE_IN = 100
_UNKNOWN_ONE_IN = 100
_FIRST_PAGE = "import sys, waermekonto; waermekonto.Waermekonto(sys.argv[1]).open_items(limit=50)"

Steps = Iterator[tuple[str, Measured]]
_step = partial(command, may_fail=True)
"""A step that fails says so, and does not cost the figures of the later ones."""


def whole_year(db: str, folder: Path, size: int) -> Figures:
    """Measure each step from the imports to the books, and then the console and the references."""
    contracts, late = found_city(db, folder, size)
    add_facts_for_documents(db, folder)
    readings, payments, _ = import_year(db, folder, size)
    # With the old year booked, January's batch is the one that takes the yearly bills.
    unbooked = store_bytes(db)
    booked = _writing(folder / "books", db, "books", "--until", f"{portfolio.YEAR}-12-31", "--on", f"{_NEXT}-01-06")
    bookings = store_bytes(db) - unbooked
    settled = _step(db, "settle", "--year", portfolio.YEAR, "--on", _BILLED_ON)
    imports = {"import contracts": contracts, "import readings": readings, "import advances": payments}
    for label, measured in (*imports.items(), ("books, a year of advances", booked), ("settle", settled)):
        yield label, _against(measured, settled)
    yield "the store's size, without books", f"{(store_bytes(db) - bookings) / size / 1000:.1f} kB a contract"
    yield from late_value(db, late)
    yield from look_ups(db, size)
    for steps in (_letters(db, folder, size), _money(db, folder, size), book_steps(db, folder, _NEXT)):
        for label, measured in steps:
            yield label, _against(measured, settled)
    yield "the store's size at the end", f"{store_bytes(db) / size / 1000:.1f} kB a contract"
    yield "transfers that wait", _against(_unknown_transfers(db, folder, size), settled)
    yield from console.measure(db, sample(size, 2000))
    if not settled.failed:
        yield from references.against_settle(db, partial(sample, size), size / settled.seconds)


def _writing(out: Path, db: str, *arguments: object) -> Measured:
    """Measure a step, and remove what it has written. A city's exports take gigabytes."""
    measured = _step(db, *arguments, "--out", out)
    if out.is_dir():
        shutil.rmtree(out)
    out.unlink(missing_ok=True)
    return measured


def _against(measured: Measured, settled: Measured) -> str:
    failure = f"; FAILED: {measured.output[-300:]}" if measured.failed else ""
    return (
        f"{measured.seconds:6.1f} s, {measured.seconds / settled.seconds:5.2f} times settle; "
        f"{measured.cpu_seconds:6.1f} CPU s, {measured.cpu_seconds / settled.cpu_seconds:5.2f} times; "
        f"{measured.megabytes:4} MB{failure}"
    )


def _letters(db: str, folder: Path, size: int) -> Steps:
    yield "plan", _step(db, "plan", "--on", _BILLED_ON)
    names = sample(size, min(_LETTERS, size // 50))
    numbers = [Series().number(size - position) for position in range(len(names))]
    out = ("--out", folder / "post", "--on", _BILLED_ON)
    yield f"{len(numbers)} documents", _step(db, "documents", *numbers, *out)
    yield f"send to {len(names)} contracts", _step(db, "send", *names, *out)


def _money(db: str, folder: Path, size: int) -> Steps:
    debits = folder / "debits.xml"
    yield "debits", _step(db, "debits", "--until", f"{_NEXT}-02-20", "--out", debits, "--on", f"{_NEXT}-02-10")
    entries = list(_bookings(debits, size))
    statement = folder / "statement.xml"
    statement.write_text(bank.statement(entries), "utf-8")
    yield f"a statement of {len(entries):,}", _step(db, "import", "payments", statement, "--on", f"{_NEXT}-02-27")
    day = f"{_NEXT}-03-02"
    yield "remind --dry-run", _step(db, "remind", "--dry-run", "--on", day)
    reminded = _step(db, "remind", *sample(size, 10 * _LETTERS), "--out", folder / "reminders", "--on", day)
    yield f"remind a sample, {len(list(folder.glob('reminders/*.pdf'))):,} letters", reminded
    yield "refunds", _step(db, "refunds", "--out", folder / "refunds.xml", "--on", day)
    yield "open-items of a past day", _step(db, "open-items", "--overdue", "--on", day)
    # Only a list as of today is read from the tables that follow the events. The command would print all of it.
    yield "the lists' catch-up", python("-c", _FIRST_PAGE, db, may_fail=True)


def _unknown_transfers(db: str, folder: Path, size: int) -> Measured:
    """Import money that belongs to no contract, so that the list of transactions is long."""
    entries = [bank.transfer(f"{_NEXT}-03-03", 10 + n, f"Unbekannt {n}x") for n in range(size // _UNKNOWN_ONE_IN + 1)]
    statement = folder / "unknown.xml"
    statement.write_text(bank.statement(entries), "utf-8")
    return _step(db, "import", "payments", statement, "--on", f"{_NEXT}-03-04")


def _bookings(debits: Path, size: int) -> Iterator[tuple[Decimal, str]]:
    """Yield the bank's entry for each debit, the returns of a few, and a transfer from each who has no mandate."""
    # A failure of `debits` leaves no file.
    elements = iterparse(debits) if debits.exists() else ()
    orders = (element for _, element in elements if element.tag.endswith("}DrctDbtTxInf"))
    for position, order in enumerate(orders):
        amount = order.findtext("{*}InstdAmt")
        end_to_end_id = order.findtext("{*}PmtId/{*}EndToEndId")
        order.clear()
        yield bank.entry(f"{_NEXT}-02-20", bank.payment(amount, end_to_end_id=end_to_end_id))
        if position % _RETURNED_ONE_IN == 0:
            yield bank.entry(f"{_NEXT}-02-24", bank.returned(amount, fee="3.00", end_to_end_id=end_to_end_id))
    for each in portfolio.customers(size):
        if not each.has_mandate:
            yield bank.transfer(f"{_NEXT}-02-20", each.kwh // 70, f"Vertrag {each.name}")


def book_steps(db: str, folder: Path, year: int) -> Steps:
    """Yield the reports, the books and the exports of a year's first two months."""
    on = ("--on", f"{year}-03-02")
    yield "accrual", _writing(folder / "accrual.xlsx", db, "accrual", "--date", f"{year}-02-28", *on)
    for label, until in (("books, up to January", "01-31"), ("books, a month", "02-28")):
        yield label, _writing(folder / "books", db, "books", "--until", f"{year}-{until}", *on)
    days = ("--from", f"{year}-01-01", "--to", f"{year}-01-31", *on)
    yield "ledger datev, part 1", _writing(folder / "datev.csv", db, "ledger", "datev", *days, "--part", 1)
    for kind, ending in (("csv", "csv"), ("xlsx", "xlsx"), ("bo4e", "json")):
        yield f"ledger {kind}", _writing(folder / f"ledger.{ending}", db, "ledger", kind, *days)
    yield "audit-export", _writing(folder / "audit.zip", db, "audit-export", *days)
