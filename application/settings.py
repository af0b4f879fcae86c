"""Reading and changing the store's settings."""

from attrs import asdict

from waermekonto.application.store import Store, until_saved
from waermekonto.domain.settings import SettingsBook
from waermekonto.domain.streams import Act


def change_settings(store: Store, changes: dict[str, int], act: Act) -> dict[str, int]:
    def attempt() -> SettingsBook:
        book = store.load(SettingsBook, SettingsBook.NAME)
        book.change(changes, act)
        store.commit([book])
        return book

    return asdict(until_saved(attempt).current)
