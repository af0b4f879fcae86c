"""A bill that is paid in full, so that the store holds a ledger checkpoint."""


def live(office):
    office.contract("PAID")
    office.read({"2025-12-31": 1000}, "PAID")
    bill = office.bill(contract="PAID", on="2026-02-02")
    office.pay("2026-02-10", bill.due, "PAID", kind="bill", on="2026-02-10")
