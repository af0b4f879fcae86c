"""An import reads only the streams that it concerns, once a store of format 1 has been scanned."""

from decimal import Decimal

import pytest

from support.bank import entry, payment
from support.banking import SentFile, book, received, two_customers, waiting
from support.frozen import FOLDER, thawed
from support.office import Office
from waermekonto.application.shortcuts.accounts import Account
from waermekonto.application.storage.store import Store


@pytest.fixture
def loaded(monkeypatch):
    """The ids of the streams that are loaded."""
    ids = set()
    load_all = Store.load_all
    account_of = Account.of

    def noting(store, kind, names, *more, **options):
        streams = load_all(store, kind, names, *more, **options)
        ids.update(stream.id for stream in streams.values())
        return streams

    def noting_account(store, name, *more):
        ids.add(f"contract:{name}")
        return account_of(store, name, *more)

    monkeypatch.setattr(Store, "load_all", noting)
    monkeypatch.setattr(Account, "of", noting_account)
    return ids


def test_mandates_without_a_look_up_are_scanned_for_once(office, loaded):
    town = two_customers(office)
    town.sql("DELETE FROM lookups WHERE kind = 'mandate'")
    assert not town.verify().problems
    book(town, entry("2025-02-17", payment(100, "Abschlag", mandate="M-2")))
    loaded.clear()
    book(town, entry("2025-03-17", payment(100, "Abschlag", mandate="m-1")))
    assert {"customer:K1", "customer:K2"} & loaded == {"customer:K1"}
    assert (received(town), waiting(town)) == ([100, 100], [])


def test_a_mandate_that_is_given_after_the_scan_is_found(desk):
    town = two_customers(desk)
    book(town, entry("2025-02-17", payment(100, "Abschlag", mandate="M-2")))
    town.record("contracts", "K1", valid_from="2025-03-01", mandate="M-9", mandate_date="2025-03-01")
    book(town, entry("2025-03-17", payment(100, "Abschlag", mandate="M-9")))
    assert (received(town), waiting(town)) == ([100, 100], [])


def test_the_debits_of_format_1_are_scanned_for_once(tmp_path, loaded):
    """Its file has 72.24 and 179.00 of the contract H1."""
    with Office(thawed(FOLDER / "format-1.jsonl", tmp_path / "old.db"), tmp_path) as office:
        ids = SentFile(office.debit_file(1)).ids
        before = office.statement("H1").balance
        book(office, entry("2026-11-30", payment("72.24", end_to_end_id=ids[0])), on="2026-12-01")
        loaded.clear()
        book(office, entry("2026-12-01", payment("179.00", end_to_end_id=ids[1])), on="2026-12-01")
        assert {each for each in loaded if each.startswith("contract:")} == {"contract:H1"}
        assert office.statement("H1").balance == before - Decimal("251.24")
        assert not office.verify().problems


def test_verify_misses_a_mandate_that_no_scan_would_add(desk):
    town = two_customers(desk)
    book(town, entry("2025-02-17", payment(100, "Abschlag", mandate="M-2")))
    town.sql("DELETE FROM lookups WHERE kind = 'mandate' AND name = 'K1'")
    assert [(each.kind, each.stream) for each in town.verify().problems] == [("lookup", "customer:K1")]
