"""Finding the line of each entry in a TOML text."""

import re
from collections import Counter
from collections.abc import Iterator

from waermekonto.domain.tariffs.checks import KeyPath
from waermekonto.domain.tariffs.formula import plain

_TOKEN = re.compile(
    r'''"""(?:\\.|[^\\])*?"""|\'\'\'.*?\'\'\'|"(?:\\.|[^"\\\n])*"|'[^'\n]*'|#[^\n]*|[\w+:-]+|[\[\]{}=,.\n]''', re.DOTALL
)


class KeyLines:
    """The line of each entry of a valid document. tomllib does not keep them."""

    def __init__(self, text: str) -> None:
        self.found: dict[KeyPath, int] = {}
        self._list_lengths: Counter[KeyPath] = Counter()
        self._tokens = self._scan(text)
        self._token = ""
        self._line = 1
        self._next()
        table: KeyPath = ()
        while self._token:
            if self._token == "[":
                table = self._header()
            else:
                self._pair(table)

    def _scan(self, text: str) -> Iterator[tuple[str, int]]:
        line = 1
        for token in _TOKEN.findall(text):
            if token[0] not in "#\n":
                yield token, line
            line += token.count("\n")

    def _next(self) -> str:
        """Return the present token, and move on to the next."""
        token = self._token
        self._token, self._line = next(self._tokens, ("", self._line))
        return token

    def _key(self, path: KeyPath) -> KeyPath:
        while self._token not in ("=", "]", ""):
            line = self._line
            token = self._next()
            if token != ".":
                path = (*path, plain(token.strip("\"'")))
                self.found.setdefault(path, line)
        return path

    def _header(self) -> KeyPath:
        line = self._line
        self._next()
        in_list = self._token == "["
        if in_list:
            self._next()
        path = self._key(())
        self._next()
        if in_list:
            self._next()
            self._list_lengths[path] += 1
            path = (*path, self._list_lengths[path] - 1)
        self.found[path] = line
        return path

    def _pair(self, table: KeyPath) -> None:
        path = self._key(table)
        self._next()
        self._value(path)

    def _value(self, path: KeyPath) -> None:
        line = self._line
        opening = self._next()
        self.found.setdefault(path, line)
        if opening not in ("[", "{"):
            while self._line == line and self._token not in (",", "]", "}", ""):
                self._next()
            return
        position = 0
        while self._token not in ("]", "}", ""):
            if self._token == ",":
                self._next()
            elif opening == "{":
                self._pair(path)
            else:
                self._value((*path, position))
                position += 1
        self._next()
