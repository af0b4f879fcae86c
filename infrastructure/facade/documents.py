"""The API for documents and exports. Their libraries are loaded on first use."""

from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Literal

from waermekonto.application import arguments
from waermekonto.application.arguments import Day, FileName, name, optional_name
from waermekonto.application.billing.invoices import invoices_issued, numbers_issued
from waermekonto.application.context import Progress
from waermekonto.application.documents import sheets
from waermekonto.application.documents.blocks import Letter
from waermekonto.application.documents.sources import DocumentContext, MissingFacts
from waermekonto.application.results import Document, DocumentRun, Failure
from waermekonto.application.storage.store import Store, batches
from waermekonto.application.use_case import guarded
from waermekonto.domain.archive import ArchivedFile
from waermekonto.domain.billing.numbers import NumberRange, invoice_number
from waermekonto.domain.contracts.contract import Contract
from waermekonto.domain.kernel.days import Period
from waermekonto.domain.kernel.errors import RefusedError, UsageError
from waermekonto.infrastructure.facade.session import Session

if TYPE_CHECKING:
    from waermekonto.infrastructure.writers.documents.writing import Outcome

Format = Literal["pdf", "zugferd", "xrechnung"]
_DOCUMENTS_IN_A_TASK = 40


def checked_format(format: Format, *, draft: bool) -> Format:
    if draft and format != "pdf":
        raise UsageError("A machine would book a draft like any invoice, so drafts come only as pdf.")
    return arguments.one_of(format, ("pdf", "zugferd", "xrechnung"), "format")


def chosen_invoices(
    store: Store, numbers: Sequence[str] | None, issued_on: Day | None, format: Format
) -> Sequence[str]:
    """Return the named invoices, those of one day, or all that have no document in this format yet."""
    from waermekonto.infrastructure.writers.documents.writing import file_name

    named = arguments.names(numbers)
    if named is not None and issued_on is not None:
        raise UsageError("Name either invoices or the day on which they were issued.")
    if named is not None:
        return named
    if issued_on is not None:
        day = arguments.day(issued_on, "issued_on")
        return numbers_issued(store, Period.inclusive(day, day))
    done, last = set(store.names(ArchivedFile)), store.load(NumberRange, NumberRange.NAME).last
    return [number for number in map(invoice_number, range(1, last + 1)) if file_name(number, format) not in done]


class Documents(Session):
    @guarded
    def document(self, number: str, *, format: Format = "pdf", draft: bool = False, on: Day | None = None) -> Document:
        """Return an invoice's document. A final one is archived, and the same bytes come back ever after."""
        from waermekonto.infrastructure.writers.documents.writing import document, file_name

        number, format = name(number, "number"), checked_format(format, draft=draft)
        content, warnings = document(self._store, number, format, self._act(on), draft=draft)
        return Document(name=file_name(number, format, draft=draft), content=content, warnings=tuple(warnings))

    @guarded
    def write_documents(
        self,
        folder: FileName,
        numbers: Sequence[str] | None = None,
        *,
        issued_on: Day | None = None,
        format: Format = "pdf",
        draft: bool = False,
        workers: int | None = None,
        progress: Progress | None = None,
        on: Day | None = None,
    ) -> DocumentRun:
        """Write the documents of some invoices, of those of one day, or of all that have none in this format yet."""
        from waermekonto.infrastructure.writers.documents.writing import write_documents

        format = checked_format(format, draft=draft)
        chosen = chosen_invoices(self._store, numbers, issued_on, format)
        task = partial(write_documents, folder=_made(folder), format=format, draft=draft, stamp=self._act(on))
        return self._write(task, chosen, folder, workers, progress)

    @guarded
    def write_monthly_information(
        self,
        folder: FileName,
        contracts: Sequence[str] | None = None,
        *,
        month: str,
        draft: bool = False,
        workers: int | None = None,
        progress: Progress | None = None,
        on: Day | None = None,
    ) -> DocumentRun:
        """Write the consumption information of § 4 FFVAV for a month such as "2025-01"."""
        from waermekonto.infrastructure.writers.documents.writing import write_monthly

        days, names = arguments.month(month), arguments.names(contracts)
        task = partial(
            write_monthly, folder=_made(folder), month=days, named=names is not None, draft=draft, stamp=self._act(on)
        )
        return self._write(task, self._store.names(Contract) if names is None else names, folder, workers, progress)

    @guarded
    def price_sheet(
        self, tariff: str, *, day: Day, contract: str | None = None, draft: bool = False, on: Day | None = None
    ) -> bytes:
        """Return the prices of a day, with their calculation, as PDF."""
        asked = name(tariff, "tariff"), arguments.day(day, "day"), optional_name(contract, "contract")
        return self._sheet(partial(sheets.price_sheet, *asked), on, draft=draft)

    @guarded
    def dispute_report(self, number: str, *, draft: bool = False, on: Day | None = None) -> bytes:
        """Return an invoice's explanation and its contract's timeline as PDF."""
        return self._sheet(partial(sheets.dispute_report, name(number, "number")), on, draft=draft)

    @guarded
    def ledger(
        self,
        format: Literal["datev", "csv", "xlsx", "bo4e"],
        *,
        first_day: Day,
        last_day: Day,
        part: int | None = None,
        on: Day | None = None,
    ) -> bytes:
        """Export the invoices that were issued on some days."""
        from waermekonto.infrastructure.writers.exports.ledger import ledger

        days, stamp = arguments.days(first_day, last_day), self._act(on)
        format = arguments.one_of(format, ("datev", "csv", "xlsx", "bo4e"), "format")
        return ledger(
            format,
            invoices_issued(self._store, days, stamp.on),
            days,
            DocumentContext(self._store, stamp.on),
            stamp.at,
            part,
        )

    def _sheet(self, build: Callable[[DocumentContext, MissingFacts], Letter], on: Day | None, *, draft: bool) -> bytes:
        from waermekonto.infrastructure.writers.documents.writing import letter_pdf

        missing = MissingFacts()
        return letter_pdf(build(DocumentContext(self._store, self._day(on)), missing), missing, draft=draft)

    def _write(
        self,
        task: Callable[[Store, Sequence[str]], list["Outcome"]],
        subjects: Sequence[str],
        folder: FileName,
        workers: int | None,
        progress: Progress | None,
    ) -> DocumentRun:
        parts = self._spread(workers, progress)(
            self._store, task, list(batches(list(dict.fromkeys(subjects)), _DOCUMENTS_IN_A_TASK))
        )
        outcomes = [outcome for part in parts for outcome in part]
        return DocumentRun(
            folder=str(folder),
            files=tuple(outcome.file for outcome in outcomes if outcome.file),
            failures=tuple(Failure(subject=o.subject, reason=o.problem) for o in outcomes if o.problem),
            warnings=tuple(warning for outcome in outcomes for warning in outcome.warnings),
        )


def _made(folder: FileName) -> Path:
    try:
        Path(folder).mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise RefusedError(f"The folder {folder} cannot be made: {error.strerror}. Name another one.") from None
    return Path(folder).absolute()
