"""Which columns of a table were not understood, so that a clerk can say what they mean."""

from attrs import frozen

from waermekonto.application import arguments
from waermekonto.application.context import Context
from waermekonto.application.imports.kinds import TABLE_KINDS
from waermekonto.application.ports.readers import Options, Source, UnmatchedColumns
from waermekonto.application.tariffs.sizes import declared_sizes
from waermekonto.application.use_case import use_case


@frozen
class MatchColumns:
    """A request to compare a file's headers with the columns of a kind of table."""

    kind: str
    file: Source


@use_case(MatchColumns)
def unmatched_columns(context: Context, request: MatchColumns) -> UnmatchedColumns:
    """Return the file's unknown headers, and the columns that it lacks."""
    kind = arguments.one_of(request.kind, TABLE_KINDS, "kind")
    today = context.today()
    options = Options(today, today, sizes=declared_sizes(context.store, kind))
    return context.readers.unmatched_columns(kind, request.file, options)
