"""Fetching the series that tariffs use from GENESIS."""

from collections.abc import Mapping, Sequence

from attrs import evolve

from waermekonto.application.ports.readers import Parsed
from waermekonto.domain.indices.series import IndexRow
from waermekonto.domain.kernel.errors import InputError
from waermekonto.infrastructure.readers.foreign import index_download
from waermekonto.infrastructure.readers.genesis import Genesis, GenesisError, table_of_series
from waermekonto.infrastructure.readers.options import Options

_NO_SUCH_DATA = (50, 90, 98, 99, 104)
"""The codes that concern one request. After any other failure, the next request would fail too."""


def fetch_series(
    genesis: Genesis, first_years: Mapping[str, int], place: tuple[str, str] | None, options: Options
) -> tuple[Parsed[IndexRow], Sequence[str]]:
    """Return the rows of all series that could be fetched, and why each other one could not."""
    parsed, failures = Parsed[IndexRow](), []
    for series, year in first_years.items():
        found = place or table_of_series(series)
        if found is None:
            parsed.warnings.append(f"{series} is not pulled. If GENESIS has it, name it with --table and --variable.")
            continue
        try:
            file = genesis.fetch_table(found[0], start_year=year, variable=found[1], key=series)
        except GenesisError as error:
            if error.status not in _NO_SUCH_DATA:
                raise
            failures.append(str(error))
            continue
        download = index_download(file, options)
        rows = [row for row in download.rows if row.series == series] if download else []
        if download is None or download.faults or not rows:
            failures.append(
                str(InputError(download.faults))
                if download and download.faults
                else f"{file.name}: the answer holds no value of {series}."
            )
        else:
            # The service's answer is always current, so an earlier one with the same bytes proves nothing.
            parsed.rows += (evolve(row, digest=None) for row in rows)
            parsed.warnings += download.warnings
    return parsed, failures
