"""Telling which format a meter file has, and reading it."""

import re
from datetime import tzinfo

from waermekonto.application.spellings import DecimalMark
from waermekonto.domain.kernel.days import BERLIN
from waermekonto.infrastructure.readers.files import File, UnreadableError
from waermekonto.infrastructure.readers.grids import Grid, grids, is_workbook
from waermekonto.infrastructure.readers.meters import elvaco, wmbusmeters
from waermekonto.infrastructure.readers.meters.samples import MeterFile, SampleCollector
from waermekonto.infrastructure.readers.sniffing import glimpse, peeked


def read_meter_file(file: File, *, zone: tzinfo = BERLIN, decimal: DecimalMark | None = None) -> MeterFile | None:
    """Read a wmbusmeters log or an Elvaco report. Return None for any other file.

    `zone` is that of an Elvaco gateway's clock, which its reports do not state.
    """
    collector = SampleCollector(file.name)
    try:
        if not is_workbook(file) and wmbusmeters.is_log(glimpse(file)):
            wmbusmeters.read(file.text(), collector)
        elif reports := _reports(file):
            for report in reports:
                elvaco.read(report, collector, zone, decimal)
        else:
            return None
    except UnreadableError as error:
        collector.faults.append(error.fault_in(file.name))
    return collector.result()


def _reports(file: File) -> list[Grid]:
    if not is_workbook(file) and not re.search(rb"device.?identification", glimpse(file), re.IGNORECASE):
        return []
    try:
        peeks = [peeked(grid) for grid in grids(file)]
    except UnreadableError:
        return []
    reports = [grid for top, grid in peeks if any(elvaco.is_header(row) for _, row in top)]
    return reports if is_workbook(file) else reports[:1]
