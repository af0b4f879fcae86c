"""The use case that gives a plan of advances its document."""

from attrs import field, frozen

from waermekonto.application import arguments
from waermekonto.application.arguments import Day
from waermekonto.application.context import Context
from waermekonto.application.documents.archive import NewDocument, archive, archived
from waermekonto.application.documents.document_context import DocumentContext
from waermekonto.application.documents.formats import plan_file_name
from waermekonto.application.documents.missing_facts import MissingFacts
from waermekonto.application.documents.plan_letter import plan_letter
from waermekonto.application.documents.rendering import letter_pdf
from waermekonto.application.ledgers.loading import Ledgers
from waermekonto.application.results import Document
from waermekonto.application.use_case import use_case
from waermekonto.domain.contracts.contract import Contract
from waermekonto.domain.receivables.plans import find_plan


@frozen(kw_only=True)
class GetPlanDocument:
    """A request for the document of a contract's plan, by default of the latest one."""

    contract: str = field(kw_only=False)
    first_due: Day | None = field(default=None, kw_only=False)
    draft: bool = False
    on: Day | None = None


@use_case(GetPlanDocument)
def plan_document(context: Context, request: GetPlanDocument) -> Document:
    """Return a plan's document, with net and VAT per due day. A final one is archived, and never changes."""
    store = context.store
    stamp = context.stamp(request.on)
    contract = store.require(Contract, arguments.name(request.contract, "contract"))
    first_due = None if request.first_due is None else arguments.day(request.first_due, "first_due")
    plan = find_plan(contract, first_due, stamp.on)
    name = plan_file_name(contract.name, plan, draft=request.draft)
    if kept := archived(store, [name]).get(name):
        return Document(name=name, content=kept, warnings=())
    ledgers = Ledgers(store, [contract], stamp.on)
    missing = MissingFacts()
    customer = ledgers.customers[contract.name]
    ledger = ledgers.of(contract, expecting=True)
    letter = plan_letter(contract, customer, plan, ledger, DocumentContext(store, stamp.on), missing)
    new = Document(name=name, content=letter_pdf(context.writers, letter, missing, draft=request.draft), warnings=())
    if request.draft:
        return new
    return Document(name=name, content=archive(store, [NewDocument(new, contract, None)], stamp)[name], warnings=())
