"""The names of `document_context` and `missing_facts` that the direct debits import from here."""

from waermekonto.application.documents.document_context import DocumentContext, working_day_from
from waermekonto.application.documents.missing_facts import MissingFacts

__all__ = ["DocumentContext", "MissingFacts", "working_day_from"]
