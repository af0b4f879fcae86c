"""The reader of each kind of import."""

from collections.abc import Callable, Sequence
from importlib import resources
from typing import Any

from pendulum import Date

from waermekonto.application.ports.readers import Options, Parsed, Source, Take, Upload
from waermekonto.infrastructure.readers import rows, takeover
from waermekonto.infrastructure.readers.reader import TableReader
from waermekonto.infrastructure.readers.supplier import read_networks, read_suppliers
from waermekonto.infrastructure.readers.tariffs import read_tariffs

TOML_FILES: dict[str, Callable[[Sequence[Source], Date], Parsed[Any]]] = {
    "tariff": read_tariffs,
    "supplier": read_suppliers,
    "network": read_networks,
}
TABLES: dict[str, TableReader[Any]] = {
    "index": rows.INDEX,
    "contracts": rows.CONTRACTS,
    "readings": rows.READINGS,
    "meters": rows.METERS,
    "payments": rows.PAYMENTS,
    "charges": rows.CHARGES,
    "conditions": rows.CONDITIONS,
    "plans": rows.PLANS,
    "open-items": takeover.OPEN_ITEMS,
    "consumption": takeover.CONSUMPTION,
    "mandate-use": takeover.MANDATE_USE,
    "vat": rows.VAT,
    "weather": rows.WEATHER,
}
COMPARED: dict[str, TableReader[Any]] = {
    "totals": takeover.TOTALS,
    "old-bills": takeover.OLD_BILLS,
    "old-lines": takeover.OLD_LINES,
}
"""The tables that a takeover and a parallel run compare with. None of them is imported."""
PACKAGED: dict[str, tuple[TableReader[Any], str]] = {"statutory": (rows.INDEX, "statutory/index.csv")}
"""Each with its file among the packaged examples."""


def read_files(kind: str, files: Sequence[Source], options: Options, take: Take | None = None) -> Parsed[Any]:
    """Read files with the reader of their kind."""
    if kind in TOML_FILES:
        return TOML_FILES[kind](files, options.on)
    if kind in PACKAGED:
        reader, path = PACKAGED[kind]
        content = (resources.files("waermekonto.examples") / path).read_bytes()
        return reader.read_files([Upload(path, content)], options)
    return (TABLES | COMPARED)[kind].read_files(files, options, take)
