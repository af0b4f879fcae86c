"""The supplier's data as the entries of its file. Each of its forms changes some, and keeps the others."""

from base64 import b64encode
from collections.abc import Sequence

from attrs import asdict

from waermekonto.application.queries.setup import setup
from waermekonto.infrastructure.web.console.actions import Step, Subject
from waermekonto.infrastructure.web.console.fields import Field
from waermekonto.infrastructure.web.console.reports import Report, report
from waermekonto.infrastructure.web.console.setup.entries import Entries, changes, record
from waermekonto.infrastructure.web.console.setup.links import SETUP


def recorded_entries(subject: Subject) -> Entries:
    """Return the entries that are in force today."""
    supplier = subject.call(setup).supplier
    if supplier is None:
        return {}
    books = asdict(supplier.bookkeeping) if supplier.bookkeeping else {"accounts": {}}
    accounts = books.pop("accounts")
    return {
        **supplier.details,
        **{f"texts.{name}": text for name, text in supplier.texts.items()},
        **{f"datev.{name}": value for name, value in (books | accounts).items()},
        "logo": embedded(supplier.logo) if supplier.logo else None,
        "payment_days": supplier.payment_days,
        "single_bookings": supplier.single_bookings,
    }


def embedded(image: bytes) -> str:
    """Return an image as the entry that holds it."""
    return f"data:;base64,{b64encode(image).decode()}"


def change_supplier(step: Step, fields: Sequence[Field], entries: Entries) -> Report:
    """Record a version in which these entries have changed."""
    before = recorded_entries(step)
    result, warnings = record(step, "supplier", before | entries, fields)
    if not result.recorded:
        return report("Diese Angaben sind schon gespeichert.", warnings=warnings, is_empty=True, next=[SETUP])
    return report(
        f"Die Angaben {'gelten ab heute' if step.is_preview else 'sind gespeichert'}. "
        "Fertige Dokumente bleiben, wie sie sind.",
        changes(fields, before, recorded_entries(step)),
        warnings=warnings,
        next=[SETUP],
    )
