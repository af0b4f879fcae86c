"""Running the command line, in this process for speed or in one of its own."""

import json
import shlex
import subprocess
import sys

from typer.testing import CliRunner

from waermekonto.infrastructure.cli.main import app


def run(command, db=None, **options):
    arguments = shlex.split(command) if isinstance(command, str) else command
    return CliRunner().invoke(app, [*(["--db", db] if db else []), *arguments], catch_exceptions=False, **options)


def run_json(command, db, exit=0):
    result = run(f"{command} --json", db)
    assert result.exit_code == exit, result.output
    return json.loads(result.stdout)


def spawn(command, db, **options):
    arguments = [sys.executable, "-m", "waermekonto", "--db", db, *shlex.split(command)]
    return subprocess.Popen(arguments, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True, **options)
