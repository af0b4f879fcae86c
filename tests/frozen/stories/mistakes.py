"""A contract that is withdrawn and reinstated, and a bill that a wrong clock had dated in the future."""

from datetime import UTC, datetime

from support.office import Office


def live(office):
    office.contract("M1")
    office.withdraw_contract("M1", reason="doppelt")
    office.contract("M1", replace=True, on=None)
    office.read({"2025-12-31": 1000}, "M1")
    with Office(office.db, office.folder, clock=lambda: datetime(2062, 1, 10, tzinfo=UTC)) as ahead:
        ahead.bill(contract="M1", release=True)
    office.redate("2062-01-10", reason="falsche Uhr")
