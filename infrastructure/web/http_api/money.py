"""The routes for advances, payments, debits, refunds and arrears."""

from typing import Literal

from waermekonto.application.arrears import claim_decisions, instalments
from waermekonto.application.arrears.limitation import barred_claims
from waermekonto.application.arrears.reminding import remind
from waermekonto.application.banking.assigning import assign, unassign
from waermekonto.application.banking.batch_changes import reinstate_batch
from waermekonto.application.banking.waiting import unmatched
from waermekonto.application.documents.plan_documents import plan_document
from waermekonto.application.projections.open_items import ORDERS, open_items
from waermekonto.application.receivables.adjusting import adjust_advances
from waermekonto.application.receivables.batches import list_batches
from waermekonto.application.receivables.debits import collect_debits, debit_file
from waermekonto.application.receivables.planning import plan_advances
from waermekonto.application.receivables.refunds import pay_refunds, refund_file
from waermekonto.application.receivables.statement import statement
from waermekonto.infrastructure.web.http_api.declaring import command, download, query
from waermekonto.infrastructure.web.http_api.parameters import Exposed

HANDLERS = [
    command("/plans", plan_advances, long=True),
    command("/plan-adjustments", adjust_advances, files="folder", long=True),
    # A final one is archived, which a reader may not do.
    download("/plan-document", plan_document, "abschlagsplan.pdf", role="clerk"),
    query("/statement", statement),
    query(
        "/open-items",
        open_items,
        fields={"sort": Exposed(type=Literal[ORDERS]), "limit": Exposed(type=int, default=100)},
    ),
    query("/unmatched", unmatched, key="unmatched"),
    command("/assignments", assign),
    command("/unassignments", unassign),
    command("/debits", collect_debits, long=True),
    command("/refunds", pay_refunds, long=True),
    # The files for the bank hold customers' accounts.
    download("/debit-file", debit_file, "lastschriften-{batch}.xml", role="clerk"),
    download("/refund-file", refund_file, "erstattungen-{batch}.xml", role="clerk"),
    query("/batches", list_batches, name="batches"),
    command("/batch-reinstatements", reinstate_batch),
    command("/reminders", remind, files="folder", long=True),
    command("/holds", claim_decisions.hold),
    command("/holds/end", claim_decisions.end_hold),
    command("/waivers", claim_decisions.waive),
    command("/return-fees", claim_decisions.pass_on_fee),
    command("/write-offs", claim_decisions.write_off),
    query("/instalment-agreements", instalments.instalment_agreements, key="agreements"),
    command("/instalment-agreements", instalments.agree_instalments),
    command("/instalment-agreements/end", instalments.end_instalments),
    query("/barred-claims", barred_claims, key="claims", long=True),
    command("/limitation-postponements", claim_decisions.postpone_limitation),
]
