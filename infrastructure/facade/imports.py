"""The API for recording facts and looking them up."""

import os
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any, Literal

from pendulum import Date

from waermekonto.application import arguments
from waermekonto.application.arguments import Day, FileName
from waermekonto.application.imports import entries
from waermekonto.application.imports.contracts import import_contracts
from waermekonto.application.imports.importing import Decide, run_import
from waermekonto.application.imports.payments import import_payments
from waermekonto.application.imports.readings import import_readings
from waermekonto.application.imports.shared import import_index, import_tariffs, import_vat
from waermekonto.application.imports.supplier import import_networks, import_supplier
from waermekonto.application.ports.readers import Parsed
from waermekonto.application.results import ImportResult, PullResult
from waermekonto.application.tariffs.prices import series_in_use
from waermekonto.application.use_case import guarded
from waermekonto.domain.kernel.errors import RefusedError, UsageError
from waermekonto.infrastructure.facade.session import Session
from waermekonto.infrastructure.readers import rows as tables
from waermekonto.infrastructure.readers.options import Options
from waermekonto.infrastructure.readers.reader import TableReader
from waermekonto.infrastructure.readers.supplier import read_networks, read_suppliers
from waermekonto.infrastructure.readers.tables import Rows
from waermekonto.infrastructure.readers.tariffs import read_tariffs

_YEARS_PULLED = 5
"""Of a series that no tariff uses yet."""
_TOML_FILES: dict[str, tuple[Callable[[Sequence[Path], Date], Parsed[Any]], Decide[Any]]] = {
    "tariff": (read_tariffs, import_tariffs),
    "supplier": (read_suppliers, import_supplier),
    "network": (read_networks, import_networks),
}
_TABLES: dict[str, tuple[TableReader[Any], Decide[Any]]] = {
    "index": (tables.INDEX, import_index),
    "weather": (tables.WEATHER, import_index),
    "contracts": (tables.CONTRACTS, import_contracts),
    "readings": (tables.READINGS, import_readings),
    "payments": (tables.PAYMENTS, import_payments),
    "meters": (tables.METERS, entries.import_meters),
    "charges": (tables.CHARGES, entries.import_charges),
    "conditions": (tables.CONDITIONS, entries.import_conditions),
    "plans": (tables.PLANS, entries.import_plans),
    "vat": (tables.VAT, import_vat),
}


class Imports(Session):
    @guarded
    def import_files(
        self,
        kind: str,
        *files: FileName,
        on: Day | None = None,
        replace: bool = False,
        reason: str | None = None,
        decimal: Literal["comma", "point"] | None = None,
        series: str | None = None,
        headers: Mapping[str, str] | None = None,
        fill: Mapping[str, str] | None = None,
    ) -> ImportResult:
        """Record files of one kind: `tariff`, `supplier`, `network` or a kind of table.

        `headers` maps foreign headers to columns, and `fill` gives values for columns that the files lack.
        Raises InputError with every fault, and then records nothing.
        """
        stamp, paths = self._act(on, arguments.optional_name(reason, "reason")), [Path(file) for file in files]
        if arguments.one_of(kind, [*_TOML_FILES, *_TABLES], "kind") in _TOML_FILES:
            read, decide = _TOML_FILES[kind]
            return run_import(self._store, read(paths, stamp.on), decide, stamp, replace=replace)
        reader, decide = _TABLES[kind]
        mark = decimal and arguments.one_of(decimal, ("comma", "point"), "decimal")
        parsed = reader.read_files(
            paths,
            Options(
                stamp.on, self._today(), mark, arguments.optional_name(series, "series"), headers or {}, fill or {}
            ),
        )
        return run_import(self._store, parsed, decide, stamp, replace=replace)

    @guarded
    def import_rows(
        self,
        kind: str,
        rows: Rows,
        *,
        on: Day | None = None,
        replace: bool = False,
        reason: str | None = None,
        source: str = "rows",
    ) -> ImportResult:
        """Record rows, or one, as if they were a table called `source`. Their keys are that table's columns."""
        stamp = self._act(on, arguments.optional_name(reason, "reason"))
        reader, decide = _TABLES[arguments.one_of(kind, list(_TABLES), "kind")]
        parsed = reader.read_rows(arguments.name(source, "source"), rows, Options(stamp.on, self._today()))
        return run_import(self._store, parsed, decide, stamp, replace=replace)

    @guarded
    def pull_index(
        self,
        series: Sequence[str] | None = None,
        *,
        table: str | None = None,
        variable: str | None = None,
        on: Day | None = None,
    ) -> PullResult:
        """Fetch series from GENESIS, by default those that the tariffs use.

        The token is taken from GENESIS_TOKEN, and another address of the service from GENESIS_URL.
        """
        # HTTP and TLS are loaded only here.
        from waermekonto.infrastructure.readers.genesis import DEFAULT_URL, Genesis
        from waermekonto.infrastructure.readers.pull import fetch_series

        if (table is None) != (variable is None) or (table and not series):
            raise UsageError("A table and its variable go together, and belong to the series that are named.")
        if not os.environ.get("GENESIS_TOKEN"):
            raise RefusedError("GENESIS_TOKEN is not set. Set it to the API token of your GENESIS account.")
        stamp = self._act(on)
        years = series_in_use(self._store, stamp.on)
        if series is not None:
            years = {name: years.get(name, stamp.on.year - _YEARS_PULLED) for name in arguments.names(series) or ()}
        genesis = Genesis(os.environ.get("GENESIS_URL") or DEFAULT_URL, os.environ["GENESIS_TOKEN"])
        parsed, failures = fetch_series(
            genesis, years, (table, variable) if table and variable else None, Options(stamp.on, self._today())
        )
        return PullResult(
            imported=run_import(self._store, parsed, import_index, stamp, replace=False), failures=tuple(failures)
        )
