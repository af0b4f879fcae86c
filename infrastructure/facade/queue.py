"""The API for work on many machines."""

from typing import TYPE_CHECKING

from waermekonto.infrastructure.facade.methods import method, on_first_use
from waermekonto.infrastructure.facade.session import Session

if TYPE_CHECKING:
    from waermekonto.application.operations import queueing, waiting
else:
    queueing = on_first_use("operations.queueing")
    waiting = on_first_use("operations.waiting")


class Queue(Session):
    """The methods that queue work, wait for it and do it."""

    queue_settlement = method(lambda: queueing.queue_settlement)
    queue_corrections = method(lambda: queueing.queue_corrections)
    queue_documents = method(lambda: queueing.queue_documents)
    wait = method(lambda: waiting.wait)
    work = method(lambda: queueing.work)
