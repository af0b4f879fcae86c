"""Several writes of one thread in one transaction, such as a request's events and its idempotency key."""

from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from contextvars import ContextVar
from typing import Any

from attrs import Factory, define


@define
class Unit:
    """Writes that are committed together. Their transaction begins with the first of them."""

    database: object
    ending: ExitStack = Factory(ExitStack)
    """Commits the transaction or, on an exception, undoes it."""
    transaction: Any = None
    after_commit: list[Callable[[], None]] = Factory(list)


CURRENT_UNIT: ContextVar[Unit | None] = ContextVar("unit", default=None)


def has_uncommitted_writes() -> bool:
    """Return whether this thread has written what no other connection can see yet."""
    unit = CURRENT_UNIT.get()
    return unit is not None and unit.transaction is not None


@contextmanager
def savepoint(transaction: Any) -> Iterator[Any]:
    """Undo a block that fails, as its own transaction would have been."""
    transaction.change("SAVEPOINT part")
    try:
        yield transaction
    except Exception:
        transaction.change("ROLLBACK TO SAVEPOINT part")
        transaction.change("RELEASE SAVEPOINT part")
        raise
    transaction.change("RELEASE SAVEPOINT part")
