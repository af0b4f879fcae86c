"""Sending e-mails over SMTP, always with TLS and a verified certificate."""

import smtplib
import ssl
from base64 import b64encode
from collections.abc import Mapping
from contextlib import suppress
from email.headerregistry import Address
from email.message import EmailMessage
from email.policy import SMTP
from email.utils import make_msgid
from typing import Self

from attrs import field, frozen

from waermekonto.application.ports.mail import InDoubtError, Mail
from waermekonto.domain.kernel.errors import RefusedError
from waermekonto.domain.kernel.mail_addresses import mail_address
from waermekonto.domain.kernel.messages import Message

_PREFIX = "WAERMEKONTO_SMTP_"
_PORTS = {"starttls": 587, "tls": 465}
_TIMEOUT_SECONDS = 120
_OK = (250, 251)
_LOGGED_IN = 235


@frozen(kw_only=True)
class SmtpServer:
    """Implements `MailServer`."""

    host: str
    port: int
    security: str
    user: str | None
    password: str = field(repr=False)
    sender: str | None
    ca_file: str | None

    @classmethod
    def named_in(cls, environment: Mapping[str, str]) -> Self:
        """Return the server that the environment's variables describe. No error repeats a value of theirs."""

        def setting(name: str) -> str:
            return environment.get(_PREFIX + name, "")

        if not setting("HOST"):
            raise RefusedError(Message("delivery.no-server"))
        security = setting("SECURITY").lower() or ("tls" if setting("PORT") == str(_PORTS["tls"]) else "starttls")
        port = setting("PORT") or str(_PORTS.get(security))
        is_right = {
            "HOST": all(sign.isalnum() or sign in ".-_:" for sign in setting("HOST")),
            "SECURITY": security in _PORTS,
            "PORT": port.isdecimal() and 0 < int(port) < 2**16,
            "USER": bool(setting("USER")) or not setting("PASSWORD"),
            "PASSWORD": bool(setting("PASSWORD")) or not setting("USER"),
        }
        for name, right in is_right.items():
            if not right:
                raise RefusedError(Message("delivery.wrong-setting", variable=_PREFIX + name))
        return cls(
            host=setting("HOST"),
            port=int(port),
            security=security,
            user=setting("USER") or None,
            password=setting("PASSWORD"),
            sender=mail_address(setting("FROM")) if setting("FROM") else None,
            ca_file=setting("CA_FILE") or None,
        )

    def connection(self) -> "SmtpConnection":
        return SmtpConnection(self)


class SmtpConnection:
    """Implements `MailConnection`. Once connecting has failed it is not tried again, lest the account be locked."""

    def __init__(self, server: SmtpServer) -> None:
        self._server = server
        self._smtp: smtplib.SMTP | None = None
        self._unreachable: Message | None = None
        self._announced = b""

    def open(self) -> None:
        self._session()

    def announce(self, mail: Mail) -> None:
        sender = self._server.sender or mail_address(mail.sender)
        recipient = mail_address(mail.recipient)
        self._announced = _encoded(mail, sender, recipient)
        self._reset()
        smtp = self._session()
        try:
            self._require_ok(*smtp.mail(sender))
            self._require_ok(*smtp.rcpt(recipient))
        except OSError as error:
            self.close()
            raise RefusedError(self._failure(error)) from None

    def transmit(self) -> None:
        try:
            self._require_ok(*self._session().data(self._announced))
        except smtplib.SMTPDataError as error:
            raise RefusedError(self._refusal(error.smtp_code, error.smtp_error)) from None
        except OSError as error:
            self.close()
            raise InDoubtError(self._failure(error)) from None

    def close(self) -> None:
        if self._smtp:
            with suppress(OSError):
                self._smtp.quit()
            self._smtp.close()
            self._smtp = None

    def _reset(self) -> None:
        """Forget an e-mail that was announced and not sent. Servers drop idle connections, which shows here."""
        with suppress(OSError):
            if self._smtp and self._smtp.rset()[0] in _OK:
                return
        self.close()

    def _session(self) -> smtplib.SMTP:
        if self._smtp is None and self._unreachable is None:
            try:
                self._connect()
            except smtplib.SMTPAuthenticationError as error:
                # The answer's text is left out, since a server may repeat in it what it was sent.
                self._unreachable = Message("delivery.login-refused", status=error.smtp_code)
            except ssl.SSLCertVerificationError as error:
                self._unreachable = Message("delivery.untrusted", host=self._server.host, cause=error.verify_message)
            except RefusedError as error:
                self._unreachable = error.message
            except (OSError, UnicodeError) as error:
                self._unreachable = self._failure(error)
        if self._unreachable:
            self.close()
            raise RefusedError(self._unreachable)
        assert self._smtp is not None
        return self._smtp

    def _connect(self) -> None:
        server = self._server
        try:
            tls = ssl.create_default_context(cafile=server.ca_file)
        except OSError:
            raise RefusedError(Message("delivery.wrong-setting", variable=_PREFIX + "CA_FILE")) from None
        if server.security == "tls":
            self._smtp = smtplib.SMTP_SSL(server.host, server.port, timeout=_TIMEOUT_SECONDS, context=tls)
        else:
            self._smtp = smtplib.SMTP(server.host, server.port, timeout=_TIMEOUT_SECONDS)
            try:
                self._smtp.starttls(context=tls)
            except smtplib.SMTPNotSupportedError:
                raise RefusedError(Message("delivery.no-tls", host=server.host)) from None
        self._smtp.ehlo_or_helo_if_needed()
        if server.user:
            _log_in(self._smtp, server.user, server.password)

    def _require_ok(self, status: int, answer: bytes) -> None:
        if status < 0:
            raise smtplib.SMTPServerDisconnected("garbled answer")
        if status not in _OK:
            raise RefusedError(self._refusal(status, answer))

    def _refusal(self, status: int, answer: bytes | str) -> Message:
        text = answer.decode(errors="replace") if isinstance(answer, bytes) else answer
        return Message("delivery.mail-refused", status=status, answer=self._without_password(text))

    def _failure(self, error: Exception) -> Message:
        cause = self._without_password(str(error)) or type(error).__name__
        return Message("delivery.connection-failed", host=self._server.host, port=str(self._server.port), cause=cause)

    def _without_password(self, text: str) -> str:
        return _one_line(text.replace(self._server.password, "…") if self._server.password else text)


def _log_in(smtp: smtplib.SMTP, user: str, password: str) -> None:
    if (user + password).isascii():
        smtp.login(user, password)
        return
    # smtplib takes only ASCII, while RFC 4616 allows UTF-8.
    credentials = b64encode(f"\0{user}\0{password}".encode(errors="surrogateescape")).decode()
    status, _ = smtp.docmd("AUTH", f"PLAIN {credentials}")
    if status != _LOGGED_IN:
        raise smtplib.SMTPAuthenticationError(status, b"")


def _one_line(text: str) -> str:
    return " ".join("".join(sign if sign.isprintable() else " " for sign in text).split())


def _header_text(text: str) -> str:
    """Return a user's text for a header. The library would decode `=?…?=` in it, even to a line break."""
    return _one_line(text).replace("=?", "= ?")


def _encoded(mail: Mail, sender: str, recipient: str) -> bytes:
    message = EmailMessage(SMTP.clone(cte_type="7bit"))
    message["From"] = Address(_header_text(mail.sender_name), addr_spec=sender)
    message["To"] = Address(addr_spec=recipient)
    message["Subject"] = _header_text(mail.subject)
    message["Date"] = mail.written_at
    message["Message-ID"] = make_msgid(domain=sender.partition("@")[2])
    message["Auto-Submitted"] = "auto-generated"
    message.set_content(mail.text)
    message.add_attachment(mail.content, "application", mail.file.rpartition(".")[2], filename=mail.file)
    return message.as_bytes()
