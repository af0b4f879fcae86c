"""The use case that gives an empty workbook to fill in."""

from attrs import frozen

from waermekonto.application import arguments
from waermekonto.application.context import Context
from waermekonto.application.imports.kinds import TABLE_KINDS
from waermekonto.application.ports.readers import Options
from waermekonto.application.tariffs.sizes import declared_sizes
from waermekonto.application.use_case import use_case


@frozen
class ImportTemplate:
    """A request for the template of one kind of table."""

    kind: str


@use_case(ImportTemplate)
def import_template(context: Context, request: ImportTemplate) -> bytes:
    """Return an xlsx workbook with the German headers of a kind of table, and a sample row that is never recorded."""
    kind = arguments.one_of(request.kind, TABLE_KINDS, "kind")
    today = context.today()
    return context.readers.template(kind, Options(today, today, sizes=declared_sizes(context.store, kind)))
