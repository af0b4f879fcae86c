"""Reading and changing the store's settings."""

from attrs import asdict

from waermekonto.application.storage.store import Store, until_saved
from waermekonto.domain.kernel.streams import CommandStamp
from waermekonto.domain.settings import SettingsBook


def change_settings(store: Store, changes: dict[str, int], stamp: CommandStamp) -> dict[str, int]:
    def attempt() -> SettingsBook:
        book = store.load(SettingsBook, SettingsBook.NAME)
        book.change(changes, stamp)
        store.commit([book])
        return book

    return asdict(until_saved(attempt).current)
