"""The modules that hold this package's pages."""

from waermekonto.infrastructure.web.console.payments import (
    bank_runs,
    batches,
    claims,
    decisions,
    instalments,
    offsets,
    reminders,
    transactions,
    waiting,
)

MODULES = [bank_runs, batches, claims, decisions, instalments, offsets, reminders, transactions, waiting]
