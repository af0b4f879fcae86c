"""XML as elements that know their line."""

import re
from collections.abc import Sequence
from sys import intern
from xml.sax import SAXParseException
from xml.sax.handler import ContentHandler
from xml.sax.xmlreader import AttributesImpl, Locator

from attrs import Factory, define
from defusedxml import DefusedXmlException
from defusedxml.expatreader import DefusedExpatParser

from waermekonto.application.spellings import tidy
from waermekonto.domain.kernel.messages import Message
from waermekonto.infrastructure.readers.files import File, UnreadableError

MOST_ELEMENTS = 6_000_000
"""A statement of 100,000 debits has about four million."""
MOST_DEPTH = 50
MOST_CHARACTERS = 100_000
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
        self.open: list[tuple[Element, list[Element]]] = [(Element("", None), [])]
        """Each unclosed element, with its children so far."""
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
        element = Element(intern(name.rpartition(":")[2]), self.line, currency and intern(currency))
        self.open.append((element, []))
        self._text = ""

    def characters(self, content: str) -> None:
        self._text += content
        if len(self._text) > MOST_CHARACTERS:
            raise UnreadableError(Message("bank_files.text-too-long", most=MOST_CHARACTERS), self.line)

    def endElement(self, name: str) -> None:  # noqa: N802
        element, children = self.open.pop()
        if children:
            element.children = tuple(children)
        else:
            element.content = intern(self._text)
        self._text = ""
        if element.name not in _NEVER_READ:
            self.open[-1][1].append(element)


def root_of(file: File) -> Element:
    """Parse a file, and return its outermost element."""
    if file.content.count(b"<") - file.content.count(b"</") > MOST_ELEMENTS:
        raise UnreadableError(Message("camt.too-many-elements", most=MOST_ELEMENTS))
    text = file.text()
    builder = _Builder()
    parser = DefusedExpatParser(forbid_dtd=True)
    parser.setContentHandler(builder)
    builder.setDocumentLocator(parser)
    # An editor changes the encoding and leaves the declaration, so the bytes decide.
    declaration = _DECLARATION.match(text)
    try:
        parser.feed("\n" * declaration[0].count("\n") if declaration else "")
        for start in range(declaration.end() if declaration else 0, len(text), _PIECE):
            piece = text[start : start + _PIECE]
            # The parser would read an endless tag again with each piece.
            if len(piece) == _PIECE and "<" not in piece:
                raise UnreadableError(Message("bank_files.text-too-long", most=MOST_CHARACTERS), builder.line)
            parser.feed(piece)
        parser.close()
    except DefusedXmlException:
        raise UnreadableError(Message("camt.declares-dtd"), builder.line) from None
    except SAXParseException as error:
        raise UnreadableError(Message("camt.damaged-xml", cause=error.getMessage()), error.getLineNumber()) from None
    return next(iter(builder.open[0][1]), Element("", 1))
