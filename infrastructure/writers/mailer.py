"""The adapter for the port `Mailer`. Its libraries are loaded on first use."""

import os

from waermekonto.application.ports.mail import MailServer


class EnvironmentMailer:
    """Implements `Mailer`. The environment names the server, so that no password reaches the store."""

    def server(self) -> MailServer:
        from waermekonto.infrastructure.writers.smtp import SmtpServer

        return SmtpServer.named_in(os.environ)
