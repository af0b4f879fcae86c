"""Customers who owe money, for the tests of reminders and of what follows them."""

from support.accounts import day
from support.bank import statement, transfer
from support.letters import ADDRESS, SUPPLIER, words
from support.office import EARLY
from waermekonto.application.ledgers.loading import Ledgers
from waermekonto.domain.contracts.contract import Contract

BILL = "WK-000001"


def supplier(office):
    office.import_files("supplier", office.file("supplier.toml", SUPPLIER), on=EARLY)
    office.import_files("statutory", on=EARLY)
    office.tariff()


def supplier_with_interest(office, **settings):
    supplier(office)
    office.settings({"default_interest": 1, "reminder_fee_cents": 120} | settings)


def owes_1240(office, contract="C", /, **cells):
    """Bill 10,420.2 kWh at 10 cents and 19 %, which is 1,240.00. Sent on 2026-05-09, it is due on 2026-05-29."""
    office.contract(contract, **ADDRESS | cells)
    office.read({"2025-12-31": "10420.2"}, contract)
    bill = office.bill(contract=contract, on="2026-05-09")
    send(office, bill.number, "2026-05-09")
    return bill


def send(office, number, on):
    office.sent([number], day=on, on=on)


def receive(office, on, amount, text="Vertrag C"):
    """Import a statement with one transfer."""
    result = office.import_files("payments", office.file("camt.xml", statement([transfer(on, amount, text)])), on=on)
    assert not result.unmatched


def remind(office, on, **options):
    return office.remind(folder=office.folder / "letters", on=on, **options)


def asked(office, on):
    """Return the level and total of each letter that a day's run would write."""
    return [(each.level, str(each.total)) for each in office.remind(dry_run=True, on=on).reminders]


def letter(office, reminder):
    return words((office.folder / "letters" / reminder.file).read_bytes())


def ledger(office, on, contract="C"):
    store = office._context.store
    loaded = store.require(Contract, contract)
    result = Ledgers(store, [loaded], day(on)).of(loaded)
    assert result.open == result.balance + result.advances
    return result


def owed(office, on):
    """Return the principal, costs and interest of each open claim."""
    return {c.key: (str(c.principal), str(c.costs), str(c.interest)) for c in ledger(office, on).open_claims}
