"""The use cases that record files, a program's rows and published index values."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import Any

from attrs import evolve, field, frozen

from waermekonto.application import arguments
from waermekonto.application.arguments import Day
from waermekonto.application.context import Context
from waermekonto.application.imports import entries, taken_over
from waermekonto.application.imports.contracts import contract_links, import_contracts
from waermekonto.application.imports.importing import (
    DecideOffered,
    PreparedImport,
    at_once,
    in_parts,
    run_import,
)
from waermekonto.application.imports.index_periods import import_index_table
from waermekonto.application.imports.kinds import KINDS, TABLE_KINDS
from waermekonto.application.imports.offered import Offer
from waermekonto.application.imports.parts import successions
from waermekonto.application.imports.payments import import_payments
from waermekonto.application.imports.reading_files import offer_in
from waermekonto.application.imports.readings import import_readings
from waermekonto.application.imports.shared import import_index, import_tariffs, import_vat, import_weather
from waermekonto.application.imports.supplier import import_networks, import_supplier
from waermekonto.application.ports.readers import Options, Rows, Source
from waermekonto.application.results import ImportResult, PullResult
from waermekonto.application.spellings import DecimalMark
from waermekonto.application.storage.overlay import overlaid
from waermekonto.application.tariffs.prices import series_in_use
from waermekonto.application.tariffs.sizes import declared_sizes
from waermekonto.application.use_case import future_warnings, use_case
from waermekonto.domain.kernel.errors import UsageError
from waermekonto.domain.kernel.messages import Message
from waermekonto.domain.kernel.streams import CommandStamp

_YEARS_PULLED = 5
"""Of a series that no tariff uses yet."""

_WITH_WORKERS: dict[str, Callable[..., PreparedImport]] = {"readings": import_readings, "payments": import_payments}
"""The kinds that come by the million. Their functions take an executor."""
DECIDING: dict[str, DecideOffered[Any]] = {
    **_WITH_WORKERS,
    "tariff": at_once(import_tariffs),
    "index": at_once(import_index_table),
    "contracts": in_parts(import_contracts, contract_links),
    "meters": in_parts(entries.import_meters, lambda store, _: successions(store)),
    "charges": in_parts(entries.import_charges),
    "conditions": in_parts(entries.import_conditions),
    "plans": in_parts(entries.import_plans),
    "open-items": taken_over.import_open_items,
    "consumption": in_parts(taken_over.import_consumption),
    "mandate-use": in_parts(taken_over.import_mandate_use),
    "vat": at_once(import_vat),
    "supplier": at_once(import_supplier),
    "network": at_once(import_networks),
    "weather": at_once(partial(import_index_table, decide=import_weather)),
    "statutory": at_once(import_index),
}
"""For each kind of import, the function that decides which of its rows to record."""


@frozen
class ImportFiles:
    """A request to record files of one kind."""

    kind: str
    files: Sequence[Source] = ()
    on: Day | None = field(default=None, kw_only=True)
    replace: bool = field(default=False, kw_only=True)
    reason: str | None = field(default=None, kw_only=True)
    decimal: DecimalMark | None = field(default=None, kw_only=True)
    series: str | None = field(default=None, kw_only=True)
    headers: Mapping[str, str] | None = field(default=None, kw_only=True)
    fill: Mapping[str, str] | None = field(default=None, kw_only=True)
    dry_run: bool = field(default=False, kw_only=True)


@use_case(ImportFiles)
def import_files(context: Context, request: ImportFiles) -> ImportResult:
    """Record files of one kind: all of them, or nothing."""
    stamp = context.stamp(request.on, arguments.optional_name(request.reason, "reason"))
    kind = KINDS[arguments.one_of(request.kind, list(KINDS), "kind")]
    if request.files and not kind.takes_files:
        raise UsageError(Message("imports.takes-no-files", kind=kind.name))
    options = Options(stamp.on, context.today()) if kind.format == "toml" else _table_options(context, request, stamp)
    return _record(context, kind.name, offer_in(context, kind.name, request.files, options), stamp, request)


def _record(
    context: Context, kind: str, offer: Offer[Any], stamp: CommandStamp, request: "ImportFiles | ImportRows"
) -> ImportResult:
    if request.dry_run:
        # Other processes would not see the writes that are only tried.
        return run_import(overlaid(context.store), offer, DECIDING[kind], stamp, replace=request.replace)
    executor = context.executor()
    decide = partial(_WITH_WORKERS[kind], executor=executor) if kind in _WITH_WORKERS else DECIDING[kind]
    return run_import(context.store, offer, decide, stamp, replace=request.replace, executor=executor)


def _table_options(context: Context, request: ImportFiles, stamp: CommandStamp) -> Options:
    if request.decimal:
        arguments.one_of(request.decimal, ("comma", "point"), "decimal")
    return Options(
        on=stamp.on,
        today=context.today(),
        decimal=request.decimal,
        series=arguments.optional_name(request.series, "series"),
        headers=request.headers or {},
        fill=request.fill or {},
        sizes=declared_sizes(context.store, request.kind),
    )


@frozen
class ImportRows:
    """A request to record a program's rows."""

    kind: str
    rows: Rows
    on: Day | None = field(default=None, kw_only=True)
    replace: bool = field(default=False, kw_only=True)
    reason: str | None = field(default=None, kw_only=True)
    source: str = field(default="rows", kw_only=True)
    dry_run: bool = field(default=False, kw_only=True)


@use_case(ImportRows)
def import_rows(context: Context, request: ImportRows) -> ImportResult:
    """Record rows, or one, as if they were a table called `source`. Their keys are that table's columns."""
    stamp = context.stamp(request.on, arguments.optional_name(request.reason, "reason"))
    kind = arguments.one_of(request.kind, TABLE_KINDS, "kind")
    source = arguments.name(request.source, "source")
    options = Options(stamp.on, context.today(), sizes=declared_sizes(context.store, kind))
    parsed = context.readers.rows(kind, source, request.rows, options)
    return _record(context, kind, Offer.of(context.store, parsed), stamp, request)


@frozen
class PullIndex:
    """A request to fetch and record series from GENESIS."""

    series: Sequence[str] | None = None
    table: str | None = field(default=None, kw_only=True)
    variable: str | None = field(default=None, kw_only=True)
    on: Day | None = field(default=None, kw_only=True)


@use_case(PullIndex)
def pull_index(context: Context, request: PullIndex) -> PullResult:
    """Fetch series from GENESIS, by default those that the tariffs use.

    The token is taken from GENESIS_TOKEN, and another address of the service from GENESIS_URL.
    """
    if (request.table is None) != (request.variable is None) or (request.table and not request.series):
        raise UsageError(Message("imports.table-without-variable"))
    stamp = context.stamp(request.on)
    first_years = series_in_use(context.store, stamp.on)
    named = arguments.names(request.series)
    if named is not None:
        first_years = {name: first_years.get(name, stamp.on.year - _YEARS_PULLED) for name in named}
    table_and_variable = (request.table, request.variable) if request.table and request.variable else None
    parsed, failures = context.readers.published_series(
        first_years, table_and_variable, Options(stamp.on, context.today())
    )
    offer = Offer.of(context.store, parsed)
    imported = run_import(
        context.store, offer, at_once(import_index), stamp, replace=False, executor=context.executor()
    )
    if imported.recorded:
        imported = evolve(imported, warnings=(*imported.warnings, *future_warnings(context, stamp.on)))
    return PullResult(imported=imported, failures=failures)
