import pytest

from support.arrears import owes_1240, supplier_with_interest


@pytest.fixture
def owing(desk):
    """A consumer owes 1,240.00 since 2026-05-29. Interest is on, and a letter costs 1.20."""
    supplier_with_interest(desk)
    owes_1240(desk)
    return desk
