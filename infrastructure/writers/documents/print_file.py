"""Many letters as one PDF/A, for a printer that uses both sides of the paper."""

import gc
from collections.abc import Iterable
from io import BytesIO

from pendulum import Date
from pypdf import PdfReader, PdfWriter

from waermekonto.application.ports.letters import Letter
from waermekonto.infrastructure.writers.documents.pdf import render


def print_file(letters: Iterable[bytes], title: str, day: Date) -> bytes:
    """Return the letters' pages, with a blank one after each letter that ends on a front page."""
    # The pages of the file before refer to each other, and a run collects its garbage rarely.
    gc.collect()
    # An empty letter lends the file its PDF/A metadata, which thus name no customer.
    frame = Letter(title=title, day=day, sender="", sender_line="", footer=[], logo=None, running_head=title, blocks=[])
    writer = PdfWriter(clone_from=BytesIO(render(frame)), keep_initial_header=True)
    writer.remove_page(0, clean=True)
    for letter in letters:
        reader = PdfReader(BytesIO(letter))
        for page in reader.pages:
            writer.add_page(page)
        if len(reader.pages) % 2:
            writer.add_blank_page()
        # The writer would keep every reader alive.
        writer.reset_translation(reader)
    out = BytesIO()
    writer.write(out)
    return out.getvalue()
