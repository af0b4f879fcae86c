"""The use cases that make documents."""

from collections.abc import Callable, Sequence
from functools import partial

from attrs import field, frozen

from waermekonto.application import arguments
from waermekonto.application.arguments import Day, FileName
from waermekonto.application.billing.invoices import find_invoice, numbers_issued
from waermekonto.application.billing.numbering import number_range
from waermekonto.application.context import Context, Progress
from waermekonto.application.documents.archive import archive, archived
from waermekonto.application.documents.dispute_report import dispute_letter
from waermekonto.application.documents.document_context import DocumentContext
from waermekonto.application.documents.formats import FORMATS, Format, file_name
from waermekonto.application.documents.missing_facts import MissingFacts
from waermekonto.application.documents.price_sheet import price_sheet_letter
from waermekonto.application.documents.rendering import letter_pdf, new_document
from waermekonto.application.documents.tasks import Outcome as Outcome
from waermekonto.application.documents.tasks import archive_documents as archive_documents
from waermekonto.application.documents.tasks import write_invoice_files, write_monthly_files
from waermekonto.application.results import Document, DocumentRun, Failure
from waermekonto.application.storage.lookups import By
from waermekonto.application.storage.store import Store, batches
from waermekonto.application.use_case import use_case
from waermekonto.domain.archive import ArchivedFile
from waermekonto.domain.contracts.contract import Contract
from waermekonto.domain.erasure.record import Erasure
from waermekonto.domain.kernel.days import Period
from waermekonto.domain.kernel.errors import UsageError
from waermekonto.domain.kernel.messages import Message

_DOCUMENTS_IN_A_TASK = 40


def checked_format(format: Format, *, draft: bool) -> Format:
    """Return a requested format, if documents come in it."""
    if draft and format != "pdf":
        raise UsageError(Message("documents.draft-only-as-pdf"))
    return arguments.one_of(format, FORMATS, "format")


def chosen_invoices(
    store: Store, numbers: Sequence[str] | None, issued_on: Day | None, format: Format
) -> Sequence[str]:
    """Return the named invoices, those of one day, or all that have no document in this format yet."""
    named = arguments.names(numbers)
    if named is not None and issued_on is not None:
        raise UsageError(Message("documents.invoices-or-day"))
    if named is not None:
        return named
    if issued_on is not None:
        day = arguments.day(issued_on, "issued_on")
        return numbers_issued(store, Period.inclusive(day, day))
    done = set(store.names(ArchivedFile))
    taken = number_range(store)
    wanted = [
        number for number in map(taken.series.number, range(1, taken.last + 1)) if file_name(number, format) not in done
    ]
    if erased := set(store.names(Erasure)):
        holders = store.find(By.INVOICE, wanted)
        return [number for number in wanted if erased.isdisjoint(holders[number])]
    return wanted


@frozen(kw_only=True)
class GetDocument:
    """A request for one invoice's document."""

    number: str = field(kw_only=False)
    format: Format = "pdf"
    draft: bool = False
    on: Day | None = None


@use_case(GetDocument)
def document(context: Context, request: GetDocument) -> Document:
    """Return an invoice's document. A final one is archived, and the same bytes come back ever after."""
    store = context.store
    number = arguments.name(request.number, "number")
    format = checked_format(request.format, draft=request.draft)
    stamp = context.stamp(request.on)
    # The archive does not know of days, so this refuses an invoice that was issued after the day asked on.
    find_invoice(store, number, stamp.on)
    name = file_name(number, format)
    kept = None if request.draft else archived(store, [name]).get(name)
    if kept is not None:
        return Document(name=name, content=kept, warnings=())
    new = new_document(context.writers, DocumentContext(store, stamp.on), number, format, draft=request.draft)
    if request.draft:
        return new.document
    return Document(name=name, content=archive(store, [new], stamp)[name], warnings=new.document.warnings)


@frozen(kw_only=True)
class WriteDocuments:
    """A request to write invoices' documents into a folder."""

    folder: FileName = field(kw_only=False)
    numbers: Sequence[str] | None = field(default=None, kw_only=False)
    issued_on: Day | None = None
    format: Format = "pdf"
    draft: bool = False
    workers: int | None = None
    progress: Progress | None = None
    on: Day | None = None


@use_case(WriteDocuments)
def write_documents(context: Context, request: WriteDocuments) -> DocumentRun:
    """Write the documents of some invoices, of those of one day, or of all that have none in this format yet."""
    format = checked_format(request.format, draft=request.draft)
    numbers = chosen_invoices(context.store, request.numbers, request.issued_on, format)
    task = partial(
        write_invoice_files,
        writers=context.writers,
        folder=context.writers.make_folder(request.folder),
        format=format,
        draft=request.draft,
        stamp=context.stamp(request.on),
    )
    return _run(context, request, task, numbers)


@frozen(kw_only=True)
class WriteMonthlyInformation:
    """A request to write contracts' monthly information into a folder."""

    folder: FileName = field(kw_only=False)
    contracts: Sequence[str] | None = field(default=None, kw_only=False)
    month: str
    draft: bool = False
    workers: int | None = None
    progress: Progress | None = None
    on: Day | None = None


@use_case(WriteMonthlyInformation)
def write_monthly_information(context: Context, request: WriteMonthlyInformation) -> DocumentRun:
    """Write the consumption information of § 4 FFVAV for a month such as "2025-01"."""
    month = arguments.month(request.month)
    names = arguments.names(request.contracts)
    task = partial(
        write_monthly_files,
        writers=context.writers,
        folder=context.writers.make_folder(request.folder),
        month=month,
        named=names is not None,
        draft=request.draft,
        stamp=context.stamp(request.on),
    )
    return _run(context, request, task, context.store.names(Contract) if names is None else names)


def _run(
    context: Context,
    request: WriteDocuments | WriteMonthlyInformation,
    task: Callable[[Store, Sequence[str]], list[Outcome]],
    subjects: Sequence[str],
) -> DocumentRun:
    """Run a task over invoices or contracts in batches, each of them once, and sum up the outcomes."""
    executor = context.executor(request.workers, request.progress)
    parts = list(batches(list(dict.fromkeys(subjects)), _DOCUMENTS_IN_A_TASK))
    outcomes = [outcome for part in executor(context.store, task, parts) for outcome in part]
    return DocumentRun(
        folder=str(request.folder),
        files=tuple(outcome.file for outcome in outcomes if outcome.file),
        failures=tuple(Failure(subject=each.subject, reason=each.problem) for each in outcomes if each.problem),
        warnings=tuple(warning for outcome in outcomes for warning in outcome.warnings),
    )


@frozen(kw_only=True)
class GetPriceSheet:
    """A request for a tariff's price sheet."""

    tariff: str = field(kw_only=False)
    day: Day
    contract: str | None = None
    draft: bool = False
    on: Day | None = None


@use_case(GetPriceSheet)
def price_sheet(context: Context, request: GetPriceSheet) -> bytes:
    """Return the prices of a day, with their calculation, as PDF."""
    tariff = arguments.name(request.tariff, "tariff")
    day = arguments.day(request.day, "day")
    contract = arguments.optional_name(request.contract, "contract")
    missing = MissingFacts()
    letter = price_sheet_letter(tariff, day, contract, DocumentContext(context.store, context.day(request.on)), missing)
    return letter_pdf(context.writers, letter, missing, draft=request.draft)


@frozen(kw_only=True)
class GetDisputeReport:
    """A request for an invoice's dispute report."""

    number: str = field(kw_only=False)
    draft: bool = False
    on: Day | None = None


@use_case(GetDisputeReport)
def dispute_report(context: Context, request: GetDisputeReport) -> bytes:
    """Return an invoice's explanation and its contract's timeline as PDF."""
    number = arguments.name(request.number, "number")
    missing = MissingFacts()
    letter = dispute_letter(number, DocumentContext(context.store, context.day(request.on)), missing)
    return letter_pdf(context.writers, letter, missing, draft=request.draft)
