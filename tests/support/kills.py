"""Killing a command at a random moment of its work. `scripts/kills` does so many times."""

import argparse
import tempfile
import time
import traceback
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from contextlib import ExitStack
from functools import cache, partial
from itertools import cycle, islice
from pathlib import Path
from random import Random, SystemRandom

from support.later_jobs import OldStore, PayingTown
from support.postgres import Cluster, server_programs
from support.processes import Command
from support.town import Town, without_workers
from waermekonto.application.storage.store import BATCH
from waermekonto.infrastructure.parallel import collect_garbage_rarely

_TWO_BATCHES = BATCH + 60
JOBS = {
    "import": (Town, _TWO_BATCHES),
    "settle": (Town, _TWO_BATCHES),
    "correct": (Town, _TWO_BATCHES),
    "migration": (OldStore, _TWO_BATCHES),
    "debits": (PayingTown, _TWO_BATCHES),
    "refunds": (PayingTown, _TWO_BATCHES),
    "books": (PayingTown, _TWO_BATCHES),
    "erasure": (PayingTown, 50),
}
"""Each job, the kind of store on which it is done, and how many contracts that has. An erasure takes only one."""
STORES = ("sqlite", "postgres")
_COLUMNS = (
    "kills",
    "with workers",
    "in a write",
    "saved nothing",
    "saved a part",
    "saved all",
    "failed",
    "late",
    "seconds",
)
_IN_BATCHES = ("settle", "correct", "books")
_WITH_WORKERS = ("settle", "correct", "debits", "refunds", "books")
_SHARE_WITH_WORKERS = 1 / 3
"""Starting them takes longer than the job, and only the main process writes."""
_MOST_MISSES = 8


def command_for(town, job, *, alone):
    """Return a job's command. One that works `alone` starts no workers."""
    return town.commands[job] + (" --workers 1" if alone and job in _WITH_WORKERS else "")


def seconds_of(town, job, cluster, *, alone):
    """Return how long an undisturbed command works after it has opened the store."""
    with town.before(job, cluster) as db, Command(command_for(town, job, alone=alone), db) as command:
        command.wait_for(command.has_opened)
        began = time.monotonic()
        assert command.wait() == 0, command.errors()
        return time.monotonic() - began


def kill_once(town, job, cluster, dice, *, in_a_write, alone=False, seconds=None):
    """Kill a job between its opening of the store and its answer, then finish it and check the store.

    Return whether it held the write lock, how much it had saved, and how often it was done before the kill came.
    """
    # Delays alone would depend on the machine's load, so half the kills of a run wait for its first batch.
    after_a_save = job in _IN_BATCHES and dice.random() < 0.5
    # A wait for the next write begins earlier, or it would often begin after the last.
    longest = (seconds or town.seconds[job]) * (0.5 if after_a_save else 1) * (0.7 if in_a_write else 1)
    for misses in range(_MOST_MISSES):
        with town.before(job, cluster) as db, Command(command_for(town, job, alone=alone), db) as command:
            command.wait_for(command.has_opened)
            if after_a_save and misses < 2:
                command.wait_for(partial(town.has_saved, job, db))
            time.sleep(dice.uniform(0, longest) / 2**misses)
            if in_a_write and misses < 4 and command.wait_for(command.is_writing):
                time.sleep(dice.uniform(0, 0.03) / 2**misses)
            writing = command.is_writing()
            if command.kill() and command.answer() is None:
                # Workers that it has left behind are still about, and must not be in the way.
                return writing, town.finish(job, db), misses
            assert command.status() <= 0, command.errors()
    raise AssertionError(f"`{job}` was done before each of {_MOST_MISSES} kills.")


def main():
    parser = argparse.ArgumentParser(prog="scripts/kills", description="Kill commands that write, and check the store.")
    parser.add_argument("--kills", type=int, default=500, help="how many, on all stores together (default: 500)")
    parser.add_argument("--seed", type=int, default=SystemRandom().randrange(10**6), help="by default a random one")
    parser.add_argument("--jobs", nargs="+", choices=JOBS, default=list(JOBS), help="by default all")
    parser.add_argument("--stores", nargs="+", choices=STORES, default=STORES, help="by default both, side by side")
    options = parser.parse_args()
    stores = list(dict.fromkeys(options.stores))
    if options.kills < 1:
        parser.error("--kills must be at least 1.")
    if "postgres" in stores and server_programs() is None:
        parser.error("PostgreSQL's server programs are not installed. `.ci/run` installs them.")
    print(f"Seed {options.seed}", flush=True)
    shares = [len(range(first, options.kills, len(stores))) for first in range(len(stores))]
    with ProcessPoolExecutor(len(stores)) as pool:
        tallies = list(pool.map(partial(_kill_many, jobs=options.jobs, seed=options.seed), stores, shares))
    total = _print_summary(dict(zip(stores, tallies, strict=True)))
    return 1 if total["failed"] else 0


def _kill_many(store, kills, *, jobs, seed):
    """Kill the jobs in turn on one kind of store, and return the tally of each."""
    collect_garbage_rarely()
    tallies = {job: Counter() for job in jobs}
    measured = cache(seconds_of)
    with without_workers(), ExitStack() as stack:
        cluster = Cluster(durable=True) if store == "postgres" else None
        if cluster:
            stack.callback(cluster.remove)
        kinds = dict.fromkeys(JOBS[job] for job in jobs)
        towns = {
            (kind, size): kind(Path(stack.enter_context(tempfile.TemporaryDirectory())), size) for kind, size in kinds
        }
        for number, job in enumerate(islice(cycle(jobs), kills), 1):
            dice = Random(f"{seed}:{store}:{number}")
            town = towns[JOBS[job]]
            alone = job not in _WITH_WORKERS or dice.random() >= _SHARE_WITH_WORKERS
            tally = tallies[job]
            tally.update({"kills": 1, "with workers": int(not alone)})
            began = time.monotonic()
            try:
                seconds = measured(town, job, cluster, alone=alone)
                writing, saved, misses = kill_once(
                    town, job, cluster, dice, in_a_write=dice.random() < 0.5, alone=alone, seconds=seconds
                )
                tally.update({"in a write": int(writing), f"saved {saved}": 1, "late": misses})
            except Exception:
                tally["failed"] += 1
                print(f"{store}: kill {number} ({job}) failed:\n{traceback.format_exc()}", flush=True)
            tally["seconds"] += time.monotonic() - began
            if number % 25 == 0:
                print(f"{store}: {number} of {kills}", flush=True)
    return tallies


def _print_summary(tallies):
    """Print a line for each store and job, with their sums. Return the sum of all."""
    lines = {}
    for store, by_job in tallies.items():
        lines |= {f"{store} {job}": tally for job, tally in by_job.items()}
        lines[f"{store}, all jobs"] = sum(by_job.values(), Counter())
    total = lines["total"] = sum((tally for by_job in tallies.values() for tally in by_job.values()), Counter())
    print(f"{'':22}{'  '.join(_COLUMNS)}")
    for label, tally in lines.items():
        print(f"{label:22}{'  '.join(f'{tally[column]:{len(column)}.0f}' for column in _COLUMNS)}")
    print("A late kill came after the command's answer. It was repeated, and is not among the kills.")
    return total


if __name__ == "__main__":
    raise SystemExit(main())
