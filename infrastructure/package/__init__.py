"""Billing for German district heating.

The names in `__all__` are the public API. Everything in the subpackages is private and may change.
"""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from waermekonto.application.results import (
        Addressee,
        Advance,
        Awaited,
        Backup,
        Cause,
        Comparison,
        Consumption,
        CreditOffset,
        Debit,
        DebitBatch,
        Document,
        DocumentRun,
        Effect,
        Explanation,
        Failure,
        Held,
        HistoryEntry,
        ImportResult,
        IndexValue,
        Instalment,
        Invoice,
        Line,
        MeterValue,
        NewValue,
        Notice,
        Plan,
        PlanResult,
        Price,
        PriceChange,
        PriceChanges,
        PriceList,
        PrintedPrice,
        Problem,
        PullResult,
        Refund,
        RefundBatch,
        Replay,
        RunResult,
        RunSummary,
        Share,
        SimulatedPeriod,
        Simulation,
        Statement,
        StatementEntry,
        Step,
        TariffCheck,
        Transaction,
        VatTotal,
        Verification,
        Withdrawal,
    )
    from waermekonto.domain.kernel.errors import (
        Fault,
        InputError,
        NotFoundError,
        RefusedError,
        StoreError,
        UsageError,
        WaermekontoError,
    )
    from waermekonto.infrastructure.facade.konto import Waermekonto
    from waermekonto.infrastructure.persistence.dispute_file import verify_dispute_file
    from waermekonto.infrastructure.writers.as_json import as_json

__all__ = [
    "Addressee",
    "Advance",
    "Awaited",
    "Backup",
    "Cause",
    "Comparison",
    "Consumption",
    "CreditOffset",
    "Debit",
    "DebitBatch",
    "Document",
    "DocumentRun",
    "Effect",
    "Explanation",
    "Failure",
    "Fault",
    "Held",
    "HistoryEntry",
    "ImportResult",
    "IndexValue",
    "InputError",
    "Instalment",
    "Invoice",
    "Line",
    "MeterValue",
    "NewValue",
    "NotFoundError",
    "Notice",
    "Plan",
    "PlanResult",
    "Price",
    "PriceChange",
    "PriceChanges",
    "PriceList",
    "PrintedPrice",
    "Problem",
    "PullResult",
    "Refund",
    "RefundBatch",
    "RefusedError",
    "Replay",
    "RunResult",
    "RunSummary",
    "Share",
    "SimulatedPeriod",
    "Simulation",
    "Statement",
    "StatementEntry",
    "Step",
    "StoreError",
    "TariffCheck",
    "Transaction",
    "UsageError",
    "VatTotal",
    "Verification",
    "Waermekonto",
    "WaermekontoError",
    "Withdrawal",
    "as_json",
    "verify_dispute_file",
]

_HOMES = (
    "domain.kernel.errors",
    "application.results",
    "infrastructure.writers.as_json",
    "infrastructure.persistence.dispute_file",
    "infrastructure.facade.konto",
)


def __getattr__(name: str) -> object:
    # Loaded on first use, so that `waermekonto --help` does not wait for the engine.
    if name in __all__:
        for home in _HOMES:
            if hasattr(module := import_module(f"{__name__}.{home}"), name):
                return getattr(module, name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
