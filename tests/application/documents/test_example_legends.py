"""The examples say what each of their indices is."""

import tomllib

import pytest

from support.office import EXAMPLES

TARIFFS = sorted(set(EXAMPLES.glob("*/*.toml")) - set(EXAMPLES.glob("documents/*")))


@pytest.mark.parametrize("path", TARIFFS, ids=lambda path: f"{path.parent.name}/{path.name}")
def test_every_index_has_a_description(path):
    indices = tomllib.loads(path.read_text("utf-8")).get("index", {})
    assert [name for name, index in indices.items() if not index.get("description")] == []
