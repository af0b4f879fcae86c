import gc
import inspect
import os
from functools import partial
from itertools import count
from zlib import crc32

import pytest
from argon2 import PasswordHasher
from hypothesis import HealthCheck, settings

from support.explanations import assert_all_explained
from support.office import Office, billed_at_100
from support.postgres import cluster_for_tests
from waermekonto import Waermekonto
from waermekonto.infrastructure.parallel import cores

ABOUT_STORES = {"crashes", "frozen", "persistence", "projections", "queue", "storage"}
"""The folders whose tests always run on both kinds of store."""
STARTED_FIRST = {"test_whole_year.py", "test_generated_client.py", "test_long_lives.py"}
"""The files with the longest tests. Started late, one of them would run on alone while the other cores are idle."""

settings.register_profile("seeded", derandomize=True, database=None, deadline=None, suppress_health_check=HealthCheck)
settings.load_profile("seeded")


def pytest_addoption(parser):
    parser.addoption("--no-skips", action="store_true", help="Fail every test that would be skipped.")
    parser.addoption("--both-stores", action="store_true", help="Run every test that takes a store on both kinds.")


def pytest_collection_modifyitems(config, items):
    if not config.getoption("--both-stores"):
        _keep_one_store(config, items)
    items.sort(key=lambda item: item.path.name not in STARTED_FIRST)


def _keep_one_store(config, items):
    """Leave a test that is not about the store with one of the two kinds: one in five gets PostgreSQL."""
    twins = {}
    for item in items:
        if hasattr(item, "callspec") and "new_db" in item.callspec.params and item.path.parent.name not in ABOUT_STORES:
            others = tuple(repr(value) for name, value in item.callspec.params.items() if name != "new_db")
            twins.setdefault((item.path, item.originalname, others), {})[item.callspec.params["new_db"]] = item
    spared = {
        pair["postgres" if crc32(pair["sqlite"].nodeid.encode()) % 5 else "sqlite"]
        for pair in twins.values()
        if len(pair) == 2
    }
    config.hook.pytest_deselected(items=[item for item in items if item in spared])
    items[:] = [item for item in items if item not in spared]


@pytest.hookimpl(optionalhook=True)
def pytest_xdist_auto_num_workers():
    """One more than there are cores, because many tests wait for a server or a browser."""
    return cores() + 1


def pytest_collection_finish():
    # A use case that is first loaded while a test has patched something would keep the patch.
    inspect.getmembers(Waermekonto)
    # Searching all modules and tests for cycles, again and again, would take a good part of the run.
    gc.freeze()
    gc.set_threshold(50_000, 20, 100)


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport(item):
    report = yield
    if report.skipped and item.config.getoption("--no-skips"):
        report.outcome, report.longrepr = "failed", f"Skipped, which --no-skips forbids: {report.longrepr}"
    return report


@pytest.fixture(autouse=True)
def no_settings_from_outside(monkeypatch):
    for name in (
        "WAERMEKONTO_DB",
        "WAERMEKONTO_USER",
        "WAERMEKONTO_DEBUG",
        "WAERMEKONTO_LANG",
        "GENESIS_TOKEN",
        "GENESIS_URL",
        *(name for name in os.environ if name.startswith("WAERMEKONTO_SMTP_")),
    ):
        monkeypatch.delenv(name, raising=False)


@pytest.fixture(scope="session", autouse=True)
def quick_password_hashes():
    """A real hash is slow on purpose. Servers in processes of their own still make those."""
    with pytest.MonkeyPatch.context() as patch:
        quick = partial(PasswordHasher, time_cost=1, memory_cost=64, parallelism=1)
        patch.setattr("waermekonto.infrastructure.web.auth.access.PasswordHasher", quick)
        yield


@pytest.fixture(scope="session")
def cluster():
    yield from cluster_for_tests()


@pytest.fixture(params=["sqlite", "postgres"])
def new_db(request, tmp_path):
    """A function that names a new, empty store. A test that uses it must pass on both kinds."""
    if request.param == "sqlite":
        numbers = count()
        yield lambda: str(tmp_path / f"store-{next(numbers)}.db")
        return
    cluster, names = request.getfixturevalue("cluster"), []

    def create():
        names.append(cluster.create_database())
        return cluster.url(names[-1])

    yield create
    for name in names:
        cluster.drop_database(name)


@pytest.fixture
def db(new_db):
    return new_db()


@pytest.fixture
def office(db, tmp_path):
    with Office(db, tmp_path) as office:
        yield office


@pytest.fixture
def desk(tmp_path):
    """An office on SQLite alone, for tests that end before anything is stored or are about files."""
    with Office(str(tmp_path / "desk.db"), tmp_path) as office:
        yield office


@pytest.fixture
def billed(office):
    return billed_at_100(office)


@pytest.fixture
def audited(office):
    """An office whose invoices must all verify, replay and explain themselves when the test is over."""
    yield office
    assert_all_explained(office)
