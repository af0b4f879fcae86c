"""Trying again when another writer has changed the same stream."""

import random
import time
from collections.abc import Callable
from contextlib import AbstractContextManager, nullcontext
from typing import TypeVar

from eventsourcing.persistence import IntegrityError

from waermekonto.domain.kernel.errors import StoreError
from waermekonto.domain.kernel.messages import Message

T = TypeVar("T")
Reserve = Callable[[], AbstractContextManager[None]]
"""A function whose block keeps other writers out until the thread's next write is saved."""

_MOST_ATTEMPTS = 40
_ATTEMPTS_BESIDE_OTHERS = 2


class OvertakenError(IntegrityError):
    """Another writer got in first. `reserve` keeps that from happening again."""

    def __init__(self, cause: str, reserve: Reserve = nullcontext) -> None:
        super().__init__(cause)
        self.reserve = reserve

    def __reduce__(self) -> tuple[type, tuple[object, ...]]:
        # A lock cannot be sent to another process.
        return type(self), self.args


def until_saved(attempt: Callable[[], T]) -> T:
    """Load, decide and save again if another writer gets in first.

    Steady small writes would overtake a long attempt for ever. So after two, the others wait for the next.
    """
    reserve: Reserve = nullcontext
    for number in range(1, _MOST_ATTEMPTS + 1):
        try:
            with reserve():
                return attempt()
        except IntegrityError as error:
            if isinstance(error, OvertakenError) and number >= _ATTEMPTS_BESIDE_OTHERS:
                reserve = error.reserve
            time.sleep(random.uniform(0, 0.01 * (number - 1)))
    raise StoreError(Message("store.contended"))
