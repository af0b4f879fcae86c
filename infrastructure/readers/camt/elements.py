"""XML as elements that know their line."""

import io
import re
from xml.sax import SAXParseException
from xml.sax.handler import ContentHandler
from xml.sax.xmlreader import AttributesImpl, Locator

from attrs import Factory, define
from defusedxml import DefusedXmlException
from defusedxml.sax import parse

from waermekonto.application.spellings import tidy
from waermekonto.domain.kernel.messages import Message
from waermekonto.infrastructure.readers.files import File, UnreadableError

_DECLARATION = re.compile(r"\A\s*<\?xml\s[^>]*>")


@define
class Element:
    """An XML element. Names and paths leave out the namespace, which differs with each version."""

    name: str
    line: int | None
    currency: str | None = None
    content: str = ""
    children: list["Element"] = Factory(list)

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


class _Builder(ContentHandler):
    def __init__(self) -> None:
        super().__init__()
        self.open = [Element("", None)]
        self._pieces: list[str] = []
        self._position = Locator()

    @property
    def line(self) -> int | None:
        return self._position.getLineNumber()

    def setDocumentLocator(self, locator: Locator) -> None:  # noqa: N802
        self._position = locator

    def startElement(self, name: str, attrs: AttributesImpl) -> None:  # noqa: N802
        element = Element(name.rpartition(":")[2], self.line, attrs.get("Ccy"))
        self.open[-1].children.append(element)
        self.open.append(element)
        self._pieces.clear()

    def characters(self, content: str) -> None:
        self._pieces.append(content)

    def endElement(self, name: str) -> None:  # noqa: N802
        element = self.open.pop()
        element.content = "" if element.children else "".join(self._pieces)
        self._pieces.clear()


def root_of(file: File) -> Element:
    """Parse a file, and return its outermost element."""
    # An editor changes the encoding and leaves the declaration, so the bytes decide.
    text = _DECLARATION.sub(lambda match: "\n" * match[0].count("\n"), file.text())
    builder = _Builder()
    try:
        parse(io.BytesIO(text.encode()), builder, forbid_dtd=True)
    except DefusedXmlException:
        raise UnreadableError(Message("camt.declares-dtd"), builder.line) from None
    except SAXParseException as error:
        raise UnreadableError(Message("camt.damaged-xml", cause=error.getMessage()), error.getLineNumber()) from None
    return builder.open[0].children[0]
