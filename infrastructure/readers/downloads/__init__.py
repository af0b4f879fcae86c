"""Index values as Destatis and the Bundesbank offer them for download."""

from waermekonto.infrastructure.readers.downloads.reading import read_download
from waermekonto.infrastructure.readers.downloads.values import Download, DownloadValue

__all__ = ["Download", "DownloadValue", "read_download"]
