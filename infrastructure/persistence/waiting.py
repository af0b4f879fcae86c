"""Waiting for another writer: it is announced, and it ends."""

import logging
import os
import time
from collections.abc import Iterator
from contextlib import contextmanager
from threading import Timer

from attrs import Factory, frozen

from waermekonto.domain.kernel.errors import StoreError, UsageError
from waermekonto.domain.kernel.messages import Message, say

log = logging.getLogger("waermekonto.store")

UNANNOUNCED_SECONDS = 2.0
"""A wait as short as this is everyday business."""
_DEFAULT_SECONDS = 120
_MOST_SECONDS = 86_400


def configured_patience() -> int:
    """Return for how many seconds a writer waits for another."""
    given = os.environ.get("WAERMEKONTO_WAIT") or str(_DEFAULT_SECONDS)
    if not (given.isdecimal() and len(given) < 10 and 1 <= int(given) <= _MOST_SECONDS):
        raise UsageError(Message("database.bad-wait", given=given, most=_MOST_SECONDS))
    return int(given)


def gave_up(seconds: float) -> StoreError:
    """Return the error of a wait that has lasted too long."""
    return StoreError(Message("database.busy", seconds=f"{seconds:g}"))


@frozen
class Wait:
    """One wait for the write lock, first among this process's threads and then among the processes."""

    seconds: float
    _began: float = Factory(time.monotonic)

    def remaining(self) -> float:
        """Return the seconds that are left. Raises StoreError if there are none."""
        left = self._began + self.seconds - time.monotonic()
        if left <= 0:
            raise gave_up(self.seconds)
        return left


@contextmanager
def waiting(seconds: float) -> Iterator[Wait]:
    """Begin a wait, and log a warning if the block does not end soon."""
    announcement = Timer(UNANNOUNCED_SECONDS, lambda: log.warning(say("database.waiting", seconds=f"{seconds:g}")))
    announcement.daemon = True
    if seconds > UNANNOUNCED_SECONDS:
        announcement.start()
    try:
        yield Wait(seconds)
    finally:
        announcement.cancel()
