"""The port through which letters are e-mailed."""

from datetime import datetime
from typing import Protocol

from attrs import frozen

from waermekonto.domain.kernel.errors import WaermekontoError


@frozen(kw_only=True)
class Mail:
    """An e-mail with one file attached."""

    sender_name: str
    sender: str
    recipient: str
    subject: str
    text: str
    file: str
    content: bytes
    written_at: datetime


class InDoubtError(WaermekontoError):
    """The server got an e-mail, or a part of it, and did not say whether it has taken it."""


class MailConnection(Protocol):
    """A way to the mail server, which is opened on first use. RefusedError means that nothing was sent."""

    def open(self) -> None:
        """Connect with TLS, and log in."""

    def announce(self, mail: Mail) -> None:
        """Have the server accept an e-mail's sender and recipient. That sends nothing yet."""

    def transmit(self) -> None:
        """Send the e-mail that was announced last. Raises InDoubtError if the outcome is not known."""

    def close(self) -> None:
        """End the connection, if there is one."""


class MailServer(Protocol):
    """The supplier's mail server. It can be pickled, since it travels with each task to a worker process."""

    def connection(self) -> MailConnection:
        """Return a connection that is not open yet."""


class Mailer(Protocol):
    """Knows the supplier's mail server."""

    def server(self) -> MailServer:
        """Return the server that is set up, without contacting it. Raises RefusedError if there is none."""
