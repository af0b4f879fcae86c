"""Fetching the series that tariffs use from GENESIS."""

from collections.abc import Mapping, Sequence

from attrs import evolve

from waermekonto.application.ports.readers import Options, Parsed
from waermekonto.domain.indices.series import IndexRow
from waermekonto.domain.kernel.errors import InputError
from waermekonto.domain.kernel.messages import Message, Worded, say, worded
from waermekonto.infrastructure.readers.files import File
from waermekonto.infrastructure.readers.foreign import index_download
from waermekonto.infrastructure.readers.genesis import Genesis, GenesisError, table_of_series

_NO_SUCH_DATA = (50, 90, 98, 99, 104)
"""The codes that concern one request. After any other failure, the next request would fail too."""


def fetch_series(
    genesis: Genesis, first_years: Mapping[str, int], table_and_variable: tuple[str, str] | None, options: Options
) -> tuple[Parsed[IndexRow], Sequence[Worded]]:
    """Return the rows of all series that could be fetched, and why each other one could not."""
    parsed: Parsed[IndexRow] = Parsed()
    failures: list[Worded] = []
    for series, year in first_years.items():
        # What follows the code in a name such as WZ08-D/VST066 is a measure or a region, and no key of the variable.
        code = series.partition("/")[0]
        found = table_and_variable or table_of_series(code)
        if found is None:
            parsed.warnings.append(say("genesis.table-unknown", series=series))
            continue
        table, variable = found
        try:
            file = genesis.fetch_table(table, start_year=year, variable=variable, key=code)
        except GenesisError as error:
            if error.status not in _NO_SUCH_DATA:
                raise
            failures.append(worded(error.message))
            continue
        download = index_download(file, options)
        rows = [row for row in download.rows if row.series == series] if download else []
        if download and download.rows and not rows and not download.faults:
            download = _picked(file, series, download, options)
            rows = download.rows
        if download and download.faults:
            failures.append(worded(InputError(download.faults).message))
        elif download is None or not rows:
            about = Message("genesis.table", codes=[table, series])
            failures.append(say("genesis.series-not-in-answer", about=about, series=series))
        else:
            # The service's answer is always current, so an earlier one with the same bytes proves nothing.
            parsed.rows += (evolve(row, digest=None) for row in rows)
            parsed.warnings += download.warnings
    return parsed, failures


def _picked(file: File, series: str, download: Parsed[IndexRow], options: Options) -> Parsed[IndexRow]:
    """Return the one series of an answer whose name has more parts than the name asked for, or else no rows.

    Where several fit, the fault lists them.
    """
    asked = set(series.split("/"))
    if not any(asked <= set(row.series.split("/")) for row in download.rows):
        return Parsed()
    return index_download(file, evolve(options, series=series)) or Parsed()
