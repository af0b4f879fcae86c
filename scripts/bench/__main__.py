"""Measure a made-up city, with the references in the same run."""

import argparse
import platform
import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path

from bench import measures, year, years
from bench.measures import Figures
from support.postgres import Cluster
from waermekonto.infrastructure.parallel import cores

_PARTS = ("city", "year", "lock", "years")


@contextmanager
def scratch(cluster: Cluster | None) -> Iterator[tuple[str, Path]]:
    """Yield a new store and a folder, and remove both afterwards."""
    with tempfile.TemporaryDirectory(prefix="waermekonto-benchmark-") as folder:
        if cluster is None:
            yield f"{folder}/city.db", Path(folder)
            return
        name = cluster.create_database()
        yield cluster.url(name), Path(folder)
        cluster.drop_database(name)


def plan(options: argparse.Namespace) -> Iterator[tuple[str, Callable[[str, Path], Figures]]]:
    """Yield each measurement that the options ask for, with its title."""
    smallest = min(options.contracts)
    biggest = max(options.contracts)
    if "city" in options.parts:
        for size in sorted(options.contracts):
            in_full = size == biggest
            documents = min(options.documents, size) if in_full else 0
            yield f"{size:,} contracts", partial(measures.city, size=size, documents=documents, in_full=in_full)
    if "year" in options.parts:
        yield f"the whole year of {biggest:,} contracts", partial(year.whole_year, size=biggest)
    if "lock" in options.parts:
        yield "the write lock", partial(measures.lock_share, size=min(smallest, 5000))
    if "years" in options.parts:
        yield "ten years", partial(years.ten_years, size=smallest)


def main() -> None:
    """Run the measurements, and print their figures."""
    parser = argparse.ArgumentParser(prog="scripts/benchmark", description=__doc__)
    parser.add_argument("--contracts", type=int, nargs="+", default=[10_000, 100_000])
    parser.add_argument("--stores", nargs="+", choices=["sqlite", "postgres"], default=["sqlite", "postgres"])
    parser.add_argument("--parts", nargs="+", choices=_PARTS, default=_PARTS)
    parser.add_argument("--documents", type=int, default=2000)
    options = parser.parse_args()
    print(f"{cores()} cores, {platform.machine()}, Python {platform.python_version()}")
    for store in options.stores:
        cluster = Cluster(durable=True) if store == "postgres" else None
        try:
            for title, measure in plan(options):
                print(f"\n{store}: {title}", flush=True)
                with scratch(cluster) as (db, folder):
                    for label, figures in measure(db, folder):
                        print(f"  {label:32} {figures}", flush=True)
        finally:
            if cluster:
                cluster.remove()


if __name__ == "__main__":
    main()
