"""Reading files or a program's rows as one kind of table."""

from collections import Counter
from collections.abc import Callable, Hashable, Sequence
from typing import Generic

from attrs import Factory, define, frozen

from waermekonto.application.imports.importing import R
from waermekonto.application.ports.readers import Parsed, Source
from waermekonto.domain.kernel.errors import UsageError, fault_at
from waermekonto.domain.kernel.messages import suggestion
from waermekonto.infrastructure.readers.archives import unpacked
from waermekonto.infrastructure.readers.files import File, UnreadableError, load_files
from waermekonto.infrastructure.readers.options import Options
from waermekonto.infrastructure.readers.tables import Column, Record, Rows, Table, records, table_in, table_of


@define
class Context:
    """What the rows of one table share."""

    options: Options
    digest: str | None
    _seen: Counter[Hashable] = Factory(Counter)

    def occurrence(self, key: Hashable) -> int:
        self._seen[key] += 1
        return self._seen[key]


@frozen
class TableReader(Generic[R]):
    columns: Sequence[Column]
    row: Callable[[Record, Context], R]
    """Raises ValueError for a record that makes no sense as a whole."""
    foreign: Callable[[File, Options], Parsed[R] | None] = lambda *_: None

    def read_files(self, files: Sequence[Source], options: Options) -> Parsed[R]:
        names = [column.name for column in self.columns]
        for name in (*filter(None, options.headers.values()), *options.fill):
            if name not in names:
                raise UsageError(
                    f"This table has no column {name!r}.{suggestion(name, names)} It has: {', '.join(names)}."
                )
        parsed = Parsed[R]()
        for file in load_files(files, parsed.faults):
            self.read_file(file, options, parsed)
        return parsed

    def read_file(self, file: File, options: Options, parsed: Parsed[R]) -> None:
        try:
            if found := self.foreign(file, options):
                parsed.rows += found.rows
                parsed.faults += found.faults
                parsed.warnings += found.warnings
            elif (members := unpacked(file)) == [file]:
                self._read(table_in(file, self.columns, options.headers), Context(options, file.digest), parsed)
            elif any(unpacked(member) != [member] for member in members):
                raise UnreadableError("the archive holds another archive. Unpack it.")
            else:
                for member in members:
                    self.read_file(member, options, parsed)
        except UnreadableError as error:
            parsed.faults.append(error.fault_in(file.name))

    def read_rows(self, source: str, rows: Rows, options: Options) -> Parsed[R]:
        parsed = Parsed[R]()
        try:
            if (table := table_of(source, rows)).rows:
                self._read(table, Context(options, None), parsed)
        except UnreadableError as error:
            parsed.faults.append(error.fault_in(source))
        return parsed

    def _read(self, table: Table, context: Context, parsed: Parsed[R]) -> None:
        if not table.rows:
            parsed.warnings.append(f"{table.name}: the table has a header, but no rows.")
        for record in records(table, self.columns, context.options, parsed.faults, parsed.warnings):
            try:
                parsed.rows.append(self.row(record, context))
            except ValueError as error:
                parsed.faults.append(fault_at(record.place, str(error)))
