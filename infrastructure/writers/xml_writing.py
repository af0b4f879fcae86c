"""Building XML in which any text stays text."""

import re
from collections.abc import Iterable, Iterator
from io import BytesIO
from xml.etree.ElementTree import Element, SubElement, indent, tostring

Child = Element | None

_NOT_IN_XML = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def printable(text: str) -> str:
    """Put a space for each character that XML 1.0 cannot hold, even escaped."""
    return _NOT_IN_XML.sub(" ", text)


def node(path: str, *children: Child) -> Element:
    """Return nested elements, as in `a/b/c`, with the children that are not None in the innermost."""
    outer, inner = _nested(path)
    inner.extend(child for child in children if child is not None)
    return outer


def leaf(path: str, text: str, **attributes: str) -> Element:
    """Return nested elements with a text in the innermost."""
    outer, inner = _nested(path)
    inner.text = printable(text)
    inner.attrib.update({name: printable(value) for name, value in attributes.items()})
    return outer


def optional(path: str, text: str | None, **attributes: str) -> Child:
    """Return a leaf, or None if its text is blank."""
    return leaf(path, text, **attributes) if text and printable(text).strip() else None


class Many(Element):
    """Stands in a tree for a long run of elements. Each is made only as it is written, so they take no memory."""

    TAG = "many-elements"

    def __init__(self, elements: Iterable[Element]) -> None:
        super().__init__(self.TAG)
        self._elements = elements

    def written(self, margin: str) -> Iterator[bytes]:
        """Yield the elements in UTF-8, indented as if they stood in the tree."""
        for position, element in enumerate(self._elements):
            indent(element, level=len(margin) // 2)
            if position:
                yield f"\n{margin}".encode()
            yield tostring(element, encoding="unicode").encode()


def document(root: Element, namespaces: dict[str, str]) -> bytes:
    """Write UTF-8. `namespaces` maps the tags' prefixes, of which one may be empty, to their URIs."""
    root.attrib.update({f"xmlns:{prefix}".rstrip(":"): uri for prefix, uri in namespaces.items()})
    indent(root)
    text = f'<?xml version="1.0" encoding="UTF-8"?>\n{tostring(root, encoding="unicode")}\n'
    # No text can be taken for a stand-in, because its `<` is escaped.
    *starts, end = text.split(f"<{Many.TAG} />")
    out = BytesIO()
    for start, many in zip(starts, (each for each in root.iter() if isinstance(each, Many)), strict=True):
        out.write(start.encode())
        out.writelines(many.written(margin=start.rpartition("\n")[2]))
    out.write(end.encode())
    return out.getvalue()


def _nested(path: str) -> tuple[Element, Element]:
    first, *rest = path.split("/")
    outer = inner = Element(first)
    for tag in rest:
        inner = SubElement(inner, tag)
    return outer, inner
