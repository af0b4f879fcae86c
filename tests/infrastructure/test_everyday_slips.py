"""What a command says after Ctrl-C, a day in the future, a wrong file or a wrong keyword."""

import subprocess
import sys

import pytest

from support.cli import run, run_json
from waermekonto.infrastructure.cli import terminal

INTERRUPTED_WHILE_LOADING = """
import signal, sys
signal.signal(signal.SIGINT, signal.default_int_handler)
sys.addaudithook(lambda event, about: event == "import" and about[0] == {module!r} and signal.raise_signal(2))
from waermekonto.infrastructure.cli.start import start
start()
"""


@pytest.mark.parametrize("module", ["typer", "waermekonto.infrastructure.cli.store"])
def test_ctrl_c_while_the_program_loads_says_that_nothing_was_recorded(tmp_path, module):
    command = [sys.executable, "-c", INTERRUPTED_WHILE_LOADING.format(module=module), "import", "statutory"]
    done = subprocess.run(command, capture_output=True, text=True, cwd=tmp_path, check=False)
    assert (done.returncode, done.stderr) == (130, "Interrupted. No event was recorded.\n")
    assert list(tmp_path.iterdir()) == []


def test_ctrl_c_while_the_result_is_printed_does_not_deny_what_was_saved(desk, monkeypatch):
    def interrupt(_):
        raise KeyboardInterrupt

    monkeypatch.setattr(terminal, "print_json", interrupt)
    result = run("import statutory --json", desk.db)
    assert (result.exit_code, result.stderr) == (130, "Interrupted. What the command has saved stays.\n")


@pytest.mark.parametrize("command", ["debits --until 2062-12-31 --dry-run", "refunds --dry-run", "plan"])
def test_a_command_that_issues_no_invoice_speaks_of_none(desk, command):
    assert run_json(f"{command} --on 2062-12-21", desk.db, exit=1)["code"] == "general.acting-in-future"


@pytest.mark.parametrize("command", ["verify", "import readings"])
def test_a_backup_in_place_of_a_file_is_called_a_store(desk, tmp_path, command):
    desk.tariff()
    desk.backup(tmp_path / "backup.db")
    answer = run_json(f"{command} '{tmp_path}/backup.db'", desk.db, exit=1)
    assert [fault["code"] for fault in answer["faults"]] == ["files.is-a-store"]
    assert ("recorded" in answer["error"]) == (command != "verify")


def test_a_wrong_keyword_names_the_method(desk):
    with pytest.raises(TypeError, match=r"^settings\(\) got an unexpected keyword argument 'on'"):
        desk.settings({}, on="2022-01-01")
