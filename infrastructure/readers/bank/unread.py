"""Banks' formats that are recognised only to be refused by their name."""

import re

from waermekonto.domain.kernel.messages import Message
from waermekonto.infrastructure.readers.files import File, UnreadableError

_HEAD_BYTES = 2000
_ISO_20022 = re.compile(rb"\s*<.*?[:/]((?:camt|pain|pacs)\.[0-9]{3})\.[0-9]{3}", re.DOTALL)
_ORDERS = ("pain.001", "pain.007", "pain.008")
_BEGINNINGS = {
    "PDF": rb"%PDF-",
    "OFX": rb"\s*(?:OFXHEADER:|(?:<\?xml[^>]*>\s*)?<\??OFX)",
    "QIF": rb"\s*!(?:Type:|Account)",
    "DTAUS": rb"0128A[GL][KB]",
    "BAI2": rb"01,[^\r\n]*/\s+02,",
    "SWIFT MT": rb"\{1:F01",
}


def refuse_if_known(file: File) -> None:
    """Raise UnreadableError for a file in a format that banks use and that is not read."""
    head = file.content[:_HEAD_BYTES].replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe")
    if match := _ISO_20022.match(head):
        name = match[1].decode()
        if name in _ORDERS:
            raise UnreadableError(Message("bank_files.order-file", format=name))
        raise UnreadableError(Message("bank_files.unread-format", format=name))
    for name, beginning in _BEGINNINGS.items():
        if re.match(beginning, head):
            raise UnreadableError(Message("bank_files.unread-format", format=name))
