"""Ctrl-C outside a command's work on its store: while the program loads, and while it prints."""

import signal
from contextvars import ContextVar

INTERRUPTED = 130
"""The shell's status for a command that Ctrl-C has ended."""

may_have_saved: ContextVar[bool] = ContextVar("may_have_saved", default=False)
"""Whether the running command has come so far that it could write."""


class _HeldBack:
    """Stands in for Python's handler, and only notes the signal."""

    has_come = False

    def __call__(self, number: int, frame: object) -> None:
        self.has_come = True


def hold_back() -> None:
    """Let Ctrl-C wait until the command can answer it in the user's language. One that is ignored stays so."""
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, _HeldBack())


def let_through() -> None:
    """End `hold_back`. Raises KeyboardInterrupt if Ctrl-C was pressed meanwhile."""
    handler = signal.getsignal(signal.SIGINT)
    if isinstance(handler, _HeldBack):
        signal.signal(signal.SIGINT, signal.default_int_handler)
        if handler.has_come:
            raise KeyboardInterrupt
