"""The worked cases: five real tariffs, each a list of commands with the answers they must give."""

import json
from contextlib import chdir

from support.cli import run_json
from support.office import EXAMPLES, ROOT

CASES = sorted(path.stem for path in (ROOT / "tests/cases").glob("*.json"))


def play(case, db):
    """Run a case's commands, and yield each step with its answer."""
    for step in json.loads((ROOT / f"tests/cases/{case}.json").read_text("utf-8"))["steps"]:
        with chdir(EXAMPLES / case):
            answer = run_json(step["run"], db, exit=step.get("exit", 0))
        yield step, answer
