"""Measure a made-up city, with the references in the same run."""

import argparse
import platform
import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path

from bench import measures
from bench.measures import Figures
from support.postgres import Cluster
from waermekonto.infrastructure.parallel import cores

_PARTS = ("city", "lock", "years")


@contextmanager
def scratch(cluster: Cluster | None) -> Iterator[tuple[str, Path]]:
    with tempfile.TemporaryDirectory(prefix="waermekonto-benchmark-") as folder:
        if cluster is None:
            yield f"{folder}/city.db", Path(folder)
            return
        name = cluster.create_database()
        yield cluster.url(name), Path(folder)
        cluster.drop_database(name)


def plan(options: argparse.Namespace) -> Iterator[tuple[str, Callable[[str, Path], Figures]]]:
    smallest, biggest = min(options.contracts), max(options.contracts)
    for size in sorted(options.contracts) if "city" in options.parts else ():
        documents = min(options.documents, size) if size == biggest else 0
        yield (f"{size:,} contracts", partial(measures.city, size=size, documents=documents, in_full=size == biggest))
    if "lock" in options.parts:
        yield "the write lock", partial(measures.lock_share, size=min(smallest, 5000))
    if "years" in options.parts:
        yield "ten years", partial(measures.ten_years, size=smallest)


def main() -> None:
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
