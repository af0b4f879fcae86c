"""The start page's worklist, which is worked out in the background."""

from datetime import date, datetime
from threading import Lock, Thread

from attrs import frozen

from waermekonto.application.context import Context
from waermekonto.application.queries.position import ShowPosition, store_position
from waermekonto.application.queries.worklist import ShowWorklist, Worklist, worklist
from waermekonto.infrastructure.web.shared.logs import log_failure

_SECONDS_WAITED = 2
"""A small store is done by then, so its page is never out of date."""


@frozen
class CachedWorklist:
    """A worklist, and when it was worked out."""

    worklist: Worklist | None
    """None if it could not be worked out."""
    at: datetime
    basis: tuple[int | None, date]
    """The store's last event, and the day."""


class WorklistCache:
    """The latest worklist of one server process."""

    def __init__(self) -> None:
        self._lock = Lock()
        self._cached: CachedWorklist | None = None
        self._worker: Thread | None = None

    def read(self, context: Context) -> tuple[CachedWorklist | None, bool]:
        """Return the latest worklist and whether it is up to date. If it is not, a new one is under way."""
        basis = store_position(context, ShowPosition()), context.today()
        started = None
        with self._lock:
            cached = self._cached
            is_current = cached and cached.worklist and cached.basis == basis
            if not is_current and not (self._worker and self._worker.is_alive()):
                self._worker = started = Thread(target=self._refresh, args=(context, basis), daemon=True)
                started.start()
        if started:
            started.join(_SECONDS_WAITED)
        cached = self._cached
        return cached, cached is not None and cached.basis == basis

    def _refresh(self, context: Context, basis: tuple[int | None, date]) -> None:
        began = context.now()
        try:
            found = worklist(context, ShowWorklist())
        except Exception as error:
            found = None
            log_failure(error)
        self._cached = CachedWorklist(found, began, basis)
