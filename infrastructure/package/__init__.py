"""Billing for German district heating.

The names in `__all__` are the public API. Everything in the subpackages is private and may change.
"""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from waermekonto.application.results import ImportResult, IndexValue, Invoice, PriceList, RunResult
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

__all__ = [
    "Fault",
    "ImportResult",
    "IndexValue",
    "InputError",
    "Invoice",
    "NotFoundError",
    "PriceList",
    "RefusedError",
    "RunResult",
    "StoreError",
    "UsageError",
    "Waermekonto",
    "WaermekontoError",
    "as_json",
]

_HOMES = ("domain.errors", "application.results", "infrastructure.as_json", "infrastructure.api")


def __getattr__(name: str) -> object:
    # Loaded on first use, so that `waermekonto --help` does not wait for the engine.
    if name in __all__:
        for home in _HOMES:
            if hasattr(module := import_module(f"{__name__}.{home}"), name):
                return getattr(module, name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
