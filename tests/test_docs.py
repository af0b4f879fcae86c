"""The docs' examples run, and their reference tables are complete."""

import os
import re
import shlex
import subprocess
import sys
from contextlib import chdir
from pathlib import Path

import pytest
from typer.main import get_command

import waermekonto
from support.cli import run
from support.office import EXAMPLES, ROOT
from waermekonto.infrastructure.cli.main import app

PAGES = sorted([*ROOT.glob("*.md"), *ROOT.glob("docs/*.md"), *EXAMPLES.rglob("README.md")])
BLOCK = re.compile(r"^```(console|python|toml)\n(.*?)^```", re.MULTILINE | re.DOTALL)
PLAIN_COMMAND = re.compile(r"waermekonto [^|&;<>()$`\\*?\[{~#]*")


def text(page):
    return page.read_text("utf-8")


def in_bash(command, folder):
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    environment = os.environ | {"PATH": path, "PYTHONUTF8": "1"}
    done = subprocess.run(["bash", "-c", command], cwd=folder, env=environment, capture_output=True, encoding="utf-8")
    return done.returncode, done.stdout, done.stderr


def in_this_process(command, folder):
    with chdir(folder):
        done = run(shlex.split(command)[1:], prog_name="waermekonto")
    return done.exit_code, done.stdout, done.stderr


def run_console(block, folder, *, as_installed):
    """Starting a process takes longer than most commands, so only the lines that need a shell get one."""
    for step in re.split(r"^\$ ", block, flags=re.MULTILINE)[1:]:
        command, _, shown = step.partition("\n")
        execute = in_bash if as_installed or not PLAIN_COMMAND.fullmatch(command) else in_this_process
        status, output, errors = execute(command, folder)
        assert status == 0, f"{command}\n{output}{errors}"
        pattern = re.escape(shown).replace("…\\\n", ".*").replace("…", ".*")
        assert not shown or re.fullmatch(pattern, output, re.DOTALL), f"{command}\n{output}"


@pytest.mark.parametrize("page", [page for page in PAGES if BLOCK.search(text(page))], ids=lambda page: page.name)
def test_the_examples_of_a_page_run_in_order(page, desk):
    (desk.folder / "examples").symlink_to(EXAMPLES)
    for language, block in BLOCK.findall(text(page)):
        if language == "console":
            run_console(block, desk.folder, as_installed=page == ROOT / "README.md")
        elif language == "python":
            with chdir(desk.folder):
                exec(compile(block, page.name, "exec"), {})
        else:
            result = desk.import_files("tariff", desk.file("example.toml", block))
            assert (result.recorded, result.warnings) == (1, ())


def test_every_link_leads_to_a_file():
    links = [(page, link) for page in PAGES for link in re.findall(r"\]\((?!https?:)([^)#]+)", text(page))]
    assert links
    assert [(page.name, link) for page, link in links if not (page.parent / link).exists()] == []


def anchors(page):
    headings = re.findall(r"^#+ (.+)", text(page), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def test_every_link_to_a_section_finds_its_heading():
    links = [
        (page.name, page.parent / (file or page.name), anchor)
        for page in PAGES
        for file, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#([^)]+)", text(page))
    ]
    assert links
    assert [(name, target.name, anchor) for name, target, anchor in links if anchor not in anchors(target)] == []


def command_names(group):
    for name, command in group.commands.items():
        if hasattr(command, "commands"):
            yield from (f"{name} {inner}" for inner in command_names(command))
        else:
            yield name


def test_every_command_and_method_is_documented():
    commands, api = text(ROOT / "docs/commands.md"), text(ROOT / "docs/python-api.md")
    assert [name for name in command_names(get_command(app)) if not re.search(f"`{name}[ `]", commands)] == []
    methods = [name for name in dir(waermekonto.Waermekonto) if not name.startswith("_")]
    assert [name for name in (*waermekonto.__all__, *methods) if not re.search(rf"`{name}\b", api)] == []
    assert all(getattr(waermekonto, name) for name in waermekonto.__all__)
