"""The lowest version of each dependency, as `scripts/lowest` installs them."""

import re
import tomllib
from pathlib import Path


def pins():
    """Return a requirement for the lower bound of each dependency. Raises ValueError if one has none."""
    project = tomllib.loads((Path(__file__).parents[2] / "pyproject.toml").read_text("utf-8"))["project"]
    return [_pin(dependency) for dependency in project["dependencies"]]


def _pin(dependency):
    bound = re.fullmatch(r"([^<>=]+)>=([\d.]+)(,<[\d.]+)?", dependency)
    if bound is None:
        raise ValueError(f"Give {dependency} a lower bound in pyproject.toml, in the form name>=1.2 or name>=1.2,<2.")
    return f"{bound[1]}=={bound[2]}"


if __name__ == "__main__":
    print(*pins(), sep="\n")
