"""The results of sending what is due."""

from datetime import date
from typing import Literal

from attrs import field, frozen

from waermekonto.application.results.documents import Failure
from waermekonto.domain.kernel.messages import Worded, all_worded


@frozen(kw_only=True)
class OutgoingLetter:
    """A letter with its way, format and day of sending."""

    subject: str
    """An invoice's number, or another letter's file."""
    contract: str
    way: Literal["post", "email"]
    format: Literal["pdf", "zugferd", "xrechnung"]
    day: date


@frozen(kw_only=True)
class SendResult:
    """What was sent, or in a dry run would be, and what needs a clerk."""

    sent: tuple[OutgoingLetter, ...]
    failures: tuple[Failure, ...]
    """The letters that were not sent. The next run tries them again."""
    in_doubt: tuple[Failure, ...]
    """The e-mails and print runs that were begun and not finished. No run repeats them by itself."""
    print_run: str | None
    files: tuple[str, ...]
    since: date
    """Letters that are dated before this day are left alone."""
    warnings: tuple[Worded, ...] = field(converter=all_worded)
