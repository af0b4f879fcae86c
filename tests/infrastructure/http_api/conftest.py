import pytest

from support.web import bearer, web_client


def _as_clerk(db):
    with web_client(db) as client:
        client.headers.update(bearer(client.service.access.add_token("portal", "clerk")))
        yield client


@pytest.fixture
def api(db):
    """A client with the token of the clerk `portal`, on the store of `office`."""
    yield from _as_clerk(db)


@pytest.fixture
def desk_api(desk):
    """The same on SQLite alone, on the store of `desk`."""
    yield from _as_clerk(desk.db)
