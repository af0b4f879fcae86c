"""The API for reminders, holds, instalment agreements, waivers and write-offs."""

from waermekonto.application.arrears import claim_decisions, instalments, limitation, reminding, withdraw_arrears
from waermekonto.infrastructure.facade.methods import method
from waermekonto.infrastructure.facade.session import Session


class Arrears(Session):
    """The methods for claims that go unpaid."""

    remind = method(reminding.remind)
    hold = method(claim_decisions.hold)
    end_hold = method(claim_decisions.end_hold)
    waive = method(claim_decisions.waive)
    pass_on_fee = method(claim_decisions.pass_on_fee)
    write_off = method(claim_decisions.write_off)
    agree_instalments = method(instalments.agree_instalments)
    end_instalments = method(instalments.end_instalments)
    instalment_agreements = method(instalments.instalment_agreements)
    barred_claims = method(limitation.barred_claims)
    postpone_limitation = method(claim_decisions.postpone_limitation)
    withdraw_limitation = method(withdraw_arrears.withdraw_limitation)
    withdraw_reminder = method(withdraw_arrears.withdraw_reminder)
    withdraw_hold = method(withdraw_arrears.withdraw_hold)
    withdraw_instalments = method(withdraw_arrears.withdraw_instalments)
    withdraw_waiver = method(withdraw_arrears.withdraw_waiver)
    withdraw_fee = method(withdraw_arrears.withdraw_fee)
    withdraw_write_off = method(withdraw_arrears.withdraw_write_off)
