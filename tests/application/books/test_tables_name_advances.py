"""The tables name an advance as DATEV does, in either language."""

import pytest

from support.cli import run
from support.debiting import payer, supplier


@pytest.mark.parametrize(
    ("command", "named"), [("vat-return --month 2025-02", "AB-2025-02-17"), ("arrears-by-age", "AB-2025-03-17")]
)
def test_an_advance_has_its_document_number(desk, command, named):
    supplier(desk)
    payer(desk)
    desk.pay("2025-02-17", 100, on="2025-02-18")
    assert named in run(f"{command} --entries --on 2025-04-01", desk.db).stdout
