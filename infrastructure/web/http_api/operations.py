"""The routes for settings, the takeover, personal data and the queue."""

from waermekonto.application.billing.numbering import invoice_numbers
from waermekonto.application.billing.settings import settings
from waermekonto.application.contracts.redating import redate
from waermekonto.application.operations.queueing import queue_corrections, queue_documents, queue_settlement
from waermekonto.application.personal_data.answering import personal_data
from waermekonto.application.personal_data.erasing import erase
from waermekonto.application.personal_data.listing import erasable
from waermekonto.application.takeover.parallel_run import parallel_run
from waermekonto.application.takeover.taking_over import takeover, takeovers
from waermekonto.infrastructure.web.http_api.declaring import command, query
from waermekonto.infrastructure.web.http_api.parameters import HIDDEN

_NO_CHANGE = dict.fromkeys(["prefix", "width", "first"], HIDDEN)

HANDLERS = [
    query(
        "/settings",
        settings,
        name="get_settings",
        summary="Show all settings.",
        key="settings",
        fields={"changes": HIDDEN},
    ),
    command("/settings", settings, key="settings", role="admin"),
    query(
        "/invoice-numbers",
        invoice_numbers,
        name="get_invoice_numbers",
        summary="Show how invoice numbers are made.",
        fields=_NO_CHANGE,
    ),
    command("/invoice-numbers", invoice_numbers, role="admin"),
    command("/redatings", redate, long=True),
    query("/takeovers", takeovers, key="takeovers"),
    command("/takeovers", takeover, long=True),
    command("/parallel-runs", parallel_run, role="reader", long=True),
    command("/personal-data", personal_data, files="folder", long=True),
    query("/erasable", erasable, key="contracts", long=True),
    command("/erasures", erase, role="admin", long=True),
    command("/queue/settlements", queue_settlement, key="queued", long=True),
    command("/queue/corrections", queue_corrections, key="queued", long=True),
    command("/queue/documents", queue_documents, key="queued", long=True),
]
