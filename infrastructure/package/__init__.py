"""Billing for German district heating.

The names in `__all__` are the public API. Everything in the subpackages is private and may change.
"""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from waermekonto.application.disputes.results import (
        Comparison,
        Explanation,
        HistoryEntry,
        PriceChanges,
        Replay,
        Simulation,
        TariffCheck,
        Verification,
        Withdrawal,
    )
    from waermekonto.application.results import (
        DebitBatch,
        Document,
        DocumentRun,
        ImportResult,
        IndexValue,
        Invoice,
        PlanResult,
        PriceList,
        PullResult,
        RunResult,
        RunSummary,
        Statement,
        Transaction,
    )
    from waermekonto.domain.errors import (
        Fault,
        InputError,
        NotFoundError,
        RefusedError,
        StoreError,
        UsageError,
        WaermekontoError,
    )
    from waermekonto.infrastructure.api import Waermekonto
    from waermekonto.infrastructure.as_json import as_json
    from waermekonto.infrastructure.dispute_file import verify_dispute_file
    from waermekonto.infrastructure.stores.backups import Backup

__all__ = [
    "Backup",
    "Comparison",
    "DebitBatch",
    "Document",
    "DocumentRun",
    "Explanation",
    "Fault",
    "HistoryEntry",
    "ImportResult",
    "IndexValue",
    "InputError",
    "Invoice",
    "NotFoundError",
    "PlanResult",
    "PriceChanges",
    "PriceList",
    "PullResult",
    "RefusedError",
    "Replay",
    "RunResult",
    "RunSummary",
    "Simulation",
    "Statement",
    "StoreError",
    "TariffCheck",
    "Transaction",
    "UsageError",
    "Verification",
    "Waermekonto",
    "WaermekontoError",
    "Withdrawal",
    "as_json",
    "verify_dispute_file",
]

_HOMES = (
    "domain.errors",
    "application.results",
    "application.disputes.results",
    "infrastructure.as_json",
    "infrastructure.dispute_file",
    "infrastructure.api",
    "infrastructure.stores.backups",
)


def __getattr__(name: str) -> object:
    # Loaded on first use, so that `waermekonto --help` does not wait for the engine.
    if name in __all__:
        for home in _HOMES:
            if hasattr(module := import_module(f"{__name__}.{home}"), name):
                return getattr(module, name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
