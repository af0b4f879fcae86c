import json
import shlex
import subprocess
import sys

import pytest

from support.cli import run, run_json, spawn


@pytest.fixture
def demo(db):
    assert run("demo", db).exit_code == 0
    return db


def test_the_demo_tells_its_story_and_each_command_that_it_offers_works(tmp_path, monkeypatch):
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path))
    text = run("demo", env={"WAERMEKONTO_DB": str(tmp_path / "real.db")}).stdout
    story = [
        "Jahresverbrauchsabrechnung",
        "2.053,24 €",
        "(vorläufig)",
        "affects 1 issued bill",
        "Rechnungskorrektur",
        " 4,50 €",
    ]
    positions = [text.index(words) for words in story]
    assert positions == sorted(positions)
    assert not (tmp_path / "real.db").exists()
    export, *commands = text.partition("  export ")[2].splitlines()
    environment = dict([shlex.split(export)[0].split("=")])
    assert {run(shlex.split(command)[1:], env=environment).exit_code for command in commands} == {0}


def test_the_demo_refuses_a_store_that_holds_data(demo):
    assert "needs an empty store" in run("demo", demo).stderr


def test_the_look_up_commands_answer_as_text_and_as_json(demo):
    assert run_json("index DEMO-N5-HACKSCHNITZEL --on 2025-05-05", demo)["values"][1] == {
        "period": "2025-Q1",
        "value": "188.40",
        "base_year": None,
        "status": "provisional",
        "published_on": "2025-05-05",
        "source": "index.csv line 47",
        "citation": None,
    }
    listed = run_json("invoices G1", demo)["invoices"]
    assert [invoice["kind"] for invoice in listed] == ["bill", "bill", "correction"]
    assert run_json(f"show {listed[2]['number']}", demo) == listed[2]
    for command, words in [
        ("index GP-X008", "114.9"),
        ("prices kehl --date 2025-01-01", "940.00"),
        ("prices n5 --date 2025-01-01 --contract N1", "1194.72"),
        ("prices n5 --date 2025-01-01", "Add --contract"),
        ("invoices", "17,341.69"),
        ("show WK-000002", "Korrigiert durch WK-000003"),
        ("settle K1 --year 2025 --dry-run", "Would issue 1 invoice over 4,786.45"),
        ("settle H1 --year 2024", "already billed with WK-000004"),
    ]:
        result = run(command, demo)
        assert (result.exit_code, words in result.output) == (0, True), result.output


@pytest.mark.parametrize(
    ("command", "status", "words"),
    [
        ("show WK-9", 1, "no invoice 'WK-9'"),
        *(
            (f"{command} WK-9", 1, "no invoice 'WK-9'")
            for command in ("explain", "replay", "compare WK-9", "cancel --reason x")
        ),
        *(
            (f"{command} X", 1, "no contract 'X'")
            for command in ("history", "export --out x", "simulate --freeze 2024-01-01")
        ),
        ("check X", 1, "no tariff 'X'"),
        ("verify --seal abc", 2, "not a seal"),
        ("invoices X", 1, "no contract 'X'"),
        ("index X", 1, "no series 'X'"),
        ("prices X --date 2025-01-01", 1, "no tariff 'X'"),
        ("import readings absent.csv", 1, "absent.csv cannot be read"),
        ("settle X --due", 1, "no contract 'X'"),
        ("settle", 2, "exactly one way"),
        ("settle --year 2024 --due", 2, "exactly one way"),
        ("settle --from 2024-01-01", 2, "both its first day"),
        ("settle --from 2024-02-01 --to 2024-01-01", 2, "before it begins"),
        ("settle --quarter 2024-Q5", 2, "not a quarter"),
        ("settle --year 24", 2, "not a year"),
        ("invoices --on tomorrow", 2, "not a date"),
    ],
)
def test_an_error_has_its_status_and_is_still_one_json_object(tmp_path, command, status, words):
    db = str(tmp_path / "s.db")
    text = run(command, db)
    assert (text.exit_code, words in text.output) == (status, True), text.output
    assert words in json.dumps(run_json(command, db, exit=status))


def test_markup_in_a_name_is_printed_as_it_is(desk):
    desk.tariff()
    desk.contract("[red]:smile:[/x]", name="[bold]Muster[/x]")
    desk.read({"2025-12-31": 1}, "[red]:smile:[/x]")
    assert "[red]:smile:[/x]" in run("settle --year 2025", desk.db).stdout
    assert "[bold]Muster[/x]" in run("show WK-000001", desk.db).stdout


def test_a_terminal_without_utf8_gets_no_traceback(tmp_path, monkeypatch):
    monkeypatch.setenv("PYTHONIOENCODING", "ascii")
    process = spawn("demo", str(tmp_path / "s.db"))
    output, errors = process.communicate(timeout=120)
    assert (process.returncode, errors, "2.053,24" in output) == (0, "", True)


def test_help_does_not_load_the_engine():
    command = [sys.executable, "-X", "importtime", "-m", "waermekonto", "--help"]
    imports = subprocess.run(command, capture_output=True, text=True, check=True).stderr
    loaded = {line.rpartition("|")[2].strip().partition(".")[0] for line in imports.splitlines()}
    assert "typer" in loaded
    assert not loaded & {"eventsourcing", "pendulum", "psycopg", "lark", "rich", "msgspec", "attrs"}
