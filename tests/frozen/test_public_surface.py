"""What a program may rely on. A line is added to `surface.txt` with each new name, and a released one never goes."""

import inspect
from pathlib import Path
from typing import get_args, get_type_hints

import attrs
from typer.main import get_command

import waermekonto
from support.web import web_client
from waermekonto.infrastructure.cli.main import app


def parameters(name, function):
    yield f"python {name}()"
    for position, each in enumerate(inspect.signature(function).parameters.values()):
        place = "" if each.kind is each.KEYWORD_ONLY else f"{position}: "
        if each.name != "self":
            yield f"python {name}({place}{each.name}{'' if each.default is each.empty else '=…'})"


def result_fields(kind, seen):
    if attrs.has(kind) and kind not in seen:
        seen.add(kind)
        hints = get_type_hints(kind)
        for field in attrs.fields(kind):
            yield f"python {kind.__name__}.{field.name}"
            yield from result_fields(hints[field.name], seen)
    for argument in get_args(kind):
        yield from result_fields(argument, seen) if not isinstance(argument, str) else ()


def python_names():
    seen = set()
    for name in waermekonto.__all__:
        member = getattr(waermekonto, name)
        yield from parameters(name, member) if inspect.isfunction(member) else [f"python {name}"]
        yield from result_fields(member, seen)
    for name, method in inspect.getmembers(waermekonto.Waermekonto, inspect.isfunction):
        if name == "__init__" or not name.startswith("_"):
            yield from parameters(f"Waermekonto.{name}", method)


def commands(path, command):
    yield path
    yield from (f"{path} {option}" for each in command.params for option in each.opts if option.startswith("-"))
    for name, below in getattr(command, "commands", {}).items():
        yield from commands(f"{path} {name}", below)


def routes(db):
    with web_client(db) as client:
        paths = client.get("/openapi.json").json()["paths"]
    for path, methods in paths.items():
        for method, operation in methods.items():
            yield f"{method.upper()} {path}"
            yield from (f"{method.upper()} {path} {each['name']}" for each in operation.get("parameters", ()))


def surface(db):
    return sorted({*python_names(), *commands("waermekonto", get_command(app)), *routes(db)})


def test_the_public_surface_is_the_listed_one(desk):
    assert surface(desk.db) == Path(__file__).with_name("surface.txt").read_text("utf-8").splitlines()
