"""The results of verifying a store."""

from datetime import date
from typing import Literal

from attrs import field, frozen

from waermekonto.domain.kernel.messages import Coded, Worded, all_worded, worded

ProblemKind = Literal[
    "edited",
    "removed",
    "inserted",
    "unreadable",
    "invoice",
    "numbers",
    "file",
    "lookup",
    "bookmark",
    "handover",
    "erasure",
    "seal",
    "rules",
]


@frozen(kw_only=True)
class Problem(Coded):
    """One thing that is wrong with a store or a dispute file."""

    kind: ProblemKind
    """`rules` is no damage, but a bill of a newer version of the rules. It is listed only beside damage."""
    message: Worded = field(converter=worded)
    stream: str | None = None
    version: int | None = None

    @property
    def _worded(self) -> Worded:
        return self.message


@frozen(kw_only=True)
class Verification:
    """What a check of a store or a dispute file has found."""

    ok: bool
    events: int
    invoices: int
    seal: str
    problems: tuple[Problem, ...]
    warnings: tuple[Worded, ...] = field(default=(), converter=all_worded)
    """What is no damage, but is likely a mistake, such as an entry that is dated in the future."""


@frozen(kw_only=True)
class Redating:
    """What was dated on a day in the future, and now counts from today."""

    day: date
    on: date
    streams: tuple[str, ...]
    """Their ids, such as `contract:H1`."""


@frozen(kw_only=True)
class Backup:
    """A backup that was written."""

    file: str
    events: int
    seal: str
    ok: bool
    """False if the hash chain is broken. The file is kept as evidence, but `restore` refuses it."""
