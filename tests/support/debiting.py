"""Customers with a mandate, whose heat costs 10 cents a kWh."""

from support.letters import ADDRESS, MANDATE, SUPPLIER
from support.office import EARLY


def supplier(office):
    office.tariff()
    office.import_files("supplier", office.file("supplier.toml", SUPPLIER), on=EARLY)


def payer(office, name="C", /, *, instalments=11, **cells):
    """Record a contract from 2025 whose advances of 100.00 are due on the 17th, from February."""
    office.contract(name, **ADDRESS | MANDATE | {"mandate": f"M-{name}"} | cells)
    if instalments:
        office.record("plans", name, first_due="2025-02-17", instalments=instalments, amount=100)


def bill_2025(office, kwh, name="C"):
    """Bill 2025 on 2026-01-15. 10,000 kWh are 1,190.00 gross."""
    office.read({"2025-12-31": kwh}, name)
    return office.bill(contract=name, on="2026-01-15")


def collect(office, month, **options):
    """Collect the advances of a month of 2025, a week ahead."""
    return office.collect_debits(until=f"2025-{month:02}-20", on=f"2025-{month:02}-10", **options)


def codes(messages):
    return [message.code if hasattr(message, "code") else message.message.code for message in messages]
