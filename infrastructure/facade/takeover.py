"""The API for changing over from another system."""

from waermekonto.application.billing.numbering import invoice_numbers
from waermekonto.application.takeover.parallel_run import parallel_run
from waermekonto.application.takeover.taking_over import takeover, takeovers
from waermekonto.application.takeover.withdrawing import withdraw_consumption, withdraw_open_item
from waermekonto.infrastructure.facade.methods import method
from waermekonto.infrastructure.facade.session import Session


class Takeovers(Session):
    """The methods that take a supplier over, and compare with its old bills."""

    takeover = method(takeover)
    takeovers = method(takeovers)
    parallel_run = method(parallel_run)
    invoice_numbers = method(invoice_numbers)
    withdraw_open_item = method(withdraw_open_item)
    withdraw_consumption = method(withdraw_consumption)
