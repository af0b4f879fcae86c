"""Every code that the source uses has its words in each language, and the catalogues hold nothing else."""

import ast
import re
from collections import defaultdict
from functools import cache

import pytest

from support.office import ROOT
from waermekonto.application.wording.catalogues import LANGUAGES, catalogue
from waermekonto.application.wording.remedies import REMEDIES
from waermekonto.application.wording.wording import FORMS, JOINTS, PLACEHOLDER

SOURCES = [path for layer in ("domain", "application", "infrastructure") for path in (ROOT / layer).rglob("*.py")]
FORWARDER = "domain/kernel/messages.py"
"""It rebuilds messages that other files have made."""


def literals(node):
    if isinstance(node, ast.IfExp):
        return [*literals(node.body), *literals(node.orelse)]
    return [node.value if isinstance(node, ast.Constant) else None]


@cache
def uses():
    """Return for each code the places that make it, with the names of the values that they give."""
    found = defaultdict(list)
    for path in SOURCES:
        file = path.relative_to(ROOT).as_posix()
        for call in ast.walk(ast.parse(path.read_text("utf-8"))):
            if isinstance(call, ast.Call) and getattr(call.func, "id", None) in ("Message", "say") and call.args:
                for code in literals(call.args[0]):
                    if code or file != FORWARDER:
                        found[code].append((f"{file}:{call.lineno}", {each.arg for each in call.keywords}))
    return found


def templates(language):
    subjects = (path.stem for path in (ROOT / "application/wording" / language).glob("*.po"))
    return {code: " ".join(forms) for subject in subjects for code, forms in catalogue(language, subject).items()}


def test_every_code_is_spelled_out():
    assert uses().get(None) is None


@pytest.mark.parametrize("language", LANGUAGES)
def test_each_language_has_exactly_the_codes_in_use(language):
    assert sorted(set(uses()) ^ set(templates(language)), key=str) == []


@pytest.mark.parametrize("language", LANGUAGES)
def test_templates_name_only_given_values_and_known_forms_and_remedies(language):
    wrong = []
    for code, template in templates(language).items():
        for is_remedy, name, form in PLACEHOLDER.findall(template):
            lacking = [place for place, given in uses().get(code, ()) if not given & {name, None}]
            if (name not in REMEDIES if is_remedy else lacking) or form not in {"", *FORMS, *JOINTS}:
                wrong.append((code, name, form, lacking))
    assert wrong == []


def test_the_languages_name_the_same_remedies():
    english, german = (
        {code: set(re.findall(r"\{@[\w-]+", text)) for code, text in templates(language).items()}
        for language in LANGUAGES
    )
    assert english == german


@pytest.mark.parametrize("language", LANGUAGES)
def test_only_the_command_lines_own_messages_name_a_flag(language):
    flagged = [code for code, text in templates(language).items() if re.search(r"(?<!\w)--[a-z]", text)]
    assert [code for code in flagged if not code.startswith("cli")] == []


@pytest.mark.parametrize("language", LANGUAGES)
def test_a_prefix_is_set_apart_from_its_message(language):
    found = (re.findall(r'\.within\(Message\("([^"]+)"', path.read_text("utf-8")) for path in SOURCES)
    prefixes = {code for codes in found for code in codes}
    assert prefixes
    assert [code for code, text in templates(language).items() if code in prefixes and not text.endswith(": ")] == []
