"""An MT940 file as statements of tagged fields that know their line."""

import io
import re
from collections.abc import Iterator
from itertools import chain, pairwise

from attrs import define

from waermekonto.domain.kernel.messages import Message
from waermekonto.infrastructure.readers.bank.limits import (
    MOST_CHARACTERS,
    MOST_FIELDS,
    check_bookings,
    check_fields,
    check_lines,
    check_size,
)
from waermekonto.infrastructure.readers.bank.references import without_controls
from waermekonto.infrastructure.readers.files import File, UnreadableError

_BEGINNING = re.compile(
    rb"(?:^|[\r\n\x01]|@@|\{4:|\xef\xbb\xbf|\xff\xfe|\xfe\xff):20:[^\r\n]{0,80}(?:[\r\n]+|@@):2[158]"
)
_TAG = re.compile(r":([0-9]{2}[A-Z]?|NS):")
_AFTER_TEXT = ("61", "62F", "62M", "86", "90C", "90D", "NS")
"""Any other tag in a booking's text is a part of it, such as a time of day at the start of a line."""
_DOS_UMLAUT = re.compile(rb"[\x81\x84\x8e\x94\x99\x9a]")
_OTHER_UMLAUT = re.compile(rb"[\xc2\xc3\xc4\xd6\xdc\xdf\xe2\xe4\xf6\xfc\x00]")


@define
class Field:
    """A field such as `:61:`, whose lines are joined by line feeds."""

    tag: str
    line: int
    text: str


def is_swift(file: File) -> bool:
    """Tell whether a file begins as MT940 and MT942 do, perhaps after an envelope."""
    return bool(_BEGINNING.search(file.content[:2000].replace(b"\0", b"")))


def statements_in(file: File) -> Iterator[list[Field]]:
    """Yield the fields of each statement."""
    fields: list[Field] = []
    is_open = False
    for number, (line, following) in enumerate(pairwise(chain(_lines(file), [""])), start=1):
        match = _TAG.match(line)
        begins = line.startswith(":20:") and following.startswith((":21:", ":25", ":28"))
        in_text = is_open and fields[-1].tag == "86"
        if match and (not in_text or begins or match[1] in _AFTER_TEXT):
            if match[1] == "20" and fields:
                yield fields
                fields = []
            fields.append(Field(match[1], number, line[match.end() :]))
            is_open = True
        elif line.strip() == "-" or line.startswith("-}"):
            is_open = False
        elif is_open and line:
            fields[-1].text += f"\n{line}"
        if is_open and len(fields[-1].text) > MOST_CHARACTERS:
            raise UnreadableError(Message("bank_files.text-too-long", most=MOST_CHARACTERS), fields[-1].line)
    if fields:
        yield fields


def _lines(file: File) -> Iterator[str]:
    check_size(file)
    check_bookings(file.content.count(b":61:"))
    is_dos = _DOS_UMLAUT.search(file.content) and not _OTHER_UMLAUT.search(file.content)
    text = file.content.decode("cp850") if is_dos else file.text()
    if "@@:25" in text:
        text = text.replace("@@", "\n")
    check_lines(text)
    check_fields(text.count("\n:") + text.count("\r:"), MOST_FIELDS)
    for line in io.TextIOWrapper(io.BytesIO(text.encode()), encoding="utf-8"):
        bare = without_controls(line.strip("\n\x01\x03\ufeff"))
        yield bare.rpartition("{4:")[2] if bare.startswith(("{1:", "-}")) and "{4::" in bare else bare
