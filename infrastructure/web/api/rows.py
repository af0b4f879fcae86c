"""The check that a program's rows spell their numbers in one way."""

import re
from collections.abc import Mapping, Sequence

from waermekonto.domain.errors import Fault, InputError
from waermekonto.infrastructure.api.billing import _TABLES
from waermekonto.infrastructure.readers.tables import _by_header, folded

_PLAIN = re.compile(r"(-?[0-9]+(\.[0-9]+)?)?")


def require_plain_numbers(kind: str, rows: Sequence[Mapping[str, object]], source: str) -> None:
    """The table reader would let one row's "3,5" turn another's "1.200" into 1200."""
    columns = _by_header(_TABLES[kind][0].columns, {})
    numeric = {key for key in set().union(*rows) if (column := columns.get(folded(key))) and column.numeric}
    faults = [
        Fault(source, line, f"{key}: {value[:50]!r} is not a plain number. Write 1234.5, without thousands marks.")
        for line, row in enumerate(rows, start=1)
        for key, value in row.items()
        if key in numeric and isinstance(value, str) and not _PLAIN.fullmatch(value)
    ]
    if faults:
        raise InputError(faults)
