"""The API for work on many machines."""

from waermekonto.application.operations import queueing, waiting
from waermekonto.infrastructure.facade.methods import method
from waermekonto.infrastructure.facade.session import Session


class Queue(Session):
    """The methods that queue work, wait for it and do it."""

    queue_settlement = method(queueing.queue_settlement)
    queue_corrections = method(queueing.queue_corrections)
    queue_documents = method(queueing.queue_documents)
    wait = method(waiting.wait)
    work = method(queueing.work)
