"""The public Python API. The command line is built on it."""

import getpass
import os
from collections.abc import Callable, Iterable, Mapping, Sequence
from datetime import UTC, datetime
from pathlib import Path
from types import TracebackType
from typing import Any, Literal, Self

from pendulum import Date

from waermekonto.application.correct import correct
from waermekonto.application.imports.contracts import import_contracts
from waermekonto.application.imports.importing import Decide, run_import
from waermekonto.application.imports.payments import import_payments
from waermekonto.application.imports.readings import import_readings
from waermekonto.application.imports.shared import import_index, import_tariffs, import_vat
from waermekonto.application.invoices import list_invoices, show_invoice
from waermekonto.application.prices import index_values, price_list
from waermekonto.application.results import ImportResult, IndexValue, Invoice, PriceList, RunResult
from waermekonto.application.settle import settle
from waermekonto.domain.days import as_day
from waermekonto.domain.errors import RefusedError, UsageError
from waermekonto.domain.indices.series import IndexSeries
from waermekonto.domain.streams import Act
from waermekonto.domain.tariffs.tariff import Tariff
from waermekonto.infrastructure import arguments
from waermekonto.infrastructure.arguments import Day, guarded
from waermekonto.infrastructure.readers import rows as tables
from waermekonto.infrastructure.readers.cells import BERLIN
from waermekonto.infrastructure.readers.tariffs import read_tariffs
from waermekonto.infrastructure.stores.opening import open_store

_TABLES: dict[str, tuple[tables.TableReader[Any], Decide[Any]]] = {
    "index": (tables.INDEX, import_index),
    "contracts": (tables.CONTRACTS, import_contracts),
    "readings": (tables.READINGS, import_readings),
    "payments": (tables.PAYMENTS, import_payments),
    "vat": (tables.VAT, import_vat),
}


class Waermekonto:
    """An open store.

    Every method takes `on`, the day it acts on: it sees what was known by then, and dates what it
    records so. The default is today in Berlin. A day is a `datetime.date` or an ISO string.
    """

    @guarded
    def __init__(
        self,
        db: str | os.PathLike[str] = "waermekonto.db",
        *,
        user: str | None = None,
        clock: Callable[[], datetime] | None = None,
    ) -> None:
        """Open a SQLite file or a `postgresql://` URL, and set it up if it is new.

        `user` is recorded with every event. `clock` returns the current time with its zone.
        """
        self._clock = clock or (lambda: datetime.now(UTC))
        self._user = arguments.name(user or _login(), "user")
        self._store = open_store(os.fspath(db), self._act(None))

    def close(self) -> None:
        self._store.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, kind: type | None, error: BaseException | None, traceback: TracebackType | None) -> None:
        self.close()

    @guarded
    def import_files(
        self,
        kind: str,
        *files: str | os.PathLike[str],
        on: Day | None = None,
        replace: bool = False,
        decimal: Literal["comma", "point"] | None = None,
    ) -> ImportResult:
        """Record files of one kind: tariff, index, contracts, readings, payments or vat.

        Raises InputError with every fault, and then records nothing.
        """
        act, paths = self._act(on), [Path(file) for file in files]
        if arguments.one_of(kind, ["tariff", *_TABLES], "kind") == "tariff":
            return run_import(self._store, read_tariffs(paths, act.on), import_tariffs, act, replace=replace)
        reader, decide = _TABLES[kind]
        mark = decimal and arguments.one_of(decimal, ("comma", "point"), "decimal")
        parsed = reader.read_files(paths, tables.Options(act.on, self._today(), mark))
        return run_import(self._store, parsed, decide, act, replace=replace)

    @guarded
    def import_rows(
        self,
        kind: str,
        rows: Iterable[Mapping[str, object]],
        *,
        on: Day | None = None,
        replace: bool = False,
        source: str = "rows",
    ) -> ImportResult:
        """Record rows as if they were a table called `source`. Their keys are that table's columns."""
        act = self._act(on)
        reader, decide = _TABLES[arguments.one_of(kind, list(_TABLES), "kind")]
        parsed = reader.read_rows(arguments.name(source, "source"), rows, tables.Options(act.on, self._today()))
        return run_import(self._store, parsed, decide, act, replace=replace)

    @guarded
    def index(self, series: str, *, on: Day | None = None) -> list[IndexValue]:
        """Return the known values of a series, each in its latest publication."""
        return index_values(self._store, arguments.name(series, "series"), self._day(on))

    @guarded
    def prices(self, tariff: str, *, day: Day, contract: str | None = None, on: Day | None = None) -> PriceList:
        """Return the prices that are valid on a day."""
        tariff, contract = arguments.name(tariff, "tariff"), arguments.optional_name(contract, "contract")
        return price_list(self._store, tariff, arguments.day(day, "day"), contract, self._day(on))

    @guarded
    def settle(
        self,
        contracts: Sequence[str] | None = None,
        *,
        first_day: Day | None = None,
        last_day: Day | None = None,
        year: int | None = None,
        quarter: str | None = None,
        due: bool = False,
        on: Day | None = None,
        dry_run: bool = False,
    ) -> RunResult:
        """Bill the named contracts, or all, for one of: two days, a year, a quarter, or what is due."""
        period = arguments.period(first_day, last_day, year, quarter, due=due)
        return settle(self._store, arguments.names(contracts), period, self._invoice_act(on), dry_run=dry_run)

    @guarded
    def correct(
        self, contracts: Sequence[str] | None = None, *, on: Day | None = None, dry_run: bool = False
    ) -> RunResult:
        """Issue the corrections that the named contracts, or all, are owed."""
        return correct(self._store, arguments.names(contracts), self._invoice_act(on), dry_run=dry_run)

    @guarded
    def invoices(self, contract: str | None = None, *, on: Day | None = None) -> list[Invoice]:
        """Return the invoices of one contract, or of all, in the order of their numbers."""
        return list_invoices(self._store, arguments.optional_name(contract, "contract"), self._day(on))

    @guarded
    def invoice(self, number: str, *, on: Day | None = None) -> Invoice:
        return show_invoice(self._store, arguments.name(number, "number"), self._day(on))

    def _is_empty(self) -> bool:
        return not any(self._store.names(kind) for kind in (Tariff, IndexSeries))

    def _today(self) -> Date:
        now = self._clock()
        if now.tzinfo is None:
            raise UsageError("The clock must return a time with its zone.")
        return as_day(now.astimezone(BERLIN).date())

    def _day(self, on: Day | None) -> Date:
        return self._today() if on is None else arguments.day(on, "on")

    def _act(self, on: Day | None) -> Act:
        return Act(self._day(on), self._user)

    def _invoice_act(self, on: Day | None) -> Act:
        act = self._act(on)
        if act.on > self._today():
            raise RefusedError(f"No invoice can be dated {act.on}, which is in the future. Act on today or earlier.")
        return act


def _login() -> str:
    try:
        return getpass.getuser()
    except (KeyError, OSError):
        # A container may run under a user id that has no name.
        return "unknown"
