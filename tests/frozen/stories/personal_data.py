"""A contract that was entered by mistake, and is erased with the letter that it got."""

from support.letters import ADDRESS


def live(office):
    office.contract("IRRTUM", **ADDRESS | {"name": "Erwin Irrtum"})
    office.record("plans", "IRRTUM", first_due="2027-01-15", instalments=11, amount=50)
    office.plan_document("IRRTUM")
    office.withdraw_contract("IRRTUM", reason="Doppelt erfasst")
    office.erase("IRRTUM", reason="Nie Kunde gewesen")
