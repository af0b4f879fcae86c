"""Meter values as wmbusmeters and Elvaco gateways write them."""

from waermekonto.infrastructure.readers.meters.reading import read_meter_file
from waermekonto.infrastructure.readers.meters.samples import MeterFile, Sample

__all__ = ["MeterFile", "Sample", "read_meter_file"]
