"""Killing a command at a random moment of its work. `scripts/kills` does so many times."""

import argparse
import tempfile
import time
import traceback
from collections import Counter
from contextlib import ExitStack
from functools import partial
from pathlib import Path
from random import Random, SystemRandom

from support.later_jobs import OldStore, PayingTown
from support.postgres import Cluster, server_programs
from support.processes import Command
from support.town import Town

JOBS = {
    "import": Town,
    "settle": Town,
    "correct": Town,
    "migration": OldStore,
    "debits": PayingTown,
    "refunds": PayingTown,
    "books": PayingTown,
    "erasure": PayingTown,
}
"""Each job, and the kind of store on which it is done."""
_IN_BATCHES = ("settle", "correct", "books")
_MOST_MISSES = 8


def kill_once(town, job, cluster, dice, *, in_a_write):
    """Kill a job between its opening of the store and its answer, then finish it and check the store.

    Return whether it held the write lock, how much it had saved, and how often it was done before the kill came.
    """
    # Delays alone would depend on the machine's load, so half the kills of a run wait for its first batch.
    after_a_save = job in _IN_BATCHES and dice.random() < 0.5
    # A wait for the next write begins earlier, or it would often begin after the last.
    longest = town.seconds[job] * (0.5 if after_a_save else 1) * (0.7 if in_a_write else 1)
    for misses in range(_MOST_MISSES):
        with town.before(job, cluster) as db, Command(town.commands[job], db) as command:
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
    parser.add_argument("--kills", type=int, default=200, help="how many (default: 200)")
    parser.add_argument("--seed", type=int, default=SystemRandom().randrange(10**6), help="by default a random one")
    parser.add_argument("--jobs", nargs="+", choices=JOBS, default=list(JOBS), help="by default all")
    options = parser.parse_args()
    if options.kills < 1:
        parser.error("--kills must be at least 1.")
    if server_programs() is None:
        parser.error("PostgreSQL's server programs are not installed. `.ci/run` installs them.")
    print(f"Seed {options.seed}", flush=True)
    with ExitStack() as stack:
        cluster = Cluster(durable=True)
        stack.callback(cluster.remove)
        kinds = dict.fromkeys(JOBS[job] for job in options.jobs)
        towns = {kind: kind(Path(stack.enter_context(tempfile.TemporaryDirectory()))) for kind in kinds}
        tallies = _kill_many({job: towns[JOBS[job]] for job in options.jobs}, cluster, options.kills, options.seed)
    columns = ("kills", "in a write", "saved nothing", "saved a part", "saved all", "failed", "seconds")
    total = sum(tallies.values(), Counter())
    print(f"{'':22}{'  '.join(columns)}")
    for label, tally in [*sorted(tallies.items()), ("total", total)]:
        print(f"{label:22}{'  '.join(f'{tally[column]:{len(column)}.0f}' for column in columns)}")
    print(f"Not counted, and repeated because the command had already answered: {total['late']}")
    return 1 if total["failed"] else 0


def _kill_many(towns, cluster, kills, seed):
    tallies = {}
    for number in range(kills):
        store, server = (("SQLite", None), ("PostgreSQL", cluster))[number % 2]
        job, dice = list(towns)[number // 2 % len(towns)], Random(f"{seed}:{number}")
        tally = tallies.setdefault(f"{store} {job}", Counter())
        tally["kills"] += 1
        began = time.monotonic()
        try:
            writing, saved, misses = kill_once(towns[job], job, server, dice, in_a_write=dice.random() < 0.5)
            tally.update({"in a write": int(writing), f"saved {saved}": 1, "late": misses})
        except Exception:
            tally["failed"] += 1
            print(f"Kill {number + 1} ({store} {job}) failed:\n{traceback.format_exc()}", flush=True)
        tally["seconds"] += time.monotonic() - began
        if (number + 1) % 20 == 0:
            print(f"{number + 1} of {kills}", flush=True)
    return tallies


if __name__ == "__main__":
    raise SystemExit(main())
