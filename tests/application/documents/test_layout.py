import struct
import zlib
from io import BytesIO

import pypdfium2
import pytest
from pypdf import PdfReader

from support.addressed import AWKWARD
from support.letters import SUPPLIER, billed_customer, pages, prepare, words
from waermekonto import RefusedError

POINTS_IN_A_MM = 72 / 25.4
LONG = "Wohnungseigentümergemeinschaft Musterstraße " * 4


def boxes(pdf):
    """For each page, its characters with their left, top, right and bottom in mm from the top left corner."""

    def placed(text, index):
        left, bottom, right, top = (edge / POINTS_IN_A_MM for edge in text.get_charbox(index))
        return text.get_text_range(index, 1), left, 297 - top, right, 297 - bottom

    texts = [page.get_textpage() for page in pypdfium2.PdfDocument(pdf)]
    return [[box for n in range(text.count_chars()) if (box := placed(text, n))[0].strip()] for text in texts]


def assert_within_margins(pdf):
    assert [box for page in boxes(pdf) for box in page if box[1] < 24 or box[3] > 191 or box[4] > 292] == []


def in_window(pdf):
    """The address zone of DIN 5008, form B."""
    inside = (
        c
        for c, left, top, right, bottom in boxes(pdf)[0]
        if left >= 20 and right <= 105 and 62.7 <= top <= bottom <= 90
    )
    return "".join(inside)


@pytest.mark.parametrize(
    "name", [*AWKWARD[:9], "#panic() $x$ *fett* _k_ `r` @ref \\ // /* [x]", LONG.strip(), "Mustermann" * 19]
)
def test_a_name_is_printed_as_it_is_inside_the_envelopes_window(desk, name):
    prepare(desk)
    pdf = desk.document(billed_customer(desk, name=name).number).content
    assert in_window(pdf) == f"{name}Musterweg254321Musterdorf".replace(" ", "")
    assert_within_margins(pdf)


def test_letters_that_the_fonts_lack_are_refused_rather_than_printed_as_boxes(desk):
    prepare(desk)
    with pytest.raises(RefusedError, match="Latin letters"):
        desk.document(billed_customer(desk, name="样本").number)


def test_sixty_lines_run_over_pages_under_repeated_headings(desk):
    prepare(desk)
    desk.cancel(billed_customer(desk).number, reason="Probe")
    for n in range(59):
        text = f"Leistung {n}." + LONG * (n == 7) + "X" * 150 * (n == 8)
        desk.record("charges", date="2025-03-01", text=text, amount=1000 + n, vat_rate=19)
    pdf = desk.document(desk.bill(release=True).number).content
    listing = [page for page in pages(pdf) if "Leistung " in page]
    assert len(listing) > 1
    assert all("Position Zeitraum Menge" in page and "Seite " in page for page in listing)
    text = words(pdf)
    assert [n for n in range(59) if f"Leistung {n}." not in text or f"1.0{n:02},00 €" not in text] == []
    assert "Mit freundlichen Grüßen" in pages(pdf)[0]
    assert_within_margins(pdf)


def png():
    def chunk(kind, data):
        return struct.pack(">I", len(data)) + kind + data + struct.pack(">I", zlib.crc32(kind + data))

    head, rows = struct.pack(">IIBBBBB", 40, 1, 8, 0, 0, 0, 0), zlib.compress(bytes(41))
    return b"\x89PNG\r\n\x1a\n" + chunk(b"IHDR", head) + chunk(b"IDAT", rows) + chunk(b"IEND", b"")


def test_the_logo_and_the_texts_are_the_suppliers(desk):
    desk.file("logo.png", png())
    prepare(desk, supplier='logo = "logo.png"\n' + SUPPLIER.replace("[texts]", '[texts]\ngreeting = "Moin #1,"'))
    pdf = desk.document(billed_customer(desk).number).content
    assert len(PdfReader(BytesIO(pdf)).pages[0]["/Resources"]["/XObject"]) == 1
    assert "Moin #1, hiermit" in pages(pdf)[0]
