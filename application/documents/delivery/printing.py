"""The files of a print run."""

from collections.abc import Iterable, Sequence

from pendulum import Date

from waermekonto.application.documents.archive import archived
from waermekonto.application.documents.document_context import DocumentContext
from waermekonto.application.documents.formats import file_name, monthly_letter_of
from waermekonto.application.documents.missing_facts import MissingFacts
from waermekonto.application.documents.monthly_information import monthly_letter
from waermekonto.application.documents.rendering import letter_pdf
from waermekonto.application.ports.writers import Writers
from waermekonto.application.storage.store import Store, until_saved
from waermekonto.domain.contracts.contract import Contract
from waermekonto.domain.contracts.customer import Customer
from waermekonto.domain.kernel.streams import CommandStamp
from waermekonto.domain.receivables.outbox import Outbox
from waermekonto.domain.supply.collection import Dispatch

LETTERS_IN_A_FILE = 500
"""A file is put together in memory, where a bill takes about 0.35 MB."""


class PrintFiles:
    """Collects letters, and writes a numbered file whenever one is full."""

    def __init__(self, writers: Writers, folder: str, print_run: str, stamp: CommandStamp) -> None:
        self._writers = writers
        self._folder = folder
        self._print_run = print_run
        self._stamp = stamp
        self._waiting: list[bytes] = []
        self.names: list[str] = []

    def add(self, letters: Iterable[bytes]) -> None:
        """Take some letters, in the order in which they are to be printed."""
        for letter in letters:
            self._waiting.append(letter)
            if len(self._waiting) == LETTERS_IN_A_FILE:
                self._write()

    def complete(self, store: Store) -> None:
        """Write the last file, and record that none is missing."""

        def record() -> None:
            outbox = store.load(Outbox, Outbox.NAME)
            outbox.complete(self._print_run, self._stamp)
            store.commit([outbox])

        if self._waiting:
            self._write()
        if self.names:
            until_saved(record)

    def _write(self) -> None:
        title = f"{self._print_run}-{len(self.names) + 1:03}"
        content = self._writers.print_file(self._waiting, title, self._stamp.on)
        self.names.append(file_name(title, "pdf"))
        self._writers.write_file(self._folder, self.names[-1], content)
        self._waiting = []


def printed_letters(store: Store, names: Sequence[str], *, writers: Writers, print_run: str) -> list[bytes]:
    """Return the letters of some contracts that a print run holds. Monthly information is made afresh."""
    contexts: dict[Date, DocumentContext] = {}

    def content(contract: Contract, dispatch: Dispatch) -> bytes:
        if monthly := monthly_letter_of(dispatch.subject):
            day = dispatch.known_on
            contexts[day] = contexts.get(day) or DocumentContext(store, day)
            missing = MissingFacts()
            letter = monthly_letter(contract, store.load(Customer, contract.name), monthly[1], contexts[day], missing)
            return letter_pdf(writers, letter, missing, draft=False)
        file = file_name(dispatch.subject, "pdf") if dispatch.subject in contract.invoices else dispatch.subject
        return archived(store, [file])[file]

    return [
        content(contract, dispatch)
        for contract in store.load_all(Contract, names).values()
        for dispatch in contract.dispatches.current().values()
        if dispatch.print_run == print_run
    ]
