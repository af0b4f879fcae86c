"""What the OpenAPI document says about a field: its own docstring, or else what its name means everywhere."""

import ast
import inspect
import sys
import tomllib
from functools import cache
from importlib import resources
from itertools import pairwise
from typing import Literal

Section = Literal["requests", "results", "columns"]


def description_of(owner: type, name: str, section: Section) -> str | None:
    """Return the description of a field of a request or a result."""
    for each in owner.__mro__:
        if own := _docstrings(each.__module__).get((each.__name__, name)):
            return own
    return common_description(owner.__name__, name, section)


def common_description(owner: str, name: str, section: Section) -> str | None:
    """Return what `descriptions.toml` says about a name, in one class or in all."""
    known = _catalogue()[section]
    return known.get(f"{owner}.{name}") or known.get(name)


@cache
def _catalogue() -> dict[str, dict[str, str]]:
    return tomllib.loads((resources.files(__package__) / "descriptions.toml").read_text("utf-8"))


@cache
def _docstrings(module: str) -> dict[tuple[str, str], str]:
    """Return the texts below the fields of a module's classes. Python drops them, so they are read from the source."""
    if not module.startswith("waermekonto."):
        return {}
    found = {}
    for owner in ast.parse(inspect.getsource(sys.modules[module])).body:
        if isinstance(owner, ast.ClassDef):
            for pair in pairwise(owner.body):
                match pair:
                    case ast.AnnAssign(target=ast.Name(name)), ast.Expr(ast.Constant(str(text))):
                        found[owner.name, name] = " ".join(text.split()).replace("None", "Null")
    return found
