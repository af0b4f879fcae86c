"""Reading TOML entry by entry, so that every fault is reported with its line."""

import re
import tomllib
from collections.abc import Callable, Sequence
from datetime import date, datetime
from decimal import Decimal
from pathlib import Path
from typing import Any, TypeVar

from pendulum import Date

from waermekonto.application import spellings
from waermekonto.application.ports.readers import Parsed
from waermekonto.domain.kernel.errors import Fault
from waermekonto.domain.kernel.messages import suggestion
from waermekonto.domain.tariffs.checks import KeyPath
from waermekonto.domain.tariffs.formula import plain
from waermekonto.infrastructure.readers.files import File, UnreadableError, load_files
from waermekonto.infrastructure.readers.toml_lines import KeyLines

T = TypeVar("T")
_MOST_BYTES = 1024**2


class Document:
    """A TOML file, and the faults found in it so far."""

    def __init__(self, file: File) -> None:
        if len(file.content) > _MOST_BYTES:
            raise UnreadableError(f"the file is larger than {_MOST_BYTES >> 20} MiB. Is it the right file?")
        self.name, self.folder = file.name, file.folder
        text = re.sub("\r\n?", "\n", file.text())
        try:
            self.root = Section(self, (), tomllib.loads(text, parse_float=Decimal))
            self._lines = KeyLines(text).found
        except (ValueError, RecursionError) as error:
            line = re.search(r"line (\d+)", str(error))
            raise UnreadableError(
                f"this is not valid TOML: {error}. Write numbers with a point (45.00), dates as 2024-01-01, "
                'texts and keys with umlauts in straight "quotation marks", and each key once.',
                int(line[1]) if line else text.count("\n") + 1,
            ) from None
        self.faults: list[Fault] = []
        self.warnings: list[str] = []
        self._faulty: list[KeyPath] = []

    def fault(self, path: KeyPath, message: str) -> Fault:
        path = tuple(plain(key) if isinstance(key, str) else key for key in path)
        line = next((self._lines[path[:n]] for n in range(len(path), 0, -1) if path[:n] in self._lines), 1)
        where = "".join(f"[{key + 1}]" if isinstance(key, int) else f".{key}" for key in path).lstrip(".")
        return Fault(self.name, line, f"{where}: {message}" if where else message)

    def warn(self, path: KeyPath, message: str) -> None:
        self.warnings.append(str(self.fault(path, message)))

    def refuse_value(self, path: KeyPath, message: str) -> None:
        self.faults.append(self.fault(path, message))
        self._faulty.append(path)

    def has_unreadable(self, path: KeyPath) -> bool:
        """Whether this entry, or one directly in it, had a value that could not be read."""
        return any(path in (known, known[:-1]) for known in self._faulty)


class Section:
    """A table in a document. A value that cannot be read is reported, and then counts as absent."""

    def __init__(self, document: Document, path: KeyPath, entries: dict[str, Any]) -> None:
        self.document, self.path, self.entries = document, path, entries
        self._asked: list[str] = []

    def get(self, key: str, read: Callable[[Any], T], *, required: bool = False) -> T | None:
        self._asked.append(key)
        try:
            if key in self.entries:
                return read(self.entries[key])
            if required:
                raise ValueError("this entry is missing. Add it.")
        except ValueError as error:
            self.document.refuse_value((*self.path, key), str(error))
        return None

    def given(self, **readers: Callable[[Any], Any]) -> dict[str, Any]:
        """Read several optional entries, and return those that are there."""
        values = {key: self.get(key, read) for key, read in readers.items()}
        return {key: value for key, value in values.items() if value is not None}

    def section(self, key: str) -> "Section":
        return Section(self.document, (*self.path, key), self.get(key, _table) or {})

    def sections(self, key: str, *, required: bool = False) -> list["Section"]:
        tables = self.get(key, _tables, required=required) or []
        return [Section(self.document, (*self.path, key, n), entries) for n, entries in enumerate(tables)]

    def refuse_unknown_keys(self) -> None:
        for key in self.entries:
            if key not in self._asked:
                self.document.faults.append(
                    self.document.fault(
                        (*self.path, key),
                        f"this key is unknown.{suggestion(key, self._asked)} Allowed here: {', '.join(self._asked)}.",
                    )
                )


def read_documents(paths: Sequence[Path], build: Callable[[Section], T]) -> Parsed[T]:
    """Build one value from each file, and keep those of the files without a fault."""
    parsed = Parsed[T]()
    for file in load_files(paths, parsed.faults):
        try:
            document = Document(file)
        except UnreadableError as error:
            parsed.faults.append(error.fault_in(file.name))
            continue
        value = build(document.root)
        document.root.refuse_unknown_keys()
        parsed.faults += document.faults
        parsed.warnings += document.warnings
        parsed.rows += [] if document.faults else [value]
    return parsed


def _table(value: object) -> dict[str, Any]:
    if not isinstance(value, dict):
        raise ValueError("this must be a table. Write it under a [header] or in { }.")
    return value


def _tables(value: object) -> list[dict[str, Any]]:
    if not isinstance(value, list) or not value or not all(isinstance(entry, dict) for entry in value):
        raise ValueError("this must be a list of one or more tables. Write [{ … }, { … }].")
    return value


def text(value: object) -> str:
    if not isinstance(value, str) or not value.strip():
        raise ValueError('this must be a text. Write it in "quotation marks".')
    return spellings.text(spellings.tidy(value))


def number(value: object) -> Decimal:
    if isinstance(value, bool) or not isinstance(value, int | Decimal):
        raise ValueError("this must be a number. Write it with a point and no quotation marks, such as 45.00.")
    return spellings.number(Decimal(value), None)


def flag(value: object) -> bool:
    if not isinstance(value, bool):
        raise ValueError("this must be true or false. Write it without quotation marks.")
    return value


def day(value: object) -> Date:
    if isinstance(value, datetime) or not isinstance(value, date | str):
        raise ValueError("this must be a date. Write 2024-01-01.")
    return spellings.day(value)


def whole_number(allowed: range) -> Callable[[object], int]:
    def read(value: object) -> int:
        if type(value) is not int or value not in allowed:
            raise ValueError(f"this must be a whole number from {allowed[0]} to {allowed[-1]}. Correct it.")
        return value

    return read


def one_of(options: Sequence[str]) -> Callable[[object], Any]:
    return lambda value: spellings.choice(str(value), {option: option for option in options})
