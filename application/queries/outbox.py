"""How far sending is."""

from collections.abc import Sequence

from attrs import frozen
from pendulum import Date

from waermekonto.application.context import Context
from waermekonto.application.shortcuts.remembered import until_next_event
from waermekonto.application.use_case import use_case
from waermekonto.domain.receivables.outbox import Outbox


@frozen
class ShowOutbox:
    """The request for the state of sending."""


@frozen(kw_only=True)
class OutboxState:
    """The date of the oldest letter to send, once a run has set it, and the complete print runs, newest first."""

    since: Date | None
    print_runs: Sequence[str]


@use_case(ShowOutbox)
def outbox_state(context: Context, request: ShowOutbox) -> OutboxState:
    """Return the state of sending."""
    store = context.store
    outbox = until_next_event(store, "outbox", lambda: store.load(Outbox, Outbox.NAME))
    return OutboxState(since=outbox.since, print_runs=sorted(outbox.written, reverse=True))
