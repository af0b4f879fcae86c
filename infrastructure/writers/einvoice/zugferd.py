"""Declaring a PDF/A-3 with an attached invoice to be ZUGFeRD (Factur-X)."""

from hashlib import sha256
from io import BytesIO
from typing import Any

from pypdf import PdfReader
from pypdf.errors import PyPdfError
from pypdf.generic import ArrayObject, ByteStringObject, DictionaryObject, NameObject, NumberObject

from waermekonto.domain.kernel.errors import UsageError
from waermekonto.domain.kernel.messages import Message

FILE_NAME = "factur-x.xml"

_NAMESPACE = "urn:factur-x:pdfa:CrossIndustryDocument:invoice:1p0#"
_PROPERTIES = {
    "DocumentFileName": (FILE_NAME, "The name of the embedded XML invoice"),
    "DocumentType": ("INVOICE", "The kind of document"),
    "Version": ("1.0", "The version of the Factur-X schema"),
    "ConformanceLevel": ("EN 16931", "The profile of the embedded XML invoice"),
}
_SCHEMAS = b"<pdfaExtension:schemas><rdf:Bag>"
_END = b"</rdf:RDF>"


def as_zugferd(pdf: bytes) -> bytes:
    """Add the Factur-X metadata to a PDF/A-3 in which typst attached the invoice's XML.

    The template attaches it with
    `#pdf.attach("factur-x.xml", bytes(xml), relationship: "alternative", mime-type: "text/xml", description: "…")`.
    """
    try:
        reader = PdfReader(BytesIO(pdf), strict=True)
        catalog: Any = reader.root_object
        xmp = catalog["/Metadata"].get_data() if "/Metadata" in catalog else b""
        files = [file.get_object() for file in catalog["/AF"]] if "/AF" in catalog else []
    except PyPdfError as error:
        raise UsageError(Message("einvoice.pdf-unreadable", cause=error)) from None
    if b"<pdfaid:part>3<" not in xmp or xmp.count(_SCHEMAS) != 1 or xmp.count(_END) != 1:
        raise UsageError(Message("einvoice.not-pdf-a3"))
    if not any((file.get("/UF"), file.get("/AFRelationship")) == (FILE_NAME, "/Alternative") for file in files):
        raise UsageError(Message("einvoice.pdf-without-invoice", file=FILE_NAME))
    if _NAMESPACE.encode() in xmp:
        return pdf
    # XMP allows a property once, so the schema joins typst's own list of extension schemas.
    xmp = xmp.replace(_SCHEMAS, _SCHEMAS + _schema()).replace(_END, _values() + _END)
    return _with_metadata(pdf, reader.trailer, catalog.raw_get("/Metadata").idnum, xmp)


def _schema() -> bytes:
    properties = "".join(
        f'<rdf:li rdf:parseType="Resource"><pdfaProperty:name>{name}</pdfaProperty:name>'
        "<pdfaProperty:valueType>Text</pdfaProperty:valueType><pdfaProperty:category>external</pdfaProperty:category>"
        f"<pdfaProperty:description>{meaning}</pdfaProperty:description></rdf:li>"
        for name, (_, meaning) in _PROPERTIES.items()
    )
    return (
        '<rdf:li rdf:parseType="Resource"><pdfaSchema:schema>Factur-X PDFA Extension Schema</pdfaSchema:schema>'
        f"<pdfaSchema:namespaceURI>{_NAMESPACE}</pdfaSchema:namespaceURI><pdfaSchema:prefix>fx</pdfaSchema:prefix>"
        f"<pdfaSchema:property><rdf:Seq>{properties}</rdf:Seq></pdfaSchema:property></rdf:li>"
    ).encode()


def _values() -> bytes:
    values = "".join(f"<fx:{name}>{value}</fx:{name}>" for name, (value, _) in _PROPERTIES.items())
    return f'<rdf:Description rdf:about="" xmlns:fx="{_NAMESPACE}">{values}</rdf:Description>'.encode()


def _with_metadata(pdf: bytes, trailer: Any, number: int, xmp: bytes) -> bytes:
    """Replace one object by an incremental update, which leaves typst's bytes as they are and costs no rewriting."""
    previous = int(pdf.rpartition(b"startxref")[2].split()[0])
    if not pdf.startswith(b"xref", previous):
        raise UsageError(Message("einvoice.pdf-without-references"))
    updated = DictionaryObject(trailer)
    updated[NameObject("/Prev")] = NumberObject(previous)
    identifiers = (trailer["/ID"][0].original_bytes, sha256(pdf).digest()[:16])
    updated[NameObject("/ID")] = ArrayObject(map(ByteStringObject, identifiers))

    out = BytesIO()
    start = out.write(pdf + b"\n")
    out.write(b"%d 0 obj\n<</Type/Metadata/Subtype/XML/Length %d>>\n" % (number, len(xmp)))
    out.write(b"stream\n%s\nendstream\nendobj\n" % xmp)
    table = out.tell()
    out.write(b"xref\n0 1\n0000000000 65535 f\r\n%d 1\n%010d 00000 n\r\ntrailer\n" % (number, start))
    updated.write_to_stream(out)
    out.write(b"\nstartxref\n%d\n%%%%EOF\n" % table)
    return out.getvalue()
