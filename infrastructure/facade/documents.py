"""The API for documents and exports."""

from typing import TYPE_CHECKING

from waermekonto.infrastructure.facade.methods import method, on_first_use
from waermekonto.infrastructure.facade.session import Session

if TYPE_CHECKING:
    from waermekonto.application.books import ledger
    from waermekonto.application.documents import use_cases
    from waermekonto.application.documents.delivery import use_cases as delivery
else:
    ledger = on_first_use("books.ledger")
    delivery = on_first_use("documents.delivery.use_cases")
    use_cases = on_first_use("documents.use_cases")


class Documents(Session):
    """The methods that make documents and exports."""

    document = method(lambda: use_cases.document)
    write_documents = method(lambda: use_cases.write_documents)
    write_monthly_information = method(lambda: use_cases.write_monthly_information)
    send = method(lambda: delivery.send)
    reprint = method(lambda: delivery.reprint)
    price_sheet = method(lambda: use_cases.price_sheet)
    dispute_report = method(lambda: use_cases.dispute_report)
    ledger = method(lambda: ledger.ledger)
    write_ledger = method(lambda: ledger.write_ledger)
