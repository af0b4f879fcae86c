import json
from collections import Counter
from decimal import Decimal

import pytest

from support.letters import SUPPLIER, billed_customer, prepare
from waermekonto import RefusedError, UsageError
from waermekonto.application.books import invoice_batch

JANUARY = {"first_day": "2026-01-01", "last_day": "2026-01-31"}


def balances(*batches):
    total = Counter()
    for row in (line.split(";") for batch in batches for line in batch.decode("cp1252").splitlines()[2:]):
        amount = Decimal(row[0].replace(",", ".")) * (1 if row[1] == '"S"' else -1)
        total.update({row[6]: amount, row[7]: -amount})
    return {account: str(amount) for account, amount in total.items()}


def test_each_format_holds_the_invoices_issued_on_the_days(office):
    prepare(office)
    office.cancel(billed_customer(office).number, reason="Probe", on="2026-02-01")
    assert balances(office.ledger("datev", **JANUARY)) == {"10000": "95.20", "8400": "-1285.20", "1718": "1190.00"}
    assert set(balances(office.ledger("datev", first_day="2026-01-01", last_day="2026-02-01")).values()) == {"0.00"}
    assert len(office.ledger("csv", **JANUARY).splitlines()) == 2
    assert [bill["rechnungsnummer"] for bill in json.loads(office.ledger("bo4e", **JANUARY))] == ["WK-000001"]


def test_a_batch_that_is_too_big_comes_in_parts_of_whole_invoices(desk, monkeypatch):
    monkeypatch.setattr(invoice_batch, "MOST_BOOKINGS", 5)
    prepare(desk)
    for name in "ABC":
        billed_customer(desk, name)
    with pytest.raises(RefusedError, match="`part` 1 to `part` 2"):
        desk.ledger("datev", **JANUARY)
    assert [balances(desk.ledger("datev", **JANUARY, part=n))["10000"] for n in (1, 2)] == ["190.40", "95.20"]
    with pytest.raises(UsageError, match="no part 3"):
        desk.ledger("datev", **JANUARY, part=3)


def test_datev_needs_its_accounts(desk):
    prepare(desk, supplier=SUPPLIER.partition("[datev]")[0])
    with pytest.raises(RefusedError, match=r"Add \[datev\]"):
        desk.ledger("datev", **JANUARY)
