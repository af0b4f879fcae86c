"""Reading and changing the store's settings."""

from collections.abc import Mapping

from attrs import asdict, frozen

from waermekonto.application.context import Context
from waermekonto.application.storage.store import until_saved
from waermekonto.application.use_case import use_case
from waermekonto.domain.settings import SettingsBook


@frozen
class ChangeSettings:
    """The request to change some settings, or none."""

    changes: Mapping[str, int] | None = None


@use_case(ChangeSettings)
def settings(context: Context, request: ChangeSettings) -> dict[str, int]:
    """Change some settings, and return all."""
    stamp = context.stamp(None)

    def attempt() -> SettingsBook:
        book = context.store.load(SettingsBook, SettingsBook.NAME)
        book.change(dict(request.changes or {}), stamp)
        context.store.save(book)
        return book

    return asdict(until_saved(attempt).current)
