"""The API for plans of advances, and for the sending of letters."""

from typing import TYPE_CHECKING

from waermekonto.infrastructure.facade.methods import method, on_first_use
from waermekonto.infrastructure.facade.session import Session

if TYPE_CHECKING:
    from waermekonto.application.contracts import withdraw_letters
    from waermekonto.application.documents import plan_documents, sending
    from waermekonto.application.receivables import adjusting, planning
else:
    withdraw_letters = on_first_use("contracts.withdraw_letters")
    plan_documents = on_first_use("documents.plan_documents")
    sending = on_first_use("documents.sending")
    adjusting = on_first_use("receivables.adjusting")
    planning = on_first_use("receivables.planning")


class Advances(Session):
    """The methods that plan and adjust advances, and record when letters were sent."""

    plan_advances = method(lambda: planning.plan_advances)
    adjust_advances = method(lambda: adjusting.adjust_advances)
    plan_document = method(lambda: plan_documents.plan_document)
    withdraw_plan = method(lambda: withdraw_letters.withdraw_plan)
    withdraw_offset = method(lambda: withdraw_letters.withdraw_offset)
    sent = method(lambda: sending.sent)
    withdraw_sent = method(lambda: withdraw_letters.withdraw_sent)
