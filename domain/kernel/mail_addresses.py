"""E-mail addresses that can be written to."""

import re
from contextlib import suppress

from waermekonto.domain.kernel.errors import RefusedError
from waermekonto.domain.kernel.messages import Message

_ATOM = r"[A-Za-z0-9!#$%&'*+/=^_`{|}~-]+"
_ADDRESS = re.compile(rf"{_ATOM}(\.{_ATOM})*@[A-Za-z0-9-]+(\.[A-Za-z0-9-]+)+")


def mail_address(text: str) -> str:
    """Return a text as one bare address, with its domain in ASCII. Anything else is refused."""
    mailbox, _, domain = text.strip().rpartition("@")
    # Python's codec makes "ss" of "ß", which is somebody else's domain.
    if "ß" not in domain.lower():
        with suppress(UnicodeError):
            address = f"{mailbox}@{domain.encode('idna').decode()}"
            if _ADDRESS.fullmatch(address):
                return address
    raise RefusedError(Message("delivery.not-an-address", address=text))
