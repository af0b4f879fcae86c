import pytest

from support import former_customer
from support.office import Office


@pytest.fixture(scope="package")
def lived(tmp_path_factory):
    folder = tmp_path_factory.mktemp("lived")
    with Office(str(folder / "lived.db"), folder) as office:
        former_customer.live(office)
    return office.db


@pytest.fixture
def later(lived, tmp_path):
    """The former customer's store, once the term is over."""
    with former_customer.in_year(2037, former_customer.copy(lived, tmp_path / "later.db"), tmp_path) as office:
        yield office
