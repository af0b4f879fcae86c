"""The product as a user installs it, away from this checkout."""

import os
import shutil
import subprocess
import sys
import zipfile

import pytest

from support.office import ROOT


def call(*command, **options):
    done = subprocess.run(command, capture_output=True, text=True, **options)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


@pytest.fixture(scope="module")
def wheel(tmp_path_factory):
    """A wheel that pip built from a git URL."""
    folder = tmp_path_factory.mktemp("packaging")
    source = folder / "source"
    shutil.copytree(ROOT, source, ignore=shutil.ignore_patterns(".*", "build", "*.egg-info", "__pycache__", "*.db*"))
    for arguments in (
        ["init"],
        ["add", "."],
        ["-c", "user.name=t", "-c", "user.email=t@example.org", "commit", "-m", "t"],
    ):
        call("git", *arguments, cwd=source)
    url = f"git+{source.as_uri()}"
    call(sys.executable, "-m", "pip", "wheel", "--no-deps", "--no-build-isolation", "--wheel-dir", folder, url)
    return next(folder.glob("*.whl"))


def test_the_wheel_holds_every_module_under_one_name(wheel):
    names = set(zipfile.ZipFile(wheel).namelist())
    modules = {
        f"waermekonto/{path.relative_to(ROOT).as_posix()}".replace("infrastructure/package/", "")
        for layer in ("domain", "application", "infrastructure")
        for path in (ROOT / layer).rglob("*")
        if path.is_file() and "__pycache__" not in path.parts
    }
    assert modules <= names
    assert {name.partition("/")[0].partition("-")[0] for name in names} == {"waermekonto"}


def test_the_demo_runs_from_the_wheel(wheel, tmp_path):
    call(sys.executable, "-m", "pip", "install", "--no-deps", "--target", tmp_path / "site", wheel)
    # Without site hooks (-S), the editable checkout cannot step in for a file that the wheel lacks.
    paths = [str(tmp_path / "site"), *(path for path in sys.path if path.endswith("site-packages"))]
    environment = os.environ | {"PYTHONPATH": os.pathsep.join(paths), "TMPDIR": str(tmp_path)}
    assert "2.053,24" in call(
        sys.executable, "-S", tmp_path / "site/bin/waermekonto", "demo", cwd=tmp_path, env=environment
    )
