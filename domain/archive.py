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


class ArchivedFile(Stream):
    """The stream of one file, named like it. It has one event, so two writers cannot both archive that name."""

    KIND = "file"

    def __init__(self) -> None:
        self.sha256: str | None = None
        self.archived_on: Date | None = None

    def keep(self, content: bytes, stamp: CommandStamp) -> None:
        """Record the file's hash and size."""
        self._record(FileArchived, stamp, sha256=sha256(content).hexdigest(), size=len(content))

    def is_of(self, content: bytes | None) -> bool:
        """Return whether these are the bytes that were archived."""
        return content is not None and sha256(content).hexdigest() == self.sha256
