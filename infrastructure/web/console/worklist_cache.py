"""The start page's agenda, which is worked out in the background."""

from datetime import date, datetime
from threading import Lock, Thread

from attrs import frozen

from waermekonto.application.queries.worklist import Worklist, agenda
from waermekonto.application.use_case import guarded
from waermekonto.infrastructure.facade.konto import Waermekonto
from waermekonto.infrastructure.web.logs import log_failure

_SECONDS_WAITED = 2
"""A small store is done by then, so its page is never out of date."""


@frozen
class Posted:
    agenda: Worklist | None
    """None if it could not be worked out."""
    at: datetime
    basis: tuple[int | None, date]
    """The store's last event, and the day."""


class WorklistCache:
    def __init__(self) -> None:
        self._lock = Lock()
        self._posted: Posted | None = None
        self._worker: Thread | None = None

    def read(self, konto: Waermekonto) -> tuple[Posted | None, bool]:
        """Return the latest agenda and whether it is up to date. If it is not, a new one is under way."""
        basis = konto._store.recorder.max_notification_id(), konto._today()
        with self._lock:
            posted, started = self._posted, None
            is_current = posted and posted.agenda and posted.basis == basis
            if not is_current and not (self._worker and self._worker.is_alive()):
                self._worker = started = Thread(target=self._post, args=(konto, basis), daemon=True)
                started.start()
        if started:
            started.join(_SECONDS_WAITED)
        posted = self._posted
        return posted, posted is not None and posted.basis == basis

    def _post(self, konto: Waermekonto, basis: tuple[int | None, date]) -> None:
        stamp, found = konto._act(None), None
        try:
            found = guarded(agenda)(konto._store, stamp)
        except Exception as error:
            log_failure(error)
        self._posted = Posted(found, stamp.at, basis)
