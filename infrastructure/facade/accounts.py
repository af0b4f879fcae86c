"""The API for moves, advances, payments and settings."""

from waermekonto.application.banking.assigning import assign, unassign
from waermekonto.application.banking.waiting import unmatched
from waermekonto.application.receivables.statement import statement
from waermekonto.infrastructure.facade.methods import method
from waermekonto.infrastructure.facade.session import Session


class Accounts(Session):
    statement = method(statement)
    unmatched = method(unmatched)
    assign = method(assign)
    unassign = method(unassign)
