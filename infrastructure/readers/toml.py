"""Reading TOML entry by entry, so that every fault is reported with its line."""

import re
import tomllib
from collections.abc import Callable, Sequence
from datetime import date, datetime
from decimal import Decimal
from typing import Any, TypeVar

from pendulum import Date

from waermekonto.application import spellings
from waermekonto.application.ports.readers import Parsed
from waermekonto.domain.kernel.errors import Fault, Place
from waermekonto.domain.kernel.messages import Message, Worded, say, suggestion, worded
from waermekonto.domain.tariffs.checks import KeyPath
from waermekonto.domain.tariffs.formula import plain
from waermekonto.infrastructure.readers.files import File, Source, UnreadableError, load_files
from waermekonto.infrastructure.readers.toml_lines import KeyLines

T = TypeVar("T")
_MOST_BYTES = 1024**2
_MOST_ENTRIES = 20_000
_MOST_KEY_PARTS = 20
_KEY_PART = r"""\.[ \t]*+(?:[\w-]++|"(?:\\.|[^"\\\n])*+"|'[^'\n]*+')[ \t]*+"""
_DEEP_KEY = re.compile(f"(?:{_KEY_PART}){{{_MOST_KEY_PARTS}}}")
"""tomllib needs time and memory by the square of a key's parts."""
_HUGE_NUMBER = re.compile(r"[=,\[\n][ \t]*+(?:0[xob][0-9A-Fa-f_]{200}|[+-]?[0-9][0-9_.]*+[eE][+-]?[0-9_]{7})")


class Document:
    """A TOML file, and the faults found in it so far."""

    def __init__(self, file: File) -> None:
        if len(file.content) > _MOST_BYTES:
            raise UnreadableError(say("toml.too-large", mib=_MOST_BYTES >> 20))
        self.file = file
        self.name = file.name
        # What is copied from a price sheet has no-break spaces, which TOML does not take for spaces.
        text = re.sub("[\u00a0\u202f]", " ", re.sub("\r\n?", "\n", file.text()))
        _check_limits(text)
        try:
            self.root = Section(self, (), tomllib.loads(text, parse_float=Decimal))
            self._lines = KeyLines(text).found
        except (ValueError, ArithmeticError, RecursionError) as error:
            line = re.search(r"line (\d+)", str(error))
            raise UnreadableError(
                say("toml.invalid", cause=_syntax_cause(str(error))), int(line[1]) if line else text.count("\n") + 1
            ) from None
        if len(self._lines) > _MOST_ENTRIES:
            raise UnreadableError(say("toml.too-many-entries", most=_MOST_ENTRIES))
        self.faults: list[Fault] = []
        self.warnings: list[Worded] = []
        self._unreadable: set[KeyPath] = set()

    def fault(self, path: KeyPath, message: Message | str) -> Fault:
        """Return a fault that names an entry and its line. A missing entry gets the line of its table."""
        path = tuple(plain(key) if isinstance(key, str) else key for key in path)
        line = next((self._lines[path[:n]] for n in range(len(path), 0, -1) if path[:n] in self._lines), 1)
        where = "".join(f"[{key + 1}]" if isinstance(key, int) else f".{key}" for key in path).lstrip(".")
        return Fault(self.name, line, Message("toml.entry", key=where, fault=message) if where else message)

    def warn(self, path: KeyPath, message: Message | str) -> None:
        """Note a warning about an entry."""
        fault = self.fault(path, message)
        self.warnings.append(worded(Place(fault.file, fault.line).about(fault.message)))

    def refuse_value(self, path: KeyPath, message: Message | str) -> None:
        """Note that an entry's value cannot be read."""
        self.faults.append(self.fault(path, message))
        self._unreadable |= {path, path[:-1]}

    def has_unreadable(self, path: KeyPath) -> bool:
        """Whether this entry, or one directly in it, had a value that could not be read."""
        return path in self._unreadable


class Section:
    """A table in a document. A value that cannot be read is reported, and then counts as absent."""

    def __init__(self, document: Document, path: KeyPath, entries: dict[str, Any]) -> None:
        self.document = document
        self.path = path
        self.entries = entries
        self._asked: list[str] = []

    def get(self, key: str, read: Callable[[Any], T], *, required: bool = False) -> T | None:
        """Read one entry with a function that raises ValueError. Return None if it is absent or faulty."""
        self._asked.append(key)
        try:
            if key in self.entries:
                return read(self.entries[key])
            if required:
                raise ValueError(say("toml.entry-missing"))
        except ValueError as error:
            self.document.refuse_value((*self.path, key), str(error))
        return None

    def given(self, **readers: Callable[[Any], Any]) -> dict[str, Any]:
        """Read several optional entries, and return those that are there."""
        values = {key: self.get(key, read) for key, read in readers.items()}
        return {key: value for key, value in values.items() if value is not None}

    def section(self, key: str) -> "Section":
        """Return the table under a key, or an empty one."""
        return Section(self.document, (*self.path, key), self.get(key, _table) or {})

    def sections(self, key: str, *, required: bool = False) -> list["Section"]:
        """Return the list of tables under a key, or an empty one."""
        tables = self.get(key, _tables, required=required) or []
        return [Section(self.document, (*self.path, key, n), entries) for n, entries in enumerate(tables)]

    def refuse_unknown_keys(self) -> None:
        """Report each key that nothing has asked for. Call this after reading all entries."""
        for key in self.entries:
            if key not in self._asked:
                unknown = Message("toml.unknown-key", suggestion=suggestion(key, self._asked), allowed=self._asked)
                self.document.faults.append(self.document.fault((*self.path, key), unknown))


def read_documents(sources: Sequence[Source], build: Callable[[Section], T]) -> Parsed[T]:
    """Build one value from each file, and keep those of the files without a fault."""
    parsed = Parsed[T]()
    for file in load_files(sources, parsed.faults):
        try:
            document = Document(file)
        except UnreadableError as error:
            parsed.faults.append(error.fault_in(file.name))
            continue
        value = build(document.root)
        document.root.refuse_unknown_keys()
        parsed.faults += document.faults
        parsed.warnings += document.warnings
        if not document.faults:
            parsed.rows.append(value)
    return parsed


def _check_limits(text: str) -> None:
    """Refuse what would take too long to parse or to calculate with."""
    if deep := _DEEP_KEY.search(text):
        raise UnreadableError(say("toml.key-too-deep", most=_MOST_KEY_PARTS), text.count("\n", 0, deep.end()) + 1)
    if huge := _HUGE_NUMBER.search(text):
        number = Message("spellings.number-out-of-range", text=huge[0][1:50].strip())
        raise UnreadableError(number, text.count("\n", 0, huge.end()) + 1)
    # Each table and each part of a key takes a kilobyte while it is parsed.
    if text.count(".") + text.count("[") > 5 * _MOST_ENTRIES:
        raise UnreadableError(say("toml.too-many-entries", most=_MOST_ENTRIES))


def _syntax_cause(detail: str) -> Message:
    """Return the cause that tomllib names in English, under a code of its own if it is a common one."""
    if detail.startswith(("Cannot overwrite", "Cannot declare", "Cannot redefine", "Duplicate inline")):
        return Message("toml.key-twice", detail=detail)
    if detail.startswith(("Invalid value", "Invalid date")):
        return Message("toml.bad-value", detail=detail)
    if detail.startswith("Expected newline"):
        return Message("toml.more-after-value", detail=detail)
    if detail.startswith(("Invalid statement", "Invalid initial character", "Expected '='")):
        return Message("toml.bad-key", detail=detail)
    if detail.startswith(("Unclosed", "Expected ']")):
        return Message("toml.open-bracket", detail=detail)
    if detail.startswith(("Unterminated string", r"Illegal character '\n'")):
        return Message("toml.open-text", detail=detail)
    return Message("toml.other-syntax-fault", detail=detail)


def _table(value: object) -> dict[str, Any]:
    if not isinstance(value, dict):
        raise ValueError(say("toml.not-a-table"))
    return value


def _tables(value: object) -> list[dict[str, Any]]:
    if not isinstance(value, list) or not value or not all(isinstance(entry, dict) for entry in value):
        raise ValueError(say("toml.not-a-list-of-tables"))
    return value


def text(value: object) -> str:
    """Read a text that is not empty."""
    if not isinstance(value, str) or not value.strip():
        raise ValueError(say("toml.not-a-text"))
    return spellings.text(spellings.tidy(value))


def number(value: object) -> Decimal:
    """Read a number exactly as it is written."""
    if isinstance(value, bool) or not isinstance(value, int | Decimal):
        raise ValueError(say("toml.not-a-number"))
    return spellings.number(Decimal(value), None)


def flag(value: object) -> bool:
    """Read true or false."""
    if not isinstance(value, bool):
        raise ValueError(say("toml.not-a-flag"))
    return value


def day(value: object) -> Date:
    """Read a date, written with or without quotation marks."""
    if isinstance(value, datetime) or not isinstance(value, date | str):
        raise ValueError(say("toml.not-a-date"))
    return spellings.day(value)


def whole_number(allowed: range) -> Callable[[object], int]:
    """Return a function that reads a whole number within a range."""

    def read(value: object) -> int:
        if type(value) is not int or value not in allowed:
            raise ValueError(say("toml.not-a-whole-number", least=allowed[0], most=allowed[-1]))
        return value

    return read


def one_of(options: Sequence[str]) -> Callable[[object], Any]:
    """Return a function that reads one of some words."""
    return lambda value: spellings.choice(str(value), {option: option for option in options})
