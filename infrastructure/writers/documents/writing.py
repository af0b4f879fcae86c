"""The names of `application.documents` that the queue and the server import from here."""

from functools import partial

from waermekonto.application.documents import tasks
from waermekonto.application.documents.formats import Format, file_name
from waermekonto.application.documents.tasks import Outcome
from waermekonto.infrastructure.writers.adapter import FileWriters

__all__ = ["Format", "Outcome", "archive_documents", "file_name"]

archive_documents = partial(tasks.archive_documents, writers=FileWriters())
