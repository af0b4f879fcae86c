"""The results of erasing personal data, and of handing them out."""

from datetime import date

from attrs import field, frozen

from waermekonto.domain.kernel.messages import Worded, all_worded


@frozen(kw_only=True)
class ErasableContract:
    """A contract whose term of retention is over."""

    contract: str
    kept_until: date | None
    """None for a withdrawn contract that never reached the books."""
    obstacles: tuple[Worded, ...] = field(converter=all_worded)
    """What is still open. Without any, it can be erased."""


@frozen(kw_only=True)
class ErasureResult:
    """What an erasure has changed, or would change."""

    contract: str
    day: date
    dry_run: bool
    events: int
    files: tuple[str, ...]
    """The archived files that are deleted or, if they hold other people too, redacted."""
    warnings: tuple[Worded, ...] = field(converter=all_worded)


@frozen(kw_only=True)
class PersonalDataFiles:
    """The files that answer a request under Art. 15 GDPR."""

    folder: str
    files: tuple[str, ...]
    warnings: tuple[Worded, ...] = field(converter=all_worded)
