"""Two customers who pay 100.00 a month, and a bank that answers our files."""

import re

from support.bank import statement
from support.letters import MANDATE, SUPPLIER
from support.office import EARLY


def two_customers(office, *, with_mandates=True):
    """K1 and K2 pay 10 cents a kWh and 19 % VAT, and advances on the 17th from February 2025."""
    office.tariff()
    office.import_files("supplier", office.file("supplier.toml", SUPPLIER), on=EARLY)
    for name in ("K1", "K2"):
        mandate = MANDATE | {"mandate": f"M-{name[1]}", "name": "Musterkunde"} if with_mandates else {}
        office.contract(name, **mandate)
        office.record("plans", name, first_due="2025-02-17", instalments=11, amount=100)
    return office


class SentFile:
    """The ids in one of our files."""

    def __init__(self, content):
        text = content.decode()
        self.message = re.findall("<MsgId>([^<]+)", text)[0]
        self.blocks = re.findall("<PmtInfId>([^<]+)", text)
        self.ids = re.findall("<EndToEndId>([^<]+)", text)


def debited(office, month="2025-02"):
    """Collect what is due by the 20th of a month."""
    batch = office.collect_debits(until=f"{month}-20", on=f"{month}-10").batch
    return SentFile(office.debit_file(batch))


def book(office, *entries, on="2025-03-31", kind="053"):
    return office.import_files("payments", office.file(f"{kind}.xml", statement(entries, kind=kind)), on=on)


def received(office):
    """Return what K1 and K2 have paid in advance."""
    return [office.statement(name).advances for name in ("K1", "K2")]


def codes(result):
    return [warning.code for warning in result.warnings]


def waiting(office):
    return [(each.amount, each.reason.code) for each in office.unmatched()]
