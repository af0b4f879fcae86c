"""The modules of this package that have pages."""

from waermekonto.infrastructure.web.console.customers import (
    billing,
    changing,
    charging,
    listed,
    metering,
    moving,
    opening,
    reading_list,
    redating,
    simulating,
    withdrawing,
)

MODULES = (
    listed,
    opening,
    changing,
    metering,
    reading_list,
    moving,
    charging,
    billing,
    simulating,
    withdrawing,
    redating,
)
