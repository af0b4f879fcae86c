"""The record of an erasure: which events and files it has changed. It holds no erased value."""

from attrs import frozen

from waermekonto.domain.kernel.streams import CommandStamp, Event, Stream


@frozen(kw_only=True)
class Redaction:
    """An event whose personal texts were replaced, with the SHA-256 of its bytes before and after."""

    stream: str
    version: int
    before: str
    after: str


@frozen(kw_only=True)
class PersonErased(Event):
    """The personal data of the contract with the stream's name were erased."""

    TOPIC = "erasure.person-erased"
    redactions: tuple[Redaction, ...]
    files: tuple[str, ...]

    def apply(self, erasure: "Erasure") -> None:
        erasure.record = self


class Erasure(Stream):
    """The erasure of the contract with the same name. It has one event."""

    KIND = "erasure"

    def __init__(self) -> None:
        self.record: PersonErased | None = None

    def note(self, redactions: tuple[Redaction, ...], files: tuple[str, ...], stamp: CommandStamp) -> None:
        """Record what the erasure changes."""
        self._record(PersonErased, stamp, redactions=redactions, files=files)
