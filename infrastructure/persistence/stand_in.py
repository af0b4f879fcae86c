"""Reading a store that nobody has made yet."""

from collections.abc import Sequence
from contextlib import AbstractContextManager
from typing import Any
from uuid import UUID

from eventsourcing.persistence import ApplicationRecorder, Notification, StoredEvent

from waermekonto.infrastructure.persistence.transactions import Database, Transaction


class WithStandIn(Database, ApplicationRecorder):
    """A recorder that answers from a new store in memory for as long as its own is missing."""

    _stand_in: "WithStandIn | None" = None

    def _active_stand_in(self) -> "WithStandIn | None":
        return self._stand_in if self._stand_in and self.is_missing() else None

    def _reading(self) -> AbstractContextManager[Transaction]:
        return (self._active_stand_in() or self)._transaction(commit=False)

    # The library's own three queries do not go through `_reading`.

    def _library(self) -> ApplicationRecorder:
        return self._active_stand_in() or super()  # type: ignore[return-value]

    def select_events(
        self,
        originator_id: UUID | str,
        *,
        gt: int | None = None,
        lte: int | None = None,
        desc: bool = False,
        limit: int | None = None,
    ) -> Sequence[StoredEvent]:
        return self._library().select_events(originator_id, gt=gt, lte=lte, desc=desc, limit=limit)

    def select_notifications(self, *args: Any, **kwargs: Any) -> Sequence[Notification]:
        return self._library().select_notifications(*args, **kwargs)

    def max_notification_id(self) -> int:
        return self._library().max_notification_id() or 0
