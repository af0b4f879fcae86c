"""A letter as PDF/A-3b."""

import json
import tempfile
import threading
from datetime import UTC, datetime
from hashlib import sha256
from importlib.resources import files
from pathlib import Path

import typst
from attrs import asdict

from waermekonto.application.documents.blocks import Letter
from waermekonto.domain.kernel.errors import RefusedError

_FONTS = ("Regular", "Semibold", "Bold")


class _Press:
    """A compiler with the one folder that it may read. Making it takes longer than a bill does."""

    def __init__(self) -> None:
        self._folder = tempfile.TemporaryDirectory(prefix="waermekonto-")
        self.root = Path(self._folder.name)
        (self.root / "fonts").mkdir()
        for weight in _FONTS:
            name = f"SourceSansPro-{weight}.ttf"
            (self.root / "fonts" / name).write_bytes((files("font_source_sans_pro") / "files" / name).read_bytes())
        (self.root / "letter.typ").write_bytes((files(__package__) / "templates/letter.typ").read_bytes())
        self.compiler = typst.Compiler(
            self.root / "letter.typ", root=self.root, font_paths=[self.root / "fonts"], ignore_system_fonts=True
        )

    def logo_name(self, logo: bytes) -> str:
        name = sha256(logo).hexdigest()
        if not (self.root / name).exists():
            (self.root / name).write_bytes(logo)
        return name


_local = threading.local()


def render(letter: Letter, *, xml: bytes | None = None) -> bytes:
    """The same letter gives the same bytes. `xml` is attached as ZUGFeRD asks."""
    if not hasattr(_local, "press"):
        _local.press = _Press()
    press: _Press = _local.press
    content = asdict(letter, recurse=False) | {"day": None, "logo": letter.logo and press.logo_name(letter.logo)}
    inputs = {"letter": json.dumps(content)} | ({"xml": xml.decode()} if xml else {})
    day = datetime(letter.day.year, letter.day.month, letter.day.day, tzinfo=UTC)
    try:
        pdf = press.compiler.compile(sys_inputs=inputs, pdf_standards="a-3b", timestamp=day, pdf_tags=False)
    except typst.TypstError as error:
        # PDF/A allows no placeholder for a character that the fonts lack, which is what we want.
        raise RefusedError(
            f"The PDF cannot be made: {error.message}. Spell that text in Latin letters, or replace the logo."
        ) from None
    assert isinstance(pdf, bytes)
    return pdf
