"""The API for settling and correcting."""

from waermekonto.application.billing import cancelling, running, summaries
from waermekonto.application.billing import invoices as issued
from waermekonto.application.billing import settings as store_settings
from waermekonto.infrastructure.facade.methods import method
from waermekonto.infrastructure.facade.session import Session


class Runs(Session):
    """The methods that issue invoices and look them up."""

    settle = method(running.settle)
    correct = method(running.correct)
    runs = method(summaries.runs)
    run = method(summaries.run)
    invoices = method(issued.invoices)
    invoice = method(issued.invoice)
    cancel = method(cancelling.cancel)
    settings = method(store_settings.settings)
