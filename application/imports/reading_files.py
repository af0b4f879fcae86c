"""Reading files for an import."""

from collections.abc import Sequence
from typing import Any

from waermekonto.application.context import Context
from waermekonto.application.imports.leading_zeros import with_known_contracts
from waermekonto.application.imports.offered import Offer, OfferedRows
from waermekonto.application.ports.readers import Options, Source


def offer_in(context: Context, kind: str, files: Sequence[Source], options: Options) -> Offer[Any]:
    """Read files of one kind. The rows name their contracts as the store does."""
    rows = OfferedRows[Any](context.store)
    parsed = context.readers.files(kind, files, options, rows.append)
    rows.extend(parsed.rows)
    return with_known_contracts(context.store, Offer(rows, parsed))
