"""The API for reminders, holds, instalment agreements, waivers and write-offs."""

from typing import TYPE_CHECKING

from waermekonto.infrastructure.facade.methods import method, on_first_use
from waermekonto.infrastructure.facade.session import Session

if TYPE_CHECKING:
    from waermekonto.application.arrears import claim_decisions, instalments, limitation, reminding, withdraw_arrears
else:
    claim_decisions = on_first_use("arrears.claim_decisions")
    instalments = on_first_use("arrears.instalments")
    limitation = on_first_use("arrears.limitation")
    reminding = on_first_use("arrears.reminding")
    withdraw_arrears = on_first_use("arrears.withdraw_arrears")


class Arrears(Session):
    """The methods for claims that go unpaid."""

    remind = method(lambda: reminding.remind)
    hold = method(lambda: claim_decisions.hold)
    end_hold = method(lambda: claim_decisions.end_hold)
    waive = method(lambda: claim_decisions.waive)
    pass_on_fee = method(lambda: claim_decisions.pass_on_fee)
    write_off = method(lambda: claim_decisions.write_off)
    agree_instalments = method(lambda: instalments.agree_instalments)
    end_instalments = method(lambda: instalments.end_instalments)
    instalment_agreements = method(lambda: instalments.instalment_agreements)
    barred_claims = method(lambda: limitation.barred_claims)
    postpone_limitation = method(lambda: claim_decisions.postpone_limitation)
    withdraw_limitation = method(lambda: withdraw_arrears.withdraw_limitation)
    withdraw_reminder = method(lambda: withdraw_arrears.withdraw_reminder)
    withdraw_hold = method(lambda: withdraw_arrears.withdraw_hold)
    withdraw_instalments = method(lambda: withdraw_arrears.withdraw_instalments)
    withdraw_waiver = method(lambda: withdraw_arrears.withdraw_waiver)
    withdraw_fee = method(lambda: withdraw_arrears.withdraw_fee)
    withdraw_write_off = method(lambda: withdraw_arrears.withdraw_write_off)
