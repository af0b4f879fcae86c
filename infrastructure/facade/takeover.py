"""The API for changing over from another system."""

from typing import TYPE_CHECKING

from waermekonto.infrastructure.facade.methods import method, on_first_use
from waermekonto.infrastructure.facade.session import Session

if TYPE_CHECKING:
    from waermekonto.application.billing import numbering
    from waermekonto.application.takeover import parallel_run, taking_over, withdrawing
else:
    numbering = on_first_use("billing.numbering")
    parallel_run = on_first_use("takeover.parallel_run")
    taking_over = on_first_use("takeover.taking_over")
    withdrawing = on_first_use("takeover.withdrawing")


class Takeovers(Session):
    """The methods that take a supplier over, and compare with its old bills."""

    takeover = method(lambda: taking_over.takeover)
    takeovers = method(lambda: taking_over.takeovers)
    parallel_run = method(lambda: parallel_run.parallel_run)
    invoice_numbers = method(lambda: numbering.invoice_numbers)
    withdraw_open_item = method(lambda: withdrawing.withdraw_open_item)
    withdraw_consumption = method(lambda: withdrawing.withdraw_consumption)
