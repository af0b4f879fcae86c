"""XML as elements that know their line. The entries of a big file wait in a spool until they are read."""

import pickle
import re
from collections.abc import Sequence
from itertools import chain
from sys import intern
from xml.sax import SAXParseException
from xml.sax.handler import ContentHandler
from xml.sax.xmlreader import AttributesImpl, Locator

from attrs import Factory, define, field
from defusedxml import DefusedXmlException
from defusedxml.expatreader import DefusedExpatParser

from waermekonto.application.spellings import tidy
from waermekonto.application.storage.spool import Spool
from waermekonto.domain.kernel.messages import Message
from waermekonto.infrastructure.readers.files import File, UnreadableError
from waermekonto.infrastructure.spool import TemporarySpool

MOST_ELEMENTS = 6_000_000
"""A statement of 100,000 debits has about four million."""
MOST_DEPTH = 50
MOST_CHARACTERS = 100_000
MOST_IN_MEMORY = 100_000
"""Elements. After so many, entries and the payments of a batch go to the spool."""
_PIECE = 1024**2
_NEVER_READ = frozenset({"RltdAgts", "PstlAdr", "PrvtId", "OrgId", "Purp", "ValDt", "RltdDts", "OrgnlTxRef", "Issr"})
"""Banks repeat these for each payment, so leaving them out saves much memory."""
_DECLARATION = re.compile(r"\A\s*<\?xml\s[^>]*>")


@define
class Element:
    """An XML element. Names and paths leave out the namespace, which differs with each version."""

    name: str
    line: int | None
    currency: str | None = None
    content: str = ""
    children: Sequence["Element"] = ()

    def all(self, path: str) -> list["Element"]:
        """Return the elements at a path such as `NtryDtls/TxDtls`."""
        found = [self]
        for name in path.split("/"):
            found = [child for element in found for child in element.children if child.name == name]
        return found

    def first(self, *paths: str) -> "Element | None":
        """Return the first element at any of the paths."""
        return next((element for path in paths for element in self.all(path)), None)

    def text(self, *paths: str) -> str:
        """Return the first text that any of the paths has, or an empty one."""
        texts = (tidy(element.content) for path in paths for element in self.all(path))
        return next(filter(None, texts), "")

    def opened(self) -> "Element":
        """Return the element with its children. An entry or a payment must be opened before it is read."""
        return self


_Flat = tuple[str, int | None, str | None, str | int, "tuple[_Flat, ...]"]
"""An element's fields as plain values. One that is in the spool has its key in place of its content."""


@define
class _SpooledElement(Element):
    """Stands for an element that is in the spool."""

    key: int = field(kw_only=True)
    spool: Spool = field(kw_only=True)

    def opened(self) -> Element:
        ((_, pickled),) = self.spool.read([str(self.key)])
        return _element(pickle.loads(pickled), self.spool)


def _element(flat: _Flat, spool: Spool) -> Element:
    name, line, currency, content, children = flat
    if isinstance(content, int):
        return _SpooledElement(name, line, key=content, spool=spool)
    return Element(name, line, currency, content, [_element(child, spool) for child in children] if children else ())


@define
class BatchElement(Element):
    """An entry that is asked the same for each of its many payments, and so remembers its answers."""

    _found: dict[str, list[Element]] = Factory(dict)

    def all(self, path: str) -> list[Element]:
        """Return the elements at a path."""
        if path not in self._found:
            self._found[path] = super().all(path)
        return self._found[path]


class _Builder(ContentHandler):
    def __init__(self) -> None:
        super().__init__()
        self.open: list[tuple[str, int | None, str | None, list[_Flat]]] = [("", None, None, [])]
        """Each unclosed element, with its children so far."""
        self.spool = TemporarySpool()
        self._closed = 0
        self._text = ""
        self._position = Locator()

    @property
    def line(self) -> int | None:
        return self._position.getLineNumber()

    def setDocumentLocator(self, locator: Locator) -> None:  # noqa: N802
        self._position = locator

    def startElement(self, name: str, attrs: AttributesImpl) -> None:  # noqa: N802
        if len(self.open) > MOST_DEPTH:
            raise UnreadableError(Message("camt.too-deep", most=MOST_DEPTH), self.line)
        currency = attrs.get("Ccy")
        self.open.append((intern(name.rpartition(":")[2]), self.line, currency and intern(currency), []))
        self._text = ""

    def characters(self, content: str) -> None:
        self._text += content
        if len(self._text) > MOST_CHARACTERS:
            raise UnreadableError(Message("bank_files.text-too-long", most=MOST_CHARACTERS), self.line)

    def endElement(self, name: str) -> None:  # noqa: N802
        name, line, currency, children = self.open.pop()
        flat: _Flat = name, line, currency, "" if children else self._text, tuple(children)
        self._text = ""
        self._closed += 1
        if name in _NEVER_READ:
            return
        siblings = self.open[-1][-1]
        # An entry's only payment goes with it.
        if self._closed > MOST_IN_MEMORY and (name == "Ntry" or (name == "TxDtls" and siblings)):
            self.spool.add([(str(self._closed), pickle.dumps(flat))])
            flat = name, line, None, self._closed, ()
        siblings.append(flat)


def root_of(file: File) -> Element:
    """Parse a file, and return its outermost element."""
    if file.content.count(b"<") - file.content.count(b"</") > MOST_ELEMENTS:
        raise UnreadableError(Message("camt.too-many-elements", most=MOST_ELEMENTS))
    pieces = file.pieces(_PIECE)
    first = next(pieces)
    builder = _Builder()
    parser = DefusedExpatParser(forbid_dtd=True)
    parser.setContentHandler(builder)
    builder.setDocumentLocator(parser)
    # An editor changes the encoding and leaves the declaration, so the bytes decide.
    declaration = _DECLARATION.match(first)
    try:
        parser.feed("\n" * declaration[0].count("\n") if declaration else "")
        for piece in chain([first[declaration.end() :] if declaration else first], pieces):
            # The parser would read an endless tag again with each piece.
            if len(piece) == _PIECE and "<" not in piece:
                raise UnreadableError(Message("bank_files.text-too-long", most=MOST_CHARACTERS), builder.line)
            parser.feed(piece)
        parser.close()
    except DefusedXmlException:
        raise UnreadableError(Message("camt.declares-dtd"), builder.line) from None
    except SAXParseException as error:
        raise UnreadableError(Message("camt.damaged-xml", cause=error.getMessage()), error.getLineNumber()) from None
    return next((_element(flat, builder.spool) for flat in builder.open[0][-1]), Element("", 1))
