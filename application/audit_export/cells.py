"""What the rows of several tables have in common."""

from collections import defaultdict
from collections.abc import Iterator
from decimal import Decimal

from waermekonto.application.ports.audit_archive import Row
from waermekonto.domain.kernel.facts import F, FactLog
from waermekonto.domain.receivables.claims import Parts

Rows = defaultdict[str, list[Row]]
"""By the name of their table."""

STANDING = "gültig"
WITHDRAWN = "zurückgezogen"


def with_status(log: FactLog[F], *, is_withdrawn: bool = False) -> Iterator[tuple[F, Row]]:
    """Yield every fact of a log with its status, the day on which it became known, and its source."""
    standing = {fact.serial for fact in log.known_by()}
    replaced = {serial for fact in log for serial in fact.replaces}
    for fact in log:
        status = "ersetzt" if fact.serial in replaced else WITHDRAWN
        if fact.serial in standing and not is_withdrawn:
            status = STANDING
        yield fact, (status, fact.known_on, str(fact.source))


def amounts(parts: Parts, sign: int = 1) -> tuple[Decimal, Decimal, Decimal]:
    """Return the principal, the costs and the interest."""
    return sign * parts.principal, sign * parts.costs, sign * parts.interest


def yes_or_no(value: bool) -> str:
    """Return a truth value in German."""
    return "ja" if value else "nein"
