"""The result of an export for a tax audit."""

from datetime import date

from attrs import field, frozen

from waermekonto.domain.kernel.messages import Worded, all_worded


@frozen(kw_only=True)
class ExportedFile:
    """A file in an audit export."""

    name: str
    rows: int | None
    """Without the heading. None for a file that is no table."""
    sha256: str


@frozen(kw_only=True)
class AuditExport:
    """The zip file that was written for a tax audit."""

    file: str
    first_day: date
    last_day: date
    seal: str
    """That of the state of the store which it shows."""
    files: tuple[ExportedFile, ...]
    """All but the archived documents, which a table lists."""
    warnings: tuple[Worded, ...] = field(default=(), converter=all_worded)
