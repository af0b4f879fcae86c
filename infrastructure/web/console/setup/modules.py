"""The modules of this package that have pages."""

from waermekonto.infrastructure.web.console.setup import (
    audit,
    bookkeeping,
    network,
    new_tariff,
    overview,
    parallel_run,
    personal_data,
    series,
    settings,
    statutory,
    supplier,
    takeover,
    users,
)

MODULES = (
    *(overview, supplier, bookkeeping, statutory, network, takeover, parallel_run),
    *(new_tariff, series),
    *(settings, users, personal_data, audit),
)
