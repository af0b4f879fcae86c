"""A file that was issued. Its bytes are kept beside the events, and its hash in them."""

from hashlib import sha256

from attrs import frozen
from pendulum import Date

from waermekonto.domain.kernel.streams import CommandStamp, Event, Stream

DOCUMENT_ENDINGS = {"pdf": ".pdf", "zugferd": "-zugferd.pdf", "xrechnung": "-xrechnung.xml"}
"""What follows the number in the name of an invoice's document, by format."""


@frozen(kw_only=True)
class FileArchived(Event):
    """A file was put into the archive."""

    TOPIC = "archive.file-archived"
    sha256: str
    size: int

    def apply(self, entry: "ArchivedFile") -> None:
        entry.sha256 = self.sha256
        entry.archived_on = self.on


@frozen(kw_only=True)
class FileErased(Event):
    """A file was deleted with a contract's personal data or, if it holds other people too, rid of them."""

    TOPIC = "archive.file-erased"
    contract: str
    sha256: str | None
    """That of what is left, if anything is."""

    def apply(self, entry: "ArchivedFile") -> None:
        entry.sha256 = self.sha256
        entry.erased_for.append(self.contract)


class ArchivedFile(Stream):
    """The stream of one file, named like it. Only one writer can record its first event, and so archive that name."""

    KIND = "file"

    def __init__(self) -> None:
        self.sha256: str | None = None
        self.archived_on: Date | None = None
        self.erased_for: list[str] = []

    @property
    def is_deleted(self) -> bool:
        """Whether an erasure has left nothing of it."""
        return bool(self.erased_for) and self.sha256 is None

    def keep(self, content: bytes, stamp: CommandStamp) -> None:
        """Record the file's hash and size."""
        self._record(FileArchived, stamp, sha256=sha256(content).hexdigest(), size=len(content))

    def erase(self, contract: str, rest: bytes | None, stamp: CommandStamp) -> None:
        """Record what is left of the file without a contract's personal data."""
        self._record(FileErased, stamp, contract=contract, sha256=None if rest is None else sha256(rest).hexdigest())

    def is_of(self, content: bytes | None) -> bool:
        """Return whether these are the bytes that were archived, or that an erasure has left."""
        if self.is_deleted:
            return content is None
        return content is not None and sha256(content).hexdigest() == self.sha256
