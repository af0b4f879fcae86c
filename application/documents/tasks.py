"""Making a batch of documents. Each task is given a store, so it can run in a worker process."""

from collections.abc import Callable, Sequence

from attrs import converters, field, frozen
from eventsourcing.persistence import PersistenceError

from waermekonto.application.documents.archive import NewDocument, archive, archived
from waermekonto.application.documents.document_context import DocumentContext
from waermekonto.application.documents.formats import Format, file_name, monthly_file_name
from waermekonto.application.documents.missing_facts import MissingFacts
from waermekonto.application.documents.monthly_information import monthly_letter
from waermekonto.application.documents.rendering import letter_pdf, new_document
from waermekonto.application.ports.writers import Writers
from waermekonto.application.storage.store import Store
from waermekonto.domain.contracts.contract import Contract
from waermekonto.domain.contracts.customer import Customer
from waermekonto.domain.kernel.days import Period
from waermekonto.domain.kernel.errors import RefusedError, WaermekontoError
from waermekonto.domain.kernel.messages import Message, Worded, all_worded, worded
from waermekonto.domain.kernel.streams import CommandStamp


@frozen
class Outcome:
    """What became of one document: its file, or why there is none."""

    subject: str
    """An invoice number, or a contract."""
    file: str | None = None
    problem: Worded | None = field(default=None, converter=converters.optional(worded))
    warnings: tuple[Worded, ...] = field(default=(), converter=all_worded)


def write_invoice_files(
    store: Store,
    numbers: Sequence[str],
    *,
    writers: Writers,
    folder: str,
    format: Format,
    draft: bool,
    stamp: CommandStamp,
) -> list[Outcome]:
    """Write the documents of some invoices into a folder, and archive the final ones that are new.

    Files are written before they are archived, so that an interrupted run leaves none archived but unwritten.
    """
    document_context = DocumentContext(store, stamp.on)
    new: dict[str, NewDocument] = {}

    def write(number: str) -> Outcome:
        name = file_name(number, format, draft=draft)
        kept = None if draft else archived(store, [name]).get(name)
        if kept is not None:
            writers.write_file(folder, name, kept)
            return Outcome(number, name)
        made = new_document(writers, document_context, number, format, draft=draft)
        writers.write_file(folder, name, made.document.content)
        if not draft:
            new[name] = made
        return Outcome(number, name, warnings=made.document.warnings)

    outcomes = [_outcome(write, number) for number in numbers]
    for name, content in archive(store, list(new.values()), stamp).items():
        # Another writer archived this document first, and the folder must hold what the archive does.
        if content != new[name].document.content:
            writers.write_file(folder, name, content)
    return outcomes


def archive_documents(
    store: Store, numbers: Sequence[str], *, writers: Writers, format: Format, stamp: CommandStamp
) -> list[Outcome]:
    """Archive the documents of some invoices, and write no files."""
    document_context = DocumentContext(store, stamp.on)
    new: dict[str, NewDocument] = {}

    def make(number: str) -> Outcome:
        name = file_name(number, format)
        if archived(store, [name]):
            return Outcome(number, name)
        new[name] = new_document(writers, document_context, number, format, draft=False)
        return Outcome(number, name, warnings=new[name].document.warnings)

    outcomes = [_outcome(make, number) for number in numbers]
    archive(store, list(new.values()), stamp)
    return outcomes


def write_monthly_files(
    store: Store,
    names: Sequence[str],
    *,
    writers: Writers,
    folder: str,
    month: Period,
    named: bool,
    draft: bool,
    stamp: CommandStamp,
) -> list[Outcome]:
    """Write the monthly information of some contracts into a folder.

    A contract without supply in the month is a failure if the user has `named` it, and otherwise passed over.
    """
    document_context = DocumentContext(store, stamp.on)
    contracts = store.load_all(Contract, names)
    customers = store.load_all(Customer, names)

    def write(name: str) -> Outcome:
        if not contracts[name].version:
            raise RefusedError(store.unknown(Contract, name))
        missing = MissingFacts()
        letter = monthly_letter(contracts[name], customers[name], month, document_context, missing)
        file = monthly_file_name(name, month, draft=draft)
        writers.write_file(folder, file, letter_pdf(writers, letter, missing, draft=draft))
        return Outcome(name, file)

    def is_supplied(contract: Contract) -> bool:
        return contract.is_known_by(stamp.on) and month.overlap(contract.supply_known_by(stamp.on).period) is not None

    chosen = [name for name in names if named or is_supplied(contracts[name])]
    return [_outcome(write, name) for name in chosen]


def _outcome(make: Callable[[str], Outcome], subject: str) -> Outcome:
    """Turn a document's failure into its outcome, so that it does not stop the rest.

    A failure of the store is raised, because it is not the document's and may pass.
    """
    try:
        return make(subject)
    except PersistenceError:
        raise
    except Exception as error:
        return Outcome(subject, problem=problem_of(error))


def problem_of(error: Exception) -> Message:
    """Return why a document has failed."""
    if isinstance(error, WaermekontoError):
        return error.message
    return Message("documents.failed-unexpectedly", kind=type(error).__name__, cause=error)
