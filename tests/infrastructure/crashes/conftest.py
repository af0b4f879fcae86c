import pytest

from support.postgres import cluster_for_tests
from support.town import Town


@pytest.fixture(scope="session")
def town(tmp_path_factory):
    return Town(tmp_path_factory.mktemp("town"))


@pytest.fixture(scope="session")
def village(tmp_path_factory):
    """For tests in which batches do not matter."""
    return Town(tmp_path_factory.mktemp("village"), size=100)


@pytest.fixture(scope="session")
def own_cluster():
    """One that may be stopped without harm to other tests."""
    yield from cluster_for_tests()


@pytest.fixture(params=["sqlite", "postgres"])
def server(request):
    """The cluster for a test's stores, or None for SQLite."""
    return request.getfixturevalue("own_cluster") if request.param == "postgres" else None
