"""The routes for contracts, tariffs, bills and disputes, besides those that list or run."""

from litestar import Response

from waermekonto.application.audit.use_cases import seal, verify
from waermekonto.application.billing.cancelling import cancel
from waermekonto.application.billing.one_off import invoice_charges
from waermekonto.application.contracts.customers import change_customer
from waermekonto.application.contracts.moves import move_out
from waermekonto.application.disputes.use_cases import ExportContract, compare, contract_events
from waermekonto.application.documents.delivery.use_cases import reprint, send
from waermekonto.application.documents.sending import sent
from waermekonto.application.documents.use_cases import (
    dispute_report,
    price_sheet,
    write_documents,
    write_monthly_information,
)
from waermekonto.application.tariffs.changes import price_changes
from waermekonto.application.tariffs.check import check
from waermekonto.application.tariffs.standard_cases import standard_cases
from waermekonto.infrastructure.persistence.dispute_file import dispute_file
from waermekonto.infrastructure.web.http_api.answers import file_answer
from waermekonto.infrastructure.web.http_api.calls import Call, Injected, get
from waermekonto.infrastructure.web.http_api.declaring import command, download, query
from waermekonto.infrastructure.web.http_api.openapi import download_operation
from waermekonto.infrastructure.web.http_api.parameters import IN_PATH, from_url


@get(
    "/dispute-file",
    dependencies=from_url(contract_events),
    operation_class=download_operation("application/json"),
    opt={"role": "clerk"},
)
def export(call: Injected[Call], asked: Injected[ExportContract]) -> Response[bytes]:
    """Fetch a contract's dispute file, from which each of its invoices can be recomputed."""
    stream = contract_events(call.context, asked)
    return file_answer("dispute.json", dispute_file(stream.contract, stream.events))


HANDLERS = [
    command("/customer-changes", change_customer),
    command("/move-outs", move_out),
    query("/price-changes", price_changes),
    download("/price-sheet", price_sheet, "preisblatt-{day}.pdf"),
    command("/tariff-checks", check, role="reader"),
    command("/standard-cases", standard_cases, role="reader"),
    command("/charge-invoices", invoice_charges, long=True),
    command("/cancellations", cancel),
    command("/documents", write_documents, files="folder", long=True),
    command("/monthly-information", write_monthly_information, files="folder", long=True),
    command("/sendings", send, files="folder", long=True),
    command("/reprints", reprint, files="folder", long=True),
    command("/sent-letters", sent),
    query("/comparison", compare),
    download(
        "/invoices/{number:str}/dispute-report", dispute_report, "bericht-{number}.pdf", fields={"number": IN_PATH}
    ),
    export,
    query("/verification", verify, long=True),
    query("/seal", seal, key="seal"),
]
