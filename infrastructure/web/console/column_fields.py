"""The fields in which a clerk says what a file's unknown columns mean."""

from collections.abc import Mapping
from typing import Any
from zlib import crc32

from attrs import frozen

from waermekonto.application.ports.readers import UnmatchedColumns
from waermekonto.infrastructure.web.console.fields import Field, heading


@frozen
class ColumnFields:
    """The questions about one file. `prefix` tells its fields from those of other files in the same form."""

    unmatched: UnmatchedColumns
    prefix: str = ""

    def fields(self) -> list[Field]:
        """Return a choice for each unknown header, and a field for each column that is needed and absent."""
        columns = self.unmatched.columns
        meanings = [
            Field(self._header_field(header), f"„{header}“ bedeutet", "choice", choices={"": "nicht lesen"} | columns)
            for header in self.unmatched.headers
        ]
        constants = [Field(self._fill_field(name), columns[name]) for name in self.unmatched.required]
        if not constants:
            return meanings
        return [*meanings, heading("Fehlt die Spalte ganz: ein Wert für alle Zeilen"), *constants]

    def headers(self, values: Mapping[str, Any]) -> dict[str, str]:
        """Return the column that each header means. An empty name leaves it out."""
        return {header: values[self._header_field(header)] or "" for header in self.unmatched.headers}

    def fill(self, values: Mapping[str, Any]) -> dict[str, str]:
        """Return the values that hold for all rows."""
        return {name: value for name in self.unmatched.required if (value := values[self._fill_field(name)])}

    def typed(self, headers: Mapping[str, str], fill: Mapping[str, str]) -> dict[str, str]:
        """Return what the fields hold for earlier answers."""
        meanings = {self._header_field(header): column for header, column in headers.items()}
        return meanings | {self._fill_field(name): value for name, value in fill.items()}

    def _header_field(self, header: str) -> str:
        # Named by the header and not by its position, so that an answer never passes to another file's column.
        return f"{self.prefix}header{crc32(header.encode(errors='replace'))}"

    def _fill_field(self, name: str) -> str:
        return f"{self.prefix}fill.{name}"
