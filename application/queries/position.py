"""How far the store has come, by which a caller sees whether what it has worked out still holds."""

from attrs import frozen

from waermekonto.application.context import Context
from waermekonto.application.use_case import use_case


@frozen
class ShowPosition:
    """A request for the store's position."""


@use_case(ShowPosition)
def store_position(context: Context, request: ShowPosition) -> int | None:
    """Return the number of the store's last event, or None if it has none."""
    return context.store.recorder.max_notification_id()
