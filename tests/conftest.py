import os
from itertools import count

import pytest
from hypothesis import HealthCheck, settings

from support.explanations import assert_all_explained
from support.office import Office, billed_at_100
from support.postgres import cluster_for_tests

settings.register_profile("seeded", derandomize=True, database=None, deadline=None, suppress_health_check=HealthCheck)
settings.load_profile("seeded")


def pytest_addoption(parser):
    parser.addoption("--no-skips", action="store_true", help="Fail every test that would be skipped.")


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


@pytest.fixture(scope="session")
def cluster():
    yield from cluster_for_tests()


@pytest.fixture(params=["sqlite", "postgres"])
def new_db(request, tmp_path):
    """A function that names a new, empty store. A test that uses it runs on both kinds."""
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
