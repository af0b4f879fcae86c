"""The adapter for the port `Readers`. Its libraries are loaded on first use."""

import os
from collections.abc import Mapping, Sequence
from typing import Any

from attrs import evolve, frozen
from pendulum import Date

from waermekonto.application.imports.headers import fault_with_headers
from waermekonto.application.imports.kinds import KINDS
from waermekonto.application.ports.readers import (
    Options,
    Parsed,
    PrintedRow,
    Rows,
    Source,
    Take,
    UnmatchedColumns,
    Upload,
)
from waermekonto.domain.indices.series import IndexRow
from waermekonto.domain.kernel.errors import Fault, InputError, RefusedError
from waermekonto.domain.kernel.messages import Message
from waermekonto.domain.tariffs.clause import Clause


@frozen
class FileReaders:
    """Implements `Readers`."""

    def files(self, kind: str, files: Sequence[Source], options: Options, take: Take | None = None) -> Parsed[Any]:
        """Read files of one kind of import."""
        from waermekonto.infrastructure.readers.kinds import read_files

        return read_files(kind, files, options, take)

    def loaded(self, files: Sequence[Source]) -> list[Upload]:
        """Return the name and the bytes of each file."""
        from waermekonto.infrastructure.readers.files import load_files

        faults: list[Fault] = []
        uploads = [Upload(file.name, file.content) for file in load_files(files, faults)]
        if faults:
            raise InputError(faults)
        return uploads

    def rows(self, kind: str, source: str, rows: Rows, options: Options) -> Parsed[Any]:
        """Read a program's rows as a table of one kind."""
        from waermekonto.infrastructure.readers.kinds import TABLES

        return TABLES[kind].read_rows(source, rows, options)

    def template(self, kind: str, options: Options) -> bytes:
        """Return an empty workbook for a kind of table."""
        from waermekonto.infrastructure.readers.kinds import TABLES
        from waermekonto.infrastructure.readers.templates import template

        return template(KINDS[kind].title, TABLES[kind].all_columns(options))

    def unmatched_columns(self, kind: str, file: Source, options: Options) -> UnmatchedColumns:
        """Compare a file's headers with the columns of a kind of table."""
        from waermekonto.infrastructure.readers.kinds import TABLES
        from waermekonto.infrastructure.readers.unmatched import unmatched_columns

        return unmatched_columns(file, TABLES[kind].all_columns(options))

    def clauses(self, files: Sequence[Source], on: Date) -> Parsed[Clause]:
        """Read tariff files."""
        return self.files("tariff", files, Options(on, on))

    def printed_prices(self, file: Source | None, on: Date, today: Date) -> Parsed[PrintedRow]:
        """Read a table of printed prices."""
        from waermekonto.infrastructure.readers.rows import PRINTED

        parsed = PRINTED.read_files([file] if file else [], Options(on, today))
        return evolve(parsed, faults=[fault_with_headers(fault, parsed) for fault in parsed.faults])

    def published_series(
        self, first_years: Mapping[str, int], table_and_variable: tuple[str, str] | None, options: Options
    ) -> tuple[Parsed[IndexRow], Sequence[str]]:
        """Fetch series from the service at GENESIS_URL, with the token in GENESIS_TOKEN."""
        from waermekonto.infrastructure.readers.genesis import DEFAULT_URL, Genesis
        from waermekonto.infrastructure.readers.pull import fetch_series

        token = os.environ.get("GENESIS_TOKEN")
        if not token:
            raise RefusedError(Message("imports.no-genesis-token"))
        genesis = Genesis(os.environ.get("GENESIS_URL") or DEFAULT_URL, token)
        return fetch_series(genesis, first_years, table_and_variable, options)
