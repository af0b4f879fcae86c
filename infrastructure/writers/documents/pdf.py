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

from waermekonto.application.ports.letters import Letter
from waermekonto.domain.kernel.errors import RefusedError
from waermekonto.domain.kernel.messages import Message
from waermekonto.infrastructure.writers.documents.transfer_code import drawn

_FONTS = ("Regular", "Semibold", "Bold")


class _Typesetter:
    """A compiler with the one folder that it may read. Making it takes longer than a bill does."""

    def __init__(self) -> None:
        # The system may have cleared away the temporary folder itself.
        Path(tempfile.gettempdir()).mkdir(mode=0o700, parents=True, exist_ok=True)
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
        self._files = list(self.root.rglob("*"))

    def is_whole(self) -> bool:
        """Return whether its files are still there. Systems clear old temporary files away."""
        return all(file.exists() for file in self._files)

    def logo_name(self, logo: bytes) -> str:
        """Put a logo into the folder, and return its name there."""
        name = sha256(logo).hexdigest()
        if not (self.root / name).exists():
            (self.root / name).write_bytes(logo)
        return name


_local = threading.local()


def render(letter: Letter, *, xml: bytes | None = None) -> bytes:
    """Return a letter as PDF, with `xml` attached as ZUGFeRD asks. The same letter gives the same bytes."""
    if not hasattr(_local, "typesetter") or not _local.typesetter.is_whole():
        _local.typesetter = _Typesetter()
    typesetter: _Typesetter = _local.typesetter
    content = asdict(letter, recurse=False) | {"day": None, "logo": letter.logo and typesetter.logo_name(letter.logo)}
    content["blocks"] = [drawn(block) if block["kind"] == "transfer" else block for block in letter.blocks]
    inputs = {"letter": json.dumps(content)} | ({"xml": xml.decode()} if xml else {})
    day = datetime(letter.day.year, letter.day.month, letter.day.day, tzinfo=UTC)
    try:
        pdf = typesetter.compiler.compile(sys_inputs=inputs, pdf_standards="a-3b", timestamp=day, pdf_tags=False)
    except typst.TypstError as error:
        # PDF/A allows no placeholder for a character that the fonts lack, which is what we want.
        raise RefusedError(Message("documents.pdf-failed", cause=error.message)) from None
    assert isinstance(pdf, bytes)
    return pdf
