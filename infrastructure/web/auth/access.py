"""Who may use the server: users with their sessions, and the tokens of other systems."""

import re
import secrets
import threading
import unicodedata
from collections.abc import Callable
from datetime import UTC, datetime
from functools import cached_property
from hashlib import sha256
from typing import Literal

from argon2 import PasswordHasher
from argon2.exceptions import InvalidHashError, VerificationError
from attrs import frozen

from waermekonto.application.arguments import one_of
from waermekonto.application.context import Context
from waermekonto.application.use_case import guarded
from waermekonto.domain.kernel.errors import NotFoundError, RefusedError, UsageError
from waermekonto.domain.kernel.messages import Message
from waermekonto.infrastructure.persistence.tables import SqlTables

Role = Literal["reader", "clerk", "admin"]
ROLES: tuple[Role, ...] = ("reader", "clerk", "admin")
"""Each may do all that the one before it may."""
Kind = Literal["user", "token"]

SESSION_SECONDS = 12 * 3600
LOCKOUT_SECONDS = 15 * 60
MOST_FAILURES_OF_A_NAME = 5
MOST_FAILURES_OF_AN_ADDRESS = 30
PASSWORD_LENGTHS = range(12, 201)
_NAME = re.compile(r"\w[\w.@-]{0,63}")
_HASHING = threading.Semaphore(2)
"""Each hash takes 64 MiB and a core."""


@frozen
class Principal:
    """The user or system that makes a request."""

    name: str
    role: Role

    def may(self, role: Role) -> bool:
        """Return whether the principal may do what a role may."""
        return ROLES.index(self.role) >= ROLES.index(role)


@frozen(kw_only=True)
class Account:
    """A user or a token as it is listed, without its secret."""

    name: str
    role: Role
    created_at: datetime
    revoked_at: datetime | None


class LoginError(RefusedError):
    """The name or the password is wrong."""


class TooManyLoginsError(LoginError):
    """The name or the address has failed too often, so the password was not looked at."""


class Access:
    """The users, tokens and sessions of a store."""

    def __init__(self, tables: SqlTables, clock: Callable[[], datetime]) -> None:
        self._tables = tables
        self._clock = clock
        self._hasher = PasswordHasher()

    @guarded
    def log_in(self, name: str, password: str, client_address: str) -> str:
        """Return a new session's secret. A name that is unknown gets the same answer after the same work."""
        name = _normal(name).strip()
        decoy = self._decoy
        self._count_attempt(name, client_address)
        known = _NAME.fullmatch(name) and self._tables.select(
            "SELECT digest FROM web_users WHERE name = ? AND revoked IS NULL", name
        )
        digest = known[0][0] if known else decoy
        secret = secrets.token_urlsafe(32)
        if self._matches(digest, password) and known:
            with self._tables.locked() as tables:
                # The password may have been changed or revoked while it was being checked.
                if tables.select("SELECT 1 FROM web_users WHERE name = ? AND digest = ?", name, digest):
                    now = self._now()
                    tables.change("DELETE FROM web_logins WHERE name = ?", _digest(name))
                    tables.change("DELETE FROM web_sessions WHERE expires <= ?", now)
                    tables.change(
                        "INSERT INTO web_sessions VALUES (?, ?, ?)", _digest(secret), name, now + SESSION_SECONDS
                    )
                    return secret
        raise LoginError(Message("access.wrong-login"))

    @guarded
    def log_out(self, secret: str) -> None:
        """End a session."""
        self._tables.change("DELETE FROM web_sessions WHERE digest = ?", _digest(secret))

    @guarded
    def by_session(self, secret: str) -> Principal | None:
        """Return the user of a session, or None if it has ended."""
        rows = self._tables.select(
            "SELECT name, role FROM web_sessions JOIN web_users USING (name) "
            "WHERE web_sessions.digest = ? AND expires > ? AND revoked IS NULL",
            _digest(secret),
            self._now(),
        )
        return Principal(*rows[0]) if rows else None

    @guarded
    def by_token(self, token: str) -> Principal | None:
        """Return the system that a token stands for, or None if it is wrong or revoked."""
        rows = self._tables.select(
            "SELECT name, role FROM web_tokens WHERE digest = ? AND revoked IS NULL", _digest(token)
        )
        return Principal(*rows[0]) if rows else None

    @guarded
    def add_user(self, name: str, password: str, role: Role) -> None:
        """Add a person who may log in to the console."""
        self._add("user", name, role, self._hash(password))

    @guarded
    def add_token(self, name: str, role: Role) -> str:
        """Add a system, and return its token. Only the hash is kept, so it cannot be shown again."""
        token = f"wk_{secrets.token_urlsafe(32)}"
        self._add("token", name, role, _digest(token))
        return token

    @guarded
    def set_password(self, name: str, password: str) -> None:
        """Set a new password, end the user's sessions, and lift a lockout of the name."""
        name = _checked(name)
        digest = self._hash(password)
        with self._tables.locked() as tables:
            if not tables.change("UPDATE web_users SET digest = ? WHERE name = ? AND revoked IS NULL", digest, name):
                raise _unknown("user", name)
            tables.change("DELETE FROM web_sessions WHERE name = ?", name)
            tables.change("DELETE FROM web_logins WHERE name = ?", _digest(name))

    @guarded
    def set_role(self, name: str, role: Role) -> None:
        """Give a user another role from the next request on."""
        name = _checked(name)
        one_of(role, ROLES, "role")
        if not self._tables.change("UPDATE web_users SET role = ? WHERE name = ? AND revoked IS NULL", role, name):
            raise _unknown("user", name)

    @guarded
    def revoke(self, kind: Kind, name: str) -> None:
        """Shut a user or a token out from the next request on."""
        name = _checked(name)
        with self._tables.locked() as tables:
            revoke = f"UPDATE web_{kind}s SET digest = NULL, revoked = coalesce(revoked, ?) WHERE name = ?"
            if not tables.change(revoke, self._now(), name):
                raise _unknown(kind, name)
            tables.change("DELETE FROM web_sessions WHERE name = ?", name)

    @guarded
    def accounts(self, kind: Kind) -> list[Account]:
        """Return all users or all tokens by name, the revoked ones too."""
        return [
            Account(
                name=name,
                role=role,
                created_at=datetime.fromtimestamp(created, UTC),
                revoked_at=None if revoked is None else datetime.fromtimestamp(revoked, UTC),
            )
            for name, role, created, revoked in sorted(
                map(tuple, self._tables.select(f"SELECT name, role, created, revoked FROM web_{kind}s"))
            )
        ]

    def _add(self, kind: Kind, name: str, role: Role, digest: str) -> None:
        name = _checked(name)
        other = "token" if kind == "user" else "user"
        one_of(role, ROLES, "role")
        with self._tables.locked() as tables:
            if tables.select(f"SELECT 1 FROM web_{other}s WHERE name = ?", name):
                raise RefusedError(
                    Message("access.names-a-token" if other == "token" else "access.names-a-user", name=name)
                )
            tables.change(f"DELETE FROM web_{kind}s WHERE name = ? AND revoked IS NOT NULL", name)
            add = f"INSERT INTO web_{kind}s VALUES (?, ?, ?, ?, NULL) ON CONFLICT DO NOTHING"
            if not tables.change(add, name, role, digest, self._now()):
                raise RefusedError(
                    Message("access.user-exists" if kind == "user" else "access.token-exists", name=name)
                )

    def _count_attempt(self, name: str, address: str) -> None:
        """Count an attempt as failed until it succeeds, so that many at once gain nothing."""
        # People type their password into the name's field, so the name is hashed too.
        who = _digest(name)
        now = self._now()
        with self._tables.locked() as tables:
            tables.change("DELETE FROM web_logins WHERE expires <= ?", now)
            failed = tables.select("SELECT name, address FROM web_logins WHERE name = ? OR address = ?", who, address)
            if (
                sum(row[0] == who for row in failed) >= MOST_FAILURES_OF_A_NAME
                or sum(row[1] == address for row in failed) >= MOST_FAILURES_OF_AN_ADDRESS
            ):
                raise TooManyLoginsError(Message("access.too-many-logins", minutes=LOCKOUT_SECONDS // 60))
            attempt = secrets.token_hex(16)
            tables.change("INSERT INTO web_logins VALUES (?, ?, ?, ?)", attempt, who, address, now + LOCKOUT_SECONDS)

    @cached_property
    def _decoy(self) -> str:
        return self._hash(secrets.token_urlsafe(32))

    def _hash(self, password: str) -> str:
        if len(password) not in PASSWORD_LENGTHS:
            raise UsageError(Message("access.password-length", least=PASSWORD_LENGTHS[0], most=PASSWORD_LENGTHS[-1]))
        with _HASHING:
            return self._hasher.hash(_encoded(_normal(password)))

    def _matches(self, digest: str, password: str) -> bool:
        try:
            with _HASHING:
                return self._hasher.verify(digest, _encoded(_normal(password)))
        except (VerificationError, InvalidHashError):
            return False

    def _now(self) -> int:
        return int(self._clock().timestamp())


@guarded
def access_for(context: Context) -> Access:
    """Return the users and tokens of a context's store."""
    tables = SqlTables(context.store)
    tables.upgrade()
    return Access(tables, context.now)


def _normal(text: str) -> str:
    return unicodedata.normalize("NFC", text[:1000])


def _encoded(text: str) -> bytes:
    return text.encode(errors="surrogatepass")


def _digest(secret: str) -> str:
    """Return a secret's hash. A random secret of 256 bits needs no slow one."""
    return sha256(_encoded(secret)).hexdigest()


def _checked(name: str) -> str:
    name = _normal(name)
    if not _NAME.fullmatch(name):
        raise UsageError(Message("access.bad-name", name=name))
    return name


def _unknown(kind: Kind, name: str) -> NotFoundError:
    return NotFoundError(Message("access.no-user" if kind == "user" else "access.no-such-token", name=name))
