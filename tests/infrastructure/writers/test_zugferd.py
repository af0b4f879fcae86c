from io import BytesIO

import pytest
import typst
from lxml import etree
from pypdf import PdfReader

from support.addressed import issued
from waermekonto import UsageError
from waermekonto.infrastructure.writers.einvoice import as_zugferd, invoice_xml

ATTACH = (
    '#pdf.attach("factur-x.xml", bytes(sys.inputs.xml), relationship: "alternative", '
    'mime-type: "text/xml", description: "Rechnungsdaten")'
)
FX = "urn:factur-x:pdfa:CrossIndustryDocument:invoice:1p0#"


@pytest.fixture
def xml():
    return invoice_xml(issued("plain")[0], "zugferd")


def compiled(xml, attach=ATTACH, standard="a-3b"):
    source = f'#set document(title: "Wärme")\n{attach}\nRechnung'.encode()
    options = {"pdf_standards": [standard], "timestamp": 1_768_000_000, "ignore_system_fonts": True}
    return typst.compile(source, sys_inputs={"xml": xml.decode()}, **options)


def test_the_metadata_names_the_invoice_and_describes_its_schema(xml):
    plain = compiled(xml)
    reader = PdfReader(BytesIO(as_zugferd(plain)), strict=True)
    xmp = etree.fromstring(reader.root_object["/Metadata"].get_data())
    values = {etree.QName(element).localname: element.text for element in xmp.iter(f"{{{FX}}}*")}
    assert values == {
        "DocumentFileName": "factur-x.xml",
        "DocumentType": "INVOICE",
        "Version": "1.0",
        "ConformanceLevel": "EN 16931",
    }
    (schemas,) = xmp.iter("{*}schemas")
    (schema,) = (each for each in schemas[0] if each.findtext("{*}namespaceURI") == FX)
    assert {name.text for name in schema.iter("{*}name")} == set(values)
    assert (xmp.findtext(".//{*}part"), xmp.findtext(".//{*}conformance")) == ("3", "B")
    assert reader.attachments["factur-x.xml"] == [xml]
    assert reader.pages[0].extract_text() == "Rechnung"
    assert reader.trailer["/ID"][0] == PdfReader(BytesIO(plain)).trailer["/ID"][0]


def test_the_bytes_are_reproducible_and_a_second_pass_changes_nothing(xml):
    pdf = as_zugferd(compiled(xml))
    assert pdf == as_zugferd(compiled(xml)) == as_zugferd(pdf)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"attach": ""}, "Attach it as factur-x.xml"),
        ({"attach": ATTACH.replace("alternative", "supplement")}, "alternative"),
        ({"standard": "1.7"}, "a-3b"),
    ],
)
def test_another_pdf_is_refused(xml, options, words):
    with pytest.raises(UsageError, match=words):
        as_zugferd(compiled(xml, **options))


def test_other_bytes_are_refused():
    with pytest.raises(UsageError, match="cannot be read"):
        as_zugferd(b"Rechnung")
