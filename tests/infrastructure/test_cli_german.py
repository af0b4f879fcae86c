"""`--lang de` gives German throughout."""

import json

import pytest
from typer.main import get_command

from support.cli import run
from waermekonto.infrastructure.cli.language import german_help
from waermekonto.infrastructure.cli.main import app


def help_texts(command):
    yield from (part.help for part in (command, *command.params) if part.help)
    for below in getattr(command, "commands", {}).values():
        yield from help_texts(below)


def test_every_help_text_has_its_german():
    assert set(help_texts(get_command(app))) ^ set(german_help()) == set()


def test_help_is_german():
    shown = " ".join(run("--lang de withdraw reading --help").stdout.split())
    assert shown.startswith("Aufruf:")
    assert "Der Grund, für den Verlauf. [nötig]" in shown
    assert "Why, for the history." in run("withdraw reading --help").stdout


@pytest.mark.parametrize(
    ("command", "said"),
    [
        ("cancel WK-000001", "Es fehlt '--reason'"),
        ("settle --yaer 2024", "Unbekannte Option"),
        ("settle --year zwei", "ist keine ganze Zahl"),
        ("settle --wait", "--wait braucht --queue"),
        ("abrechnen", "Unbekannter Befehl"),
    ],
)
def test_a_wrong_call_is_reported_in_german(desk, command, said):
    result = run(f"--lang de {command}", desk.db)
    assert (result.exit_code, said in result.stderr) == (2, True), result.stderr


def test_a_run_is_reported_in_german_with_german_numbers_and_days(desk):
    desk.tariff()
    desk.contract()
    desk.read({"2025-12-31": 20000})
    shown = run("--lang de settle --year 2025 --on 2026-01-10", desk.db).stdout
    # 20,000 kWh at 0.10, plus 19 %.
    assert "1 Rechnung über 2.380,00 € brutto ausgestellt; 0 Verträge abgelehnt." in shown
    assert "10.01.2026" in shown


def test_json_has_the_same_code_in_both_languages(desk):
    desk.tariff()
    desk.contract()
    english, german = (
        json.loads(run(f"--lang {language} settle --year 2025 --json", desk.db).stdout)["refused"][0]
        for language in ("en", "de")
    )
    assert english["code"] == german["code"] == "metering.reading-missing"
    assert english["values"] == german["values"]
    assert "2025-12-31" in english["reason"]
    assert "31.12.2025" in german["reason"]
