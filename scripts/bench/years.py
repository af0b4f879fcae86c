"""Ten years of a billing department, with each command of the tenth measured against the first."""

from collections.abc import Iterator
from contextlib import closing
from datetime import UTC, datetime
from decimal import Decimal
from pathlib import Path
from xml.etree.ElementTree import iterparse

from pendulum import Date

from bench import portfolio
from bench.commands import EARLY, Measured, add_facts_for_documents, command, found_city
from bench.measures import Figures
from bench.year import Steps, book_steps
from support import bank
from waermekonto.application.ledgers.loading import Ledgers
from waermekonto.application.storage.store import batches
from waermekonto.domain.contracts.contract import Contract
from waermekonto.domain.kernel.amounts import euros
from waermekonto.infrastructure.wiring import open_context

_YEARS = 10
_RETURNED_ONE_IN = 100
_NEVER_PAID_ONE_IN = 500

Entries = Iterator[tuple[Decimal, str]]


def ten_years(db: str, folder: Path, size: int) -> Figures:
    """Measure whether the commands get slower as a history grows."""
    _, late = found_city(db, folder, size, years=_YEARS)
    command(db, "import", "index", late, "--on", EARLY)
    add_facts_for_documents(db, folder)
    years = [dict(_live(db, folder, size, year)) for year in range(portfolio.FIRST_YEAR, portfolio.YEAR + 1)]
    yield "settle, years 1 to 10", " ".join(f"{year['settle'].seconds:.1f}" for year in years) + " s"
    for label, first in years[0].items():
        yield label, _against(years[-1][label], first)


def _against(tenth: Measured, first: Measured) -> str:
    failure = "".join(f"; FAILED: {each.output[-300:]}" for each in (first, tenth) if each.failed)
    return (
        f"{first.seconds:5.1f} s, then {tenth.seconds:5.1f} s: {tenth.seconds / first.seconds:5.2f} times; "
        f"{first.cpu_seconds:5.1f} CPU s, then {tenth.cpu_seconds:5.1f}: "
        f"{tenth.cpu_seconds / first.cpu_seconds:5.2f} times; {tenth.megabytes:4} MB{failure}"
    )


def _live(db: str, folder: Path, size: int, year: int) -> Steps:
    """Bill a year, and collect or refund what it leaves. Only the first and the last year get the reports too."""
    after = year + 1
    readings, _ = portfolio.write_year(folder, size, year, _YEARS)
    advances = portfolio.write_later_advances(folder, size, year)
    yield "import readings", command(db, "import", "readings", readings, "--on", f"{after}-01-05")
    yield "import advances", command(db, "import", "payments", advances, "--on", f"{after}-01-05")
    yield "settle", command(db, "settle", "--year", year, "--release", "--on", f"{after}-01-10")
    yield "plan", command(db, "plan", "--instalments", 11, "--on", f"{after}-01-10")

    debits = folder / f"debits-{after}.xml"
    refunds = folder / f"refunds-{after}.xml"
    on = ("--on", f"{after}-02-10")
    yield "debits", _collect(db, debits, "--until", f"{after}-02-20", *on)
    yield "refunds", command(db, "refunds", "--out", refunds, *on)
    entries = [*_debits(debits, after), *_refunds(refunds, after), *_transfers(db, size, after)]
    statement = folder / "statement.xml"
    statement.write_text(bank.statement(entries), "utf-8")
    yield "a bank statement", command(db, "import", "payments", statement, "--on", f"{after}-02-27")

    if year in (portfolio.FIRST_YEAR, portfolio.YEAR):
        yield "remind --dry-run", command(db, "remind", "--dry-run", "--on", f"{after}-03-02", may_fail=True)
        yield from book_steps(db, folder, after)
    else:
        command(db, "books", "--until", f"{after}-02-28", "--out", folder / "books", "--on", f"{after}-03-02")


def _collect(db: str, out: Path, *arguments: object) -> Measured:
    """Only February is debited here, so a mandate lapses after years of credits. The run then ends with status 1."""
    measured = command(db, "debits", "--out", out, *arguments, may_fail=True)
    if not out.exists():
        raise SystemExit(f"`debits` failed:\n{measured.output[-2000:]}")
    return measured._replace(failed=False)


def _orders(file: Path, tag: str) -> Iterator[tuple[Decimal, str, str]]:
    """Yield the amount, the end-to-end id and the text of each order in a file for the bank."""
    for _, element in iterparse(file) if file.exists() else ():
        if element.tag.endswith(f"}}{tag}"):
            amount, end_to_end_id, text = (
                element.findtext(f".//{{*}}{name}", "") for name in ("InstdAmt", "EndToEndId", "Ustrd")
            )
            yield Decimal(amount), end_to_end_id, text
            element.clear()


def _debits(file: Path, year: int) -> Entries:
    """A few debits come back, and most of those customers then pay by transfer."""
    for position, (amount, end_to_end_id, text) in enumerate(_orders(file, "DrctDbtTxInf"), start=1):
        yield bank.entry(f"{year}-02-20", bank.payment(amount, end_to_end_id=end_to_end_id))
        if position % _RETURNED_ONE_IN == 0:
            yield bank.entry(f"{year}-02-24", bank.returned(amount, fee="3.00", end_to_end_id=end_to_end_id))
            if position % _NEVER_PAID_ONE_IN:
                yield bank.transfer(f"{year}-02-26", amount, f"Zahlung {text}")


def _refunds(file: Path, year: int) -> Entries:
    for amount, end_to_end_id, _ in _orders(file, "CdtTrfTxInf"):
        yield bank.entry(f"{year}-02-13", bank.payment(-amount, end_to_end_id=end_to_end_id))


def _transfers(db: str, size: int, year: int) -> Entries:
    """Each customer without a mandate pays what is due."""
    day = Date(year, 2, 20)
    names = [each.name for each in portfolio.customers(size, _YEARS) if not each.has_mandate]
    with closing(open_context(db, "benchmark", lambda: datetime.now(UTC)).store) as store:
        for batch in batches(names):
            contracts = store.load_all(Contract, batch).values()
            ledgers = Ledgers(store, contracts, day)
            for contract in contracts:
                claims = ledgers.of(contract).open_claims
                if due := euros(claim.open.total for claim in claims if claim.due_on <= day):
                    yield bank.transfer(day, due, f"Vertrag {contract.name}")
