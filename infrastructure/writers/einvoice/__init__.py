"""Writing e-invoices: ZUGFeRD and XRechnung, both in the CII syntax."""

from waermekonto.infrastructure.writers.einvoice.cii import invoice_xml
from waermekonto.infrastructure.writers.einvoice.requirements import missing_for
from waermekonto.infrastructure.writers.einvoice.zugferd import as_zugferd

__all__ = ["as_zugferd", "invoice_xml", "missing_for"]
