import pytest

from support.postgres import Cluster, server_programs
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
    if server_programs() is None:
        pytest.skip("PostgreSQL's server programs are not installed")
    cluster = Cluster()
    yield cluster
    cluster.remove()


@pytest.fixture(params=["sqlite", "postgres"])
def server(request):
    """The cluster for a test's stores, or None for SQLite."""
    return request.getfixturevalue("own_cluster") if request.param == "postgres" else None
