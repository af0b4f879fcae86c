"""Fetching tables from the REST service of GENESIS, the database of Destatis."""

import json
import re
import time
from collections.abc import Callable
from http.client import HTTPException, HTTPResponse
from ssl import SSLCertVerificationError
from urllib.parse import urlencode, urlsplit
from urllib.request import HTTPHandler, HTTPSHandler, OpenerDirector, ProxyHandler, Request

from attrs import field, frozen

from waermekonto.domain.kernel.errors import WaermekontoError
from waermekonto.infrastructure.readers.files import File

DEFAULT_URL = "https://genesis.destatis.de/genesisWS/rest/2020/"
MOST_ANSWER_BYTES = 64 * 1024**2

_LOOPBACK = ("127.0.0.1", "::1", "localhost")
_LONGEST_PAUSE = 30
_BY_HAND = "download the table in a browser and import the file"
_BAD_TOKEN = "GENESIS does not accept the token. Copy the current API token from your GENESIS account."
_NO_TABLE = "Check the codes of the table and the series, and choose an earlier start year."
_REFUSALS = {
    2: _BAD_TOKEN,
    15: _BAD_TOKEN,
    50: "GENESIS has no newer data. Try again after the next publication.",
    90: f"GENESIS does not have this table. {_NO_TABLE}",
    98: "the table is too big for a direct answer. Choose a later start year or a single series.",
    99: f"GENESIS made a job of the request, which a token cannot fetch. Choose a later start year, or {_BY_HAND}.",
    104: f"GENESIS has nothing that matches. {_NO_TABLE}",
}
_TABLES = (
    (r"CC13-77", "61111-0006", "CC13B1"),
    (r"CC13-(?:0[1-9]|1[0-2])[0-9]{0,3}", "61111-0004", "CC13A{digits}"),
    (r"GP19-[0-9]{2,6}", "61241-0004", "GP19M{digits}"),
    (r"GP19-[0-9]{9}", "61241-0004", "GP19N1"),
    (r"GP-X[0-9]{3,4}", "61241-0004", "GP19N2"),
)


class GenesisError(WaermekontoError):
    """GENESIS cannot be asked, or has not delivered. `status` is its own status code, if it gave one."""

    def __init__(self, message: str, code: int | None = None) -> None:
        super().__init__(message)
        self.status = code


class _PassingError(GenesisError):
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
            raise GenesisError("The GENESIS token is empty or has foreign characters. Copy it from your account again.")
        if not _is_safe(self.base_url):
            raise GenesisError(
                "The address of GENESIS must begin with https:// and hold neither a login nor a query, "
                f"since the token is sent there. The usual one is {DEFAULT_URL}."
            )
        if min(self.timeout, self.attempts) < 1:
            raise GenesisError("The time-out and the number of attempts for GENESIS are below 1. Raise them.")

    def fetch_table(self, table: str, *, start_year: int, variable: str | None = None, key: str | None = None) -> File:
        """Return a table as flat CSV with quality flags, for `read_download`. Raises GenesisError."""
        where = f"GENESIS table {table}" + (f", {key}" if key else "")
        if key and not variable:
            raise GenesisError(f"{where}: a key needs its classifying variable. Name both.")
        form = {"name": table, "area": "all", "format": "ffcsv", "language": "de", "quality": "on"}
        form |= {"compress": "false", "job": "false", "startyear": str(start_year)}
        form |= {name: value for name, value in (("classifyingvariable1", variable), ("classifyingkey1", key)) if value}
        try:
            return File(where, self._persist(urlencode(form).encode()))
        except GenesisError as error:
            message, code = f"{where}: {error}", error.status
        # Raised out here, so that no chained error holds what the server may have echoed.
        raise GenesisError(self._masked(message), code)

    def _masked(self, text: str) -> str:
        return re.sub(re.escape(self._token), "***", text, flags=re.IGNORECASE)

    def _persist(self, form: bytes) -> bytes:
        attempt = 1
        while True:
            try:
                return self._table_in(*self._post(form))
            except _PassingError as error:
                if attempt == self.attempts:
                    remedy = f"Try again later, or {_BY_HAND}."
                    raise GenesisError(f"{error} (attempt {attempt} of {attempt}). {remedy}", error.status) from None
            self.pause(min(2**attempt, _LONGEST_PAUSE))
            attempt += 1

    def _post(self, form: bytes) -> tuple[int, str, bytes]:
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
                return answer.status, answer.headers.get("Location", ""), self._body(answer)
        except (OSError, HTTPException) as error:
            cause = getattr(error, "reason", error)
        if isinstance(cause, SSLCertVerificationError):
            raise GenesisError("the server's certificate is not trusted. Check the address and your proxy.")
        if isinstance(cause, TimeoutError):
            raise _PassingError(f"no complete answer came within {self.timeout} s")
        raise _PassingError(f"the connection to {self.base_url} failed: {self._quoted(cause)}")

    def _body(self, answer: HTTPResponse) -> bytes:
        deadline = time.monotonic_ns() + self.timeout * 10**9
        body = bytearray()
        while len(body) + (answer.length or 0) <= self.most_bytes:
            if not (piece := answer.read1(65536)):
                if answer.length:
                    raise _PassingError("the answer broke off")
                return bytes(body)
            body += piece
            if time.monotonic_ns() > deadline:
                raise TimeoutError
        raise GenesisError(f"the answer is larger than {self.most_bytes:,} bytes. Choose a later start year.")

    def _table_in(self, status: int, location: str, body: bytes) -> bytes:
        if 300 <= status < 400:
            raise GenesisError(
                f"the service redirects to {self._quoted(location)}, and the token is not sent on. "
                "If you trust that address, set it as the address of GENESIS, without data/tablefile."
            )
        if status >= 500 or status in (408, 429):
            raise _PassingError(f"GENESIS answered with HTTP {status}")
        if stated := _status_in(body):
            code, said = stated[0], f"code {stated[0]}: {self._quoted(stated[1])}"
            if code == -1:
                raise _PassingError(f"GENESIS reported an error of its own, {said}", code)
            refusal = _REFUSALS.get(code, f"GENESIS sent no table. Check the address, or {_BY_HAND}.")
            raise GenesisError(f"{refusal} ({said})", code)
        if status in (401, 403):
            raise GenesisError(f"{_BAD_TOKEN} (HTTP {status})")
        if status != 200 or not re.match(rb'PK\x03\x04|(?:\xef\xbb\xbf)?"?statisti(?:cs|k)_code', body, re.IGNORECASE):
            raise GenesisError(
                f"the answer (HTTP {status}) is no table. Check the address {self.base_url}, "
                "or try again later: the service may be under maintenance."
            )
        return body

    def _quoted(self, foreign: object) -> str:
        """Make a server's words fit for a message. The token goes before the text is cut."""
        text = " ".join(self._masked(str(foreign)).split())
        return "".join(filter(str.isprintable, text[:300]))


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
