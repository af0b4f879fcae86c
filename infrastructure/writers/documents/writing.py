"""Making an invoice's document in each format, once."""

from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import Literal
from urllib.parse import quote

from attrs import evolve, frozen
from eventsourcing.persistence import PersistenceError

from waermekonto.application.billing.invoices import find_invoice
from waermekonto.application.documents.archive import archive, archived
from waermekonto.application.documents.blocks import Letter, notice
from waermekonto.application.documents.invoice_letter import InvoiceContent, invoice_content
from waermekonto.application.documents.sheets import monthly_information
from waermekonto.application.documents.sources import DocumentContext, MissingFacts
from waermekonto.application.storage.store import Store
from waermekonto.domain.contracts.contract import Contract
from waermekonto.domain.contracts.customer import Customer
from waermekonto.domain.kernel.days import Period, month_label, month_of
from waermekonto.domain.kernel.errors import RefusedError, WaermekontoError
from waermekonto.domain.kernel.streams import CommandStamp
from waermekonto.infrastructure.writers.documents.pdf import render
from waermekonto.infrastructure.writers.output import write_file

Format = Literal["pdf", "zugferd", "xrechnung"]
_ENDINGS = {"pdf": ".pdf", "zugferd": "-zugferd.pdf", "xrechnung": "-xrechnung.xml"}


@frozen
class Outcome:
    subject: str
    """An invoice number, or a contract."""
    file: str | None = None
    problem: str | None = None
    warnings: tuple[str, ...] = ()


def file_name(number: str, format: Format, *, draft: bool = False) -> str:
    return f"{number}{'-entwurf' * draft}{_ENDINGS[format]}"


def letter_pdf(letter: Letter, missing: MissingFacts, *, draft: bool) -> bytes:
    if draft:
        lacking = [notice("Für die endgültige Fassung fehlt", missing)] if missing else []
        return render(evolve(letter, draft=True, blocks=[*letter.blocks, *lacking]))
    _require_complete(missing)
    return render(letter)


def _require_complete(missing: Sequence[str]) -> None:
    if missing:
        listed = "".join(f"\n  {fact}" for fact in missing)
        raise RefusedError(f"No final document is written, because facts are missing (--draft shows the rest):{listed}")


def _made(content: InvoiceContent, format: Format, *, draft: bool) -> bytes:
    if format == "pdf":
        return letter_pdf(content.letter, content.missing, draft=draft)
    # The XML libraries are slow to load, and most bills do not need them.
    from waermekonto.infrastructure.writers.einvoice import as_zugferd, invoice_xml, missing_for

    _require_complete([*content.missing, *missing_for(content.data, format)])
    if format == "zugferd":
        return as_zugferd(render(content.letter, xml=invoice_xml(content.data, format)))
    # What the law asks beyond the amounts is in the PDF, so that goes along.
    return invoice_xml(content.data, format, attachment=render(content.letter))


def make_document(sources: DocumentContext, number: str, format: Format, *, draft: bool) -> tuple[bytes, list[str]]:
    """Return a new document with its warnings. It is not archived yet."""
    contract, invoice = find_invoice(sources.store, number, sources.on)
    content = invoice_content(contract, sources.store.load(Customer, contract.name), invoice, sources)
    return _made(content, format, draft=draft), content.warnings


def document(store: Store, number: str, format: Format, stamp: CommandStamp, *, draft: bool) -> tuple[bytes, list[str]]:
    find_invoice(store, number, stamp.on)
    name = file_name(number, format)
    if not draft and (kept := archived(store, [name])):
        return kept[name], []
    content, warnings = make_document(DocumentContext(store, stamp.on), number, format, draft=draft)
    return content if draft else archive(store, {name: content}, stamp)[name], warnings


def write_documents(
    store: Store, numbers: Sequence[str], *, folder: Path, format: Format, draft: bool, stamp: CommandStamp
) -> list[Outcome]:
    """Files are written before they are archived, so that an interrupted run leaves none archived but unwritten."""
    sources, new = DocumentContext(store, stamp.on), dict[str, bytes]()

    def write(number: str) -> Outcome:
        name, warnings = file_name(number, format, draft=draft), list[str]()
        content = None if draft else archived(store, [name]).get(name)
        if content is None:
            content, warnings = make_document(sources, number, format, draft=draft)
            write_file(folder / name, content)
            new.update({} if draft else {name: content})
        else:
            write_file(folder / name, content)
        return Outcome(number, name, warnings=tuple(warnings))

    outcomes = list(_each(numbers, write))
    for name, content in archive(store, new, stamp).items():
        if content != new[name]:
            write_file(folder / name, content)
    return outcomes


def archive_documents(store: Store, numbers: Sequence[str], *, format: Format, stamp: CommandStamp) -> list[Outcome]:
    """Write no files. A failure of the store is raised, because it is not the document's and may pass."""
    sources, new = DocumentContext(store, stamp.on), dict[str, bytes]()

    def make(number: str) -> Outcome:
        name, warnings = file_name(number, format), list[str]()
        if not archived(store, [name]):
            new[name], warnings = make_document(sources, number, format, draft=False)
        return Outcome(number, name, warnings=tuple(warnings))

    outcomes = list(_each(numbers, make))
    archive(store, new, stamp)
    return outcomes


def write_monthly(
    store: Store, names: Sequence[str], *, folder: Path, month: Period, named: bool, draft: bool, stamp: CommandStamp
) -> list[Outcome]:
    sources, contracts, customers = (
        DocumentContext(store, stamp.on),
        store.load_all(Contract, names),
        store.load_all(Customer, names),
    )

    def write(name: str) -> Outcome:
        if not contracts[name].version:
            raise RefusedError(store.unknown(Contract, name))
        missing = MissingFacts()
        letter = monthly_information(contracts[name], customers[name], month, sources, missing)
        # A contract's number is a user's text, and must not be able to name another folder.
        file = f"verbrauch-{month_label(month_of(month.start))}-{quote(name, safe='')}{'-entwurf' * draft}.pdf"
        write_file(folder / file, letter_pdf(letter, missing, draft=draft))
        return Outcome(name, file)

    def is_supplied(contract: Contract) -> bool:
        return contract.is_known_by(stamp.on) and month.overlap(contract.supply_known_by(stamp.on).period) is not None

    return list(_each([name for name in names if named or is_supplied(contracts[name])], write))


def _each(subjects: Sequence[str], write: Callable[[str], Outcome]) -> Iterator[Outcome]:
    """One bad document does not stop the rest; a store that fails does."""
    for subject in subjects:
        try:
            yield write(subject)
        except PersistenceError:
            raise
        except WaermekontoError as error:
            yield Outcome(subject, problem=str(error))
        except Exception as error:
            yield Outcome(
                subject, problem=f"It failed unexpectedly ({type(error).__name__}: {error}). Please report this."
            )
