import json
from collections import Counter
from decimal import Decimal
from functools import partial
from hashlib import sha256

import pytest

from support.letters import SUPPLIER, billed_customer, prepare
from waermekonto import RefusedError, UsageError
from waermekonto.application.billing import invoices
from waermekonto.application.books import invoice_batch
from waermekonto.application.storage.store import batches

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


def test_a_file_that_is_written_in_pieces_holds_each_invoice_once_and_in_order(desk, monkeypatch, tmp_path):
    monkeypatch.setattr(invoices, "batches", partial(batches, size=3))
    monkeypatch.setattr("waermekonto.infrastructure.parallel._most_workers", lambda: 1)
    prepare(desk)
    bills = [billed_customer(desk, name) for name in "CAB"]
    desk.cancel(bills[0].number, reason="Probe", on="2026-01-20")
    for format in ("datev", "csv", "xlsx", "bo4e"):
        digest = desk.write_ledger(format, **JANUARY, out=tmp_path / format)
        assert digest == sha256((tmp_path / format).read_bytes()).hexdigest()
    written = (tmp_path / "bo4e").read_text("utf-8")
    assert [each["rechnungsnummer"] for each in json.loads(written)] == [f"WK-00000{n}" for n in (1, 2, 3, 4)]
    assert written == json.dumps(json.loads(written), ensure_ascii=False, indent=2) + "\n"
    assert desk.ledger("bo4e", first_day="2020-01-01", last_day="2020-01-31") == b"[]\n"
