"""The API for plans of advances, and for the sending of letters."""

from waermekonto.application.contracts.withdraw_letters import withdraw_offset, withdraw_plan, withdraw_sent
from waermekonto.application.documents.plan_documents import plan_document
from waermekonto.application.documents.sending import sent
from waermekonto.application.receivables.adjusting import adjust_advances
from waermekonto.application.receivables.planning import plan_advances
from waermekonto.infrastructure.facade.methods import method
from waermekonto.infrastructure.facade.session import Session


class Advances(Session):
    """The methods that plan and adjust advances, and record when letters were sent."""

    plan_advances = method(plan_advances)
    adjust_advances = method(adjust_advances)
    plan_document = method(plan_document)
    withdraw_plan = method(withdraw_plan)
    withdraw_offset = method(withdraw_offset)
    sent = method(sent)
    withdraw_sent = method(withdraw_sent)
