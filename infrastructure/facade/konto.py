"""The class that a Python program opens a store with."""

from waermekonto.infrastructure.facade.accounts import Accounts
from waermekonto.infrastructure.facade.advances import Advances
from waermekonto.infrastructure.facade.arrears import Arrears
from waermekonto.infrastructure.facade.books import Books
from waermekonto.infrastructure.facade.contracts import Contracts
from waermekonto.infrastructure.facade.debits import Debits
from waermekonto.infrastructure.facade.disputes import Disputes
from waermekonto.infrastructure.facade.documents import Documents
from waermekonto.infrastructure.facade.imports import Imports
from waermekonto.infrastructure.facade.operations import Operations
from waermekonto.infrastructure.facade.personal_data import PersonalData
from waermekonto.infrastructure.facade.queue import Queue
from waermekonto.infrastructure.facade.runs import Runs
from waermekonto.infrastructure.facade.takeover import Takeovers
from waermekonto.infrastructure.facade.tariffs import Tariffs


class Waermekonto(
    Imports,
    Takeovers,
    Tariffs,
    Contracts,
    Runs,
    Advances,
    Accounts,
    Debits,
    Arrears,
    Books,
    Documents,
    Disputes,
    Operations,
    PersonalData,
    Queue,
):
    """An open store.

    Most methods take `on`, the day they act on: they see what was known by then, and date what they record so.
    The default is today in Berlin. A day is a `datetime.date` or an ISO string.
    """
