"""The thread that catches the projections and the search up behind the requests, and keeps the worklist ready."""

import threading
import time
from contextlib import suppress
from datetime import date, datetime
from secrets import token_hex

from attrs import evolve, frozen
from eventsourcing.persistence import PersistenceError

from waermekonto.application.context import Context
from waermekonto.application.queries.position import ShowPosition, store_position
from waermekonto.application.queries.worklist import ShowWorklist, Worklist, worklist
from waermekonto.application.storage.late_lookups import complete_search_words
from waermekonto.domain.kernel.errors import StoreError
from waermekonto.infrastructure.persistence.tables import SqlTables
from waermekonto.infrastructure.web.shared.jobs import SILENT_SECONDS
from waermekonto.infrastructure.web.shared.logs import log_failure

_SECONDS_BETWEEN_LOOKS = 2.0
_SECONDS_WAITED = 2.0
"""A small store is done by then, so its pages are never out of date."""
_CONTRACTS_OF_A_SMALL_STORE = 2000
_MOST_SECONDS_BEHIND = 60
_SECONDS_AFTER_A_FAILURE = 30

Basis = tuple[int | None, date]
"""The store's last event, and the day."""


@frozen
class WorklistState:
    """A worklist, and when it was worked out."""

    worklist: Worklist | None
    """None if it could not be worked out."""
    at: datetime
    basis: Basis


class _ClosingError(Exception):
    """The server stops."""


class Follower:
    """The follower of one server process. The processes take turns, so each contract is worked out by one of them."""

    def __init__(self, context: Context, tables: SqlTables) -> None:
        self._context = context
        self._tables = tables
        self._name = token_hex(12)
        self._state: WorklistState | None = None
        self._changed = threading.Condition()
        self._asked = threading.Event()
        self._is_closing = False
        self._behind_since: float | None = None
        self._thread = threading.Thread(target=self._run, name="follower", daemon=True)

    def start(self) -> None:
        """Begin to follow the store, unless that has been done."""
        with self._changed:
            if self._thread.ident is None:
                self._thread.start()

    def close(self) -> None:
        """Stop once the part in hand is saved."""
        self._is_closing = True
        self._asked.set()
        if self._thread.ident is not None:
            self._thread.join()

    def read(self) -> tuple[WorklistState | None, bool]:
        """Return the latest worklist and whether it is up to date. If it is not, a new one is under way."""
        basis = self._basis()
        with self._changed:
            if not self._holds(basis):
                self._behind_since = self._behind_since or time.monotonic()
                self.start()
                self._asked.set()
                known = self._state.worklist if self._state else None
                if known is None or known.accounts.contracts <= _CONTRACTS_OF_A_SMALL_STORE:
                    patience = self._behind_since + _SECONDS_WAITED - time.monotonic()
                    self._changed.wait_for(lambda: self._holds(basis), patience)
            return self._state, self._holds(basis)

    def _basis(self) -> Basis:
        return store_position(self._context, ShowPosition()), self._context.today()

    def _holds(self, basis: Basis) -> bool:
        return self._state is not None and self._state.worklist is not None and self._state.basis == basis

    def _run(self) -> None:
        seen = None
        last_round = time.monotonic()
        pause = _SECONDS_BETWEEN_LOOKS
        while True:
            is_asked = self._asked.wait(pause)
            self._asked.clear()
            if self._is_closing:
                return
            pause = _SECONDS_BETWEEN_LOOKS
            try:
                before, seen = seen, self._basis()
                # While a run or an import is writing, following it would only slow it down.
                is_time = is_asked or seen == before or time.monotonic() - last_round > _MOST_SECONDS_BEHIND
                if is_time and not self._holds(seen):
                    self._follow(seen)
                    last_round = time.monotonic()
            except _ClosingError:
                return
            except Exception as error:
                log_failure(error)
                pause = _SECONDS_AFTER_A_FAILURE
                # A long import may hold the store. An earlier worklist then still serves, and says that it is old.
                if self._state is None or not isinstance(error, PersistenceError | StoreError):
                    self._publish(WorklistState(None, self._context.now(), (None, self._context.today())))

    def _follow(self, basis: Basis) -> None:
        if not self._take_turn():
            return
        began = self._context.now()
        context = evolve(self._context, executors=lambda workers, _: self._context.executors(workers, self._progress))
        try:
            found = worklist(context, ShowWorklist())
            if found:
                self._complete_search()
        finally:
            with suppress(PersistenceError, StoreError):
                self._tables.change("DELETE FROM web_shelf WHERE key = 'follower' AND name = ?", self._name)
        if found:
            self._publish(WorklistState(found, began, basis))

    def _complete_search(self) -> None:
        """A store that cannot be written just now still gets its worklist, and the next round tries again."""
        try:
            complete_search_words(self._context.store)
        except (PersistenceError, StoreError) as error:
            log_failure(error)

    def _publish(self, state: WorklistState) -> None:
        with self._changed:
            self._state = state
            self._behind_since = None
            self._changed.notify_all()

    def _progress(self, done: int, total: int) -> None:
        if self._is_closing:
            raise _ClosingError
        self._take_turn()

    def _take_turn(self) -> bool:
        """Take or prolong the turn. That of a process which has died runs out."""
        now = int(self._context.now().timestamp())
        changed = self._tables.change(
            "INSERT INTO web_shelf (key, name, kind, expires) VALUES ('follower', ?, 'Turn', ?) "
            "ON CONFLICT (key) DO UPDATE SET name = excluded.name, expires = excluded.expires "
            "WHERE web_shelf.name = excluded.name OR web_shelf.expires <= ?",
            self._name,
            now + SILENT_SECONDS,
            now,
        )
        return changed > 0
