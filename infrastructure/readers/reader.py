"""Reading files or a program's rows as one kind of table."""

from collections import Counter
from collections.abc import Callable, Hashable, Sequence
from typing import Generic

from attrs import Factory, define, frozen

from waermekonto.application.ports.readers import Options, Parsed, R, Rows, Source, Take
from waermekonto.domain.kernel.errors import Place, UsageError
from waermekonto.domain.kernel.messages import Message, suggestion, worded
from waermekonto.domain.kernel.repeats import Faults
from waermekonto.infrastructure.readers.archives import unpacked
from waermekonto.infrastructure.readers.files import File, UnreadableError, load_files
from waermekonto.infrastructure.readers.records import Record, records
from waermekonto.infrastructure.readers.tables import Column, Table, table_in, table_of


@define
class TableContext:
    """What the rows of one table share."""

    options: Options
    digest: str | None
    own_columns: Sequence[str] = ()
    """The names of the columns that only this store has."""
    _seen: Counter[Hashable] = Factory(Counter)

    def occurrence(self, key: Hashable) -> int:
        """Count a row, and return how many with its key the table has had so far."""
        self._seen[key] += 1
        return self._seen[key]


@frozen
class TableReader(Generic[R]):
    """The reader of one kind of table."""

    columns: Sequence[Column]
    row: Callable[[Record, TableContext], R]
    """Raises ValueError for a record that makes no sense as a whole."""
    foreign: Callable[[File, Options], Parsed[R] | None] = lambda *_: None
    """Reads other systems' files of this kind, and returns None for any other file."""
    own_columns: Callable[[Options], Sequence[Column]] = lambda _: ()
    """Returns the further columns that only this store has."""

    def read_files(self, files: Sequence[Source], options: Options, take: Take | None = None) -> Parsed[R]:
        """Read files, and the files in any archives among them. With `take`, the rows go there."""
        names = [column.name for column in self.all_columns(options)]
        for name in (*filter(None, options.headers.values()), *options.fill):
            if name not in names:
                raise UsageError(
                    Message("tables.no-such-column", name=name, suggestion=suggestion(name, names), names=names)
                )
        parsed = self._nothing_parsed()
        for file in load_files(files, parsed.faults):
            self._read_file(file, options, parsed, take or parsed.rows.append)
        return parsed

    def read_rows(self, source: str, rows: Rows, options: Options) -> Parsed[R]:
        """Read a program's rows as a table called `source`."""
        parsed = self._nothing_parsed()
        try:
            table = table_of(source, rows)
            if table.rows:
                self._read(table, options, None, parsed, parsed.rows.append)
        except UnreadableError as error:
            parsed.faults.append(error.fault_in(source))
        return parsed

    def all_columns(self, options: Options) -> list[Column]:
        """Return the declared columns, and those that only this store has."""
        return [*self.columns, *self.own_columns(options)]

    def _nothing_parsed(self) -> Parsed[R]:
        return Parsed(german_headers={column.name: column.german_header for column in self.columns})

    def _read_file(self, file: File, options: Options, parsed: Parsed[R], take: Take) -> None:
        """Hand one file's rows to `take`, and add its faults and warnings to `parsed`."""
        try:
            found = self.foreign(file, options)
            if found is None:
                self._read_table_or_archive(file, options, parsed, take)
            else:
                for row in found.rows:
                    take(row)
                parsed.faults += found.faults
                parsed.warnings += found.warnings
        except UnreadableError as error:
            parsed.faults.append(error.fault_in(file.name))

    def _read_table_or_archive(self, file: File, options: Options, parsed: Parsed[R], take: Take) -> None:
        members = unpacked(file)
        if members == [file]:
            self._read(table_in(file, self.all_columns(options), options.headers), options, file.digest, parsed, take)
        elif any(unpacked(member) != [member] for member in members):
            raise UnreadableError(Message("files.archive-in-archive"))
        else:
            for member in members:
                self._read_file(member, options, parsed, take)

    def _read(self, table: Table, options: Options, digest: str | None, parsed: Parsed[R], take: Take) -> None:
        context = TableContext(options, digest, [column.name for column in self.own_columns(options)])
        if not table.rows:
            parsed.warnings.append(worded(Place(table.name).about(Message("tables.no-rows"))))
        faults = Faults()
        for record in records(table, self.all_columns(options), options, parsed):
            try:
                row = self.row(record, context)
            except ValueError as error:
                faults.add(record.place, str(error))
            else:
                take(row)
        parsed.faults += faults
