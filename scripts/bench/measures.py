"""The measurements. Each yields a label and its figures as soon as it has them."""

import time
from collections.abc import Callable, Iterator
from contextlib import closing
from datetime import UTC, datetime
from functools import partial
from pathlib import Path
from statistics import median

from bench import console, portfolio, references
from bench.commands import Measured, add_facts_for_documents, command, found_city, store_bytes
from waermekonto import Waermekonto
from waermekonto.application.billing.deciding import decide_part
from waermekonto.application.billing.running import Settle, order_of
from waermekonto.application.billing.saving import save_part
from waermekonto.application.storage.store import batches
from waermekonto.domain.billing.numbers import Series
from waermekonto.infrastructure.parallel import collect_garbage_rarely, cores
from waermekonto.infrastructure.wiring import open_context

Figures = Iterator[tuple[str, object]]
_DAY = f"{portfolio.YEAR + 1}-01-10"


def sample(size: int, most: int) -> list[str]:
    """Return a sample from all over the city. A prime step meets every tariff."""
    return [f"V{number:06}" for number in sorted({7919 * n % size for n in range(min(size, most))})]


def import_year(db: str, folder: Path, size: int) -> tuple[Measured, Measured, int]:
    readings, payments = portfolio.write_year(folder, size)
    with readings.open() as file:
        rows = sum(1 for _ in file) - 1
    day = f"{portfolio.YEAR + 1}-01-05"
    return (
        command(db, "import", "readings", readings, "--on", day),
        command(db, "import", "payments", payments, "--on", day),
        rows,
    )


def city(db: str, folder: Path, size: int, *, documents: int, in_full: bool) -> Figures:
    """Measure a year of a city: importing, settling, correcting, looking up, verifying and printing."""
    contracts, late = found_city(db, folder, size)
    yield "import contracts", contracts
    readings, payments, rows = import_year(db, folder, size)
    yield f"import {rows:,} readings", readings
    yield f"import {rows:,} advances", payments
    if in_full:
        yield (
            "settle --dry-run --json",
            command(db, "settle", "--year", portfolio.YEAR, "--on", _DAY, "--dry-run", "--json"),
        )
    settled = command(db, "settle", "--year", portfolio.YEAR, "--on", _DAY)
    yield "settle", f"{settled}: {settled.output.splitlines()[-1].partition(' Run ')[0]}"
    yield "the store's size", f"{store_bytes(db) / size / 1000:.0f} kB a contract"
    yield from late_value(db, late)
    yield from look_ups(db, size)
    if in_full:
        yield from console.measure(db, sample(size, 2000))
    yield "verify", command(db, "verify")
    if documents:
        add_facts_for_documents(db, folder)
        numbers = [Series().number(n) for n in range(size - documents + 1, size + 1)]
        written = command(db, "documents", *numbers, "--out", folder / "post")
        yield f"{documents:,} documents", f"{written}: {documents / written.seconds / cores():.1f} a second and core"
    yield from references.against_settle(db, partial(sample, size), size / settled.seconds)
    saved = references.batched_save(db, sample(size, 5000))
    yield (
        "batched save",
        f"{saved:,.0f} readings a second; the import is {rows / readings.seconds / saved:.2f} times that",
    )


def late_value(db: str, late: Path) -> Figures:
    """Measure an index value that comes after the bills, and their corrections."""
    yield "import the late value", command(db, "import", "index", late, "--on", _DAY)
    corrected = command(db, "correct", "--on", _DAY)
    yield "correct", f"{corrected}: {corrected.output.splitlines()[-1].partition(' Run ')[0]}"


def look_ups(db: str, size: int) -> Figures:
    """Measure the Python API's calls about one invoice or contract."""
    with Waermekonto(db) as konto:
        invoices = [konto.invoice(Series().number(int(name[1:]) + 1)) for name in sample(size, 60)]
        calls: dict[str, Callable[..., object]] = {
            "show": konto.invoice,
            "explain": konto.explain,
            "history": konto.history,
        }
        for label, call in calls.items():
            times = []
            for invoice in invoices:
                start = time.perf_counter()
                call(invoice.contract if label == "history" else invoice.number)
                times.append(1000 * (time.perf_counter() - start))
            yield (
                label,
                f"first {times[0]:.1f} ms, median {median(times):.1f} ms, slowest other {max(times[1:]):.1f} ms",
            )


def lock_share(db: str, folder: Path, size: int) -> Figures:
    """Measure how much of settling holds the write lock. One process settles alone, and all of saving counts."""
    found_city(db, folder, size)
    import_year(db, folder, size)
    collect_garbage_rarely()
    deciding = 0.0
    saving = 0.0
    context = open_context(db, "benchmark", lambda: datetime.now(UTC))
    with closing(context.store) as store:
        order = order_of(context, Settle(year=portfolio.YEAR, on=_DAY))
        for names in batches([f"V{number:06}" for number in range(size)]):
            start = time.perf_counter()
            prepared = decide_part(store, names, order=order)
            middle = time.perf_counter()
            save_part(store, order, names, prepared)
            saving += time.perf_counter() - middle
            deciding += middle - start
    yield "under the write lock", f"{saving / (deciding + saving):.0%}, {1000 * saving / size:.2f} ms a contract"
