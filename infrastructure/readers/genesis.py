"""Fetching tables from the REST service of GENESIS, the database of Destatis."""

import json
import re
import time
from collections.abc import Callable
from http.client import HTTPException, HTTPResponse
from socket import gaierror
from ssl import SSLCertVerificationError
from urllib.parse import urlencode, urlsplit
from urllib.request import HTTPHandler, HTTPSHandler, OpenerDirector, ProxyHandler, Request

from attrs import field, frozen

from waermekonto.domain.kernel.errors import WaermekontoError
from waermekonto.domain.kernel.messages import Message
from waermekonto.infrastructure.readers.files import File

DEFAULT_URL = "https://genesis.destatis.de/genesisWS/rest/2020/"
MOST_ANSWER_BYTES = 64 * 1024**2

_LOOPBACK = ("127.0.0.1", "::1", "localhost")
_LONGEST_PAUSE = 30
_TABLES = (
    (r"CC13-77", "61111-0006", "CC13B1"),
    (r"CC13-(?:0[1-9]|1[0-2])[0-9]{0,3}", "61111-0004", "CC13A{digits}"),
    (r"GP19-[0-9]{2,6}", "61241-0004", "GP19M{digits}"),
    (r"GP19-[0-9]{9}", "61241-0004", "GP19N1"),
    (r"GP-X[0-9]{3,4}", "61241-0004", "GP19N2"),
)


class GenesisError(WaermekontoError):
    """GENESIS cannot be asked, or has not delivered. `status` is its own status code, if it gave one."""

    def __init__(self, message: Message, status: int | None = None) -> None:
        super().__init__(message)
        self.status = status


class _TemporaryError(GenesisError):
    """A failure that another attempt may not meet."""


def table_of_series(series: str) -> tuple[str, str] | None:
    """Return the table and the classifying variable under which a series code is the key, if they are known."""
    for pattern, table, variable in _TABLES:
        if re.fullmatch(pattern, series):
            return table, variable.format(digits=len(series.partition("-")[2]))
    return None


def _stripped(token: str) -> str:
    return token.strip()


@frozen
class Genesis:
    """A client of the service. Its token goes only to `base_url`, and into no message."""

    base_url: str
    _token: str = field(repr=False, converter=_stripped)
    timeout: int = field(default=60, kw_only=True)
    """Seconds to wait for an answer to begin, and again for it to end."""
    attempts: int = field(default=4, kw_only=True)
    most_bytes: int = field(default=MOST_ANSWER_BYTES, kw_only=True)
    pause: Callable[[int], object] = field(default=time.sleep, kw_only=True, repr=False)
    """Waits for so many seconds between attempts."""

    def __attrs_post_init__(self) -> None:
        if not re.fullmatch("[!-~]+", self._token):
            raise GenesisError(Message("genesis.token-malformed"))
        if not _is_safe(self.base_url):
            raise GenesisError(Message("genesis.address-unsafe", usual=DEFAULT_URL))
        if min(self.timeout, self.attempts) < 1:
            raise GenesisError(Message("genesis.limits-too-low"))

    def fetch_table(self, table: str, *, start_year: int, variable: str | None = None, key: str | None = None) -> File:
        """Return a table as flat CSV with quality flags, for `read_download`. Raises GenesisError."""
        asked = [table, key] if key else [table]
        about = Message("genesis.table", codes=map(self._masked, asked))
        if key and not variable:
            raise GenesisError(Message("genesis.key-without-variable", about=about))
        form = {"name": table, "area": "all", "format": "ffcsv", "language": "de", "quality": "on"}
        form |= {"compress": "false", "job": "false", "startyear": str(start_year)}
        if variable:
            form["classifyingvariable1"] = variable
        if key:
            form["classifyingkey1"] = key
        try:
            return File(f"GENESIS table {', '.join(asked)}", self._post_with_retries(urlencode(form).encode(), about))
        except GenesisError as error:
            unchained = GenesisError(error.message, error.status)
        # Raised out here, so that no chained error holds what the server may have echoed.
        raise unchained

    def _masked(self, text: str) -> str:
        return re.sub(re.escape(self._token), "***", text, flags=re.IGNORECASE)

    def _post_with_retries(self, form: bytes, about: Message) -> bytes:
        """Return the table. `about` names it in each error."""
        attempt = 1
        while True:
            try:
                status, location, body = self._post(form, about)
                return self._table_in(status, location, body, about)
            except _TemporaryError as error:
                if attempt == self.attempts:
                    gave_up = Message("genesis.unavailable", about=about, cause=error.message, attempts=attempt)
                    raise GenesisError(gave_up, error.status) from None
            self.pause(min(2**attempt, _LONGEST_PAUSE))
            attempt += 1

    def _post(self, form: bytes, about: Message) -> tuple[int, str, bytes]:
        """Return the HTTP status, the target of a redirect and the body."""
        # Built by hand, an opener follows no redirect, and so cannot carry the token to another host.
        opener = OpenerDirector()
        is_local = urlsplit(self.base_url).hostname in _LOOPBACK
        for handler in (ProxyHandler({} if is_local else None), HTTPHandler(), HTTPSHandler()):
            opener.add_handler(handler)
        headers = {
            "Content-Type": "application/x-www-form-urlencoded; charset=UTF-8",
            "username": self._token,
            "password": "",
        }
        request = Request(f"{self.base_url.rstrip('/')}/data/tablefile", form, headers, method="POST")
        try:
            with opener.open(request, timeout=self.timeout) as answer:
                return answer.status, answer.headers.get("Location", ""), self._body(answer, about)
        except (OSError, HTTPException) as error:
            cause = getattr(error, "reason", error)
        if isinstance(cause, SSLCertVerificationError):
            raise GenesisError(Message("genesis.certificate-untrusted", about=about))
        if isinstance(cause, TimeoutError):
            raise _TemporaryError(Message("genesis.timed-out", seconds=self.timeout))
        address = self._masked(self.base_url)
        detail = self._quoted(cause)
        if isinstance(cause, gaierror):
            raise _TemporaryError(Message("genesis.host-unknown", address=address, detail=detail))
        if isinstance(cause, ConnectionRefusedError):
            raise _TemporaryError(Message("genesis.connection-refused", address=address, detail=detail))
        raise _TemporaryError(Message("genesis.connection-failed", address=address, detail=detail))

    def _body(self, answer: HTTPResponse, about: Message) -> bytes:
        deadline = time.monotonic_ns() + self.timeout * 10**9
        body = bytearray()
        while len(body) + (answer.length or 0) <= self.most_bytes:
            piece = answer.read1(65536)
            if not piece:
                if answer.length:
                    raise _TemporaryError(Message("genesis.broken-off"))
                return bytes(body)
            body += piece
            if time.monotonic_ns() > deadline:
                raise TimeoutError
        raise GenesisError(Message("genesis.answer-too-large", about=about, most=self.most_bytes))

    def _table_in(self, status: int, location: str, body: bytes, about: Message) -> bytes:
        if 300 <= status < 400:
            raise GenesisError(Message("genesis.redirected", about=about, target=self._quoted(location)))
        if status >= 500 or status in (408, 429):
            raise _TemporaryError(Message("genesis.http-failure", status=status))
        if stated := _status_in(body):
            code, text = stated
            answer = Message("genesis.status", status=code, text=self._quoted(text))
            if code == -1:
                raise _TemporaryError(Message("genesis.own-error", answer=answer), code)
            raise GenesisError(_refusal(code, answer, about), code)
        if status in (401, 403):
            raise GenesisError(Message("genesis.token-refused", about=about, answer=f"HTTP {status}"))
        if status != 200 or not re.match(rb'PK\x03\x04|(?:\xef\xbb\xbf)?"?statisti(?:cs|k)_code', body, re.IGNORECASE):
            address = self._masked(self.base_url)
            raise GenesisError(Message("genesis.answer-is-no-table", about=about, status=status, address=address))
        return body

    def _quoted(self, foreign: object) -> str:
        """Make a server's words fit for a message. The token goes before the text is cut."""
        text = " ".join(self._masked(str(foreign)).split())
        # Dropping a control character may join the two halves of a token.
        return self._masked("".join(filter(str.isprintable, text[:300])))


def _refusal(status: int, answer: Message, about: Message) -> Message:
    """Return what a status code of GENESIS means."""
    match status:
        case 2 | 15:
            return Message("genesis.token-refused", about=about, answer=answer)
        case 50:
            return Message("genesis.no-newer-data", about=about, answer=answer)
        case 90:
            return Message("genesis.no-such-table", about=about, answer=answer)
        case 98:
            return Message("genesis.table-too-big", about=about, answer=answer)
        case 99:
            return Message("genesis.made-a-job", about=about, answer=answer)
        case 104:
            return Message("genesis.nothing-matches", about=about, answer=answer)
    return Message("genesis.sent-no-table", about=about, answer=answer)


def _is_safe(url: str) -> bool:
    try:
        parts = urlsplit(url)
        encrypted = parts.scheme == "https" or (parts.scheme == "http" and parts.hostname in _LOOPBACK)
        plain = not (parts.username or parts.password or parts.query or parts.fragment) and parts.port != 0
        return bool(encrypted and plain and (parts.hostname or "").encode("idna") and re.fullmatch("[!-~]+", url))
    except ValueError:
        return False


def _status_in(body: bytes) -> tuple[int, object] | None:
    """Return the code and the text of a JSON answer. A refused login comes without the usual envelope."""
    try:
        answer = json.loads(body)
        status = answer.get("Status", answer)
        return int(status["Code"]), status.get("Content", "")
    except (ValueError, TypeError, KeyError, AttributeError, OverflowError, RecursionError):
        return None
