"""The API for moves, advances, payments and settings."""

from typing import TYPE_CHECKING

from waermekonto.infrastructure.facade.methods import method, on_first_use
from waermekonto.infrastructure.facade.session import Session

if TYPE_CHECKING:
    from waermekonto.application.banking import assigning, waiting
    from waermekonto.application.receivables import statement
else:
    assigning = on_first_use("banking.assigning")
    waiting = on_first_use("banking.waiting")
    statement = on_first_use("receivables.statement")


class Accounts(Session):
    statement = method(lambda: statement.statement)
    unmatched = method(lambda: waiting.unmatched)
    assign = method(lambda: assigning.assign)
    unassign = method(lambda: assigning.unassign)
