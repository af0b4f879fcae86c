"""The results of writing documents."""

from attrs import field, frozen

from waermekonto.domain.kernel.messages import Coded, Worded, all_worded, worded


@frozen(kw_only=True)
class Document:
    """One invoice's document, with its file name."""

    name: str
    content: bytes
    warnings: tuple[Worded, ...] = field(converter=all_worded)


@frozen(kw_only=True)
class Failure(Coded):
    """A document that could not be written, and why."""

    subject: str
    """An invoice number, or a contract."""
    reason: Worded = field(converter=worded)

    @property
    def _worded(self) -> Worded:
        return self.reason


@frozen(kw_only=True)
class DocumentRun:
    """The files that were written into a folder, and the documents that failed."""

    folder: str
    files: tuple[str, ...]
    failures: tuple[Failure, ...]
    warnings: tuple[Worded, ...] = field(converter=all_worded)
