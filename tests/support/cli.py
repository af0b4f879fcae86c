"""Running the command line, in this process for speed or in one of its own."""

import json
import shlex
import subprocess
import sys
from contextvars import copy_context
from functools import cache
from unittest.mock import patch

from typer.main import get_command
from typer.testing import CliRunner

from waermekonto.infrastructure.cli.language import wording
from waermekonto.infrastructure.cli.main import app

_built_once = cache(get_command)
"""Building all commands takes longer than running most of them."""


def run(command, db=None, **options):
    """A command's language ends with its context, as it would with its process."""
    return copy_context().run(_run, command, db, **options)


def _run(command, db, **options):
    arguments = shlex.split(command) if isinstance(command, str) else command
    arguments = [*(["--db", db] if db else []), *arguments]
    try:
        with patch("typer.testing._get_command", _built_once):
            return CliRunner().invoke(app, arguments, catch_exceptions=False, **options)
    finally:
        # A German call translates the help texts in place.
        if wording().language != "en":
            _built_once.cache_clear()


def run_json(command, db, exit=0):
    result = run(f"{command} --json", db)
    assert result.exit_code == exit, result.output
    return json.loads(result.stdout)


def spawn(command, db, **options):
    arguments = [sys.executable, "-m", "waermekonto", "--db", db, *shlex.split(command)]
    return subprocess.Popen(arguments, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True, **options)
