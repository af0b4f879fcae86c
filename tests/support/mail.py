"""A real mail server on the loopback address, with a throwaway certificate."""

import shutil
import socket
import ssl
import subprocess
from contextlib import contextmanager
from email import message_from_bytes, policy

import pytest
from aiosmtpd.controller import Controller
from aiosmtpd.smtp import AuthResult

HOST = "127.0.0.1"
PASSWORD = "nur-zur-Probe-4711"


def make_certificate(folder):
    """Return a folder that holds `cert.pem` and `key.pem` for the loopback address."""
    if not shutil.which("openssl"):
        pytest.skip("needs openssl")
    command = "openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -days 2 -keyout key.pem"
    names = f"-out cert.pem -subj /CN=test -addext subjectAltName=IP:{HOST}"
    subprocess.run(f"{command} {names}".split(), cwd=folder, check=True, capture_output=True)
    return folder


class Inbox:
    """Keeps what it is sent. `on_data` is called with the connection, and may return another answer."""

    def __init__(self, password):
        self.mails, self.recipients, self.logins, self.unknown = [], [], 0, set()
        self.on_data = lambda server: None
        self.password = password

    def authenticate(self, server, session, envelope, mechanism, login):
        self.logins += 1
        if login.password.decode() == self.password:
            return AuthResult(success=True)
        return AuthResult(success=False, handled=False, message=f"535 wrong: {login.password.decode()}")

    async def handle_RCPT(self, server, session, envelope, address, options):  # noqa: N802
        if address in self.unknown:
            return "550 No such user"
        envelope.rcpt_tos.append(address)
        return "250 OK"

    async def handle_DATA(self, server, session, envelope):  # noqa: N802
        if answer := self.on_data(server):
            return answer
        self.mails.append(message_from_bytes(envelope.content, policy=policy.default))
        self.recipients += envelope.rcpt_tos
        return "250 OK"

    @property
    def files(self):
        return {part.get_filename(): part.get_content() for mail in self.mails for part in mail.iter_attachments()}


@contextmanager
def mail_server(certificate, monkeypatch, security="starttls", password=PASSWORD):
    """Run a server that offers `starttls`, `tls` or `none`, and name it in the environment."""
    tls = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    tls.load_cert_chain(certificate / "cert.pem", certificate / "key.pem")
    with socket.create_server((HOST, 0)) as free:
        port = free.getsockname()[1]
    inbox = Inbox(password)
    options = {
        "starttls": {"tls_context": tls, "require_starttls": True, "auth_required": True},
        "tls": {"ssl_context": tls, "auth_require_tls": False},
        "none": {"auth_require_tls": False},
    }[security]
    controller = Controller(inbox, HOST, port, server_hostname="test", authenticator=inbox.authenticate, **options)
    settings = {"HOST": HOST, "PORT": port, "USER": "post", "PASSWORD": password, "CA_FILE": certificate / "cert.pem"}
    for name, value in (settings | {"SECURITY": "tls" if security == "tls" else "starttls"}).items():
        monkeypatch.setenv(f"WAERMEKONTO_SMTP_{name}", str(value))
    # The client would ask a name server what to call itself.
    monkeypatch.setattr(socket, "getfqdn", lambda *_: "client.example")
    controller.start()
    try:
        yield inbox
    finally:
        controller.stop()
