"""The API for settling and correcting."""

from typing import TYPE_CHECKING

from waermekonto.infrastructure.facade.methods import method, on_first_use
from waermekonto.infrastructure.facade.session import Session

if TYPE_CHECKING:
    from waermekonto.application.billing import cancelling, running, summaries
    from waermekonto.application.billing import invoices as issued
    from waermekonto.application.billing import settings as store_settings
else:
    cancelling = on_first_use("billing.cancelling")
    issued = on_first_use("billing.invoices")
    running = on_first_use("billing.running")
    store_settings = on_first_use("billing.settings")
    summaries = on_first_use("billing.summaries")


class Runs(Session):
    """The methods that issue invoices and look them up."""

    settle = method(lambda: running.settle)
    correct = method(lambda: running.correct)
    runs = method(lambda: summaries.runs)
    run = method(lambda: summaries.run)
    invoices = method(lambda: issued.invoices)
    invoice = method(lambda: issued.invoice)
    cancel = method(lambda: cancelling.cancel)
    settings = method(lambda: store_settings.settings)
