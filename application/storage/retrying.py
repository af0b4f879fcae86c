"""Trying again when another writer has changed the same stream."""

import random
import time
from collections.abc import Callable
from typing import TypeVar

from eventsourcing.persistence import IntegrityError

from waermekonto.domain.kernel.errors import StoreError
from waermekonto.domain.kernel.messages import Message

T = TypeVar("T")

_MOST_ATTEMPTS = 40


def until_saved(attempt: Callable[[], T]) -> T:
    """Load, decide and save again for as long as another writer gets in first."""
    for failures in range(_MOST_ATTEMPTS):
        try:
            return attempt()
        except IntegrityError:
            time.sleep(random.uniform(0, 0.01 * failures))
    raise StoreError(Message("store.contended"))
