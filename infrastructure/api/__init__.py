"""The public Python API. The command line is built on it."""

from waermekonto.infrastructure.api.accounts import Accounts
from waermekonto.infrastructure.api.billing import Billing
from waermekonto.infrastructure.api.disputes import Disputes
from waermekonto.infrastructure.api.documents import Documents
from waermekonto.infrastructure.api.operations import Operations
from waermekonto.infrastructure.api.queue import Queue
from waermekonto.infrastructure.api.runs import Runs


class Waermekonto(Billing, Runs, Accounts, Documents, Disputes, Operations, Queue):
    """An open store.

    Methods take `on`, the day they act on: they see what was known by then, and date what they record so.
    The default is today in Berlin. A day is a `datetime.date` or an ISO string.
    """
