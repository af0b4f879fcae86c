"""A store's settings."""

from typing import Any

from attrs import evolve, field, fields, frozen

from waermekonto.domain.kernel.errors import UsageError
from waermekonto.domain.kernel.messages import suggestion
from waermekonto.domain.kernel.streams import CommandStamp, Event, Stream


def _setting(default: int, allowed: range) -> Any:
    return field(default=default, metadata={"allowed": allowed})


@frozen(kw_only=True)
class Settings:
    """A threshold of 0 turns its check off."""

    load_percent: int = _setting(100, range(10001))
    """Hold a bill with more heat than this share of what the capacity delivers day and night."""
    rise_percent: int = _setting(100, range(10001))
    """Hold a bill whose heat is more than this above the same days of last year."""
    fall_percent: int = _setting(80, range(101))
    jump_kwh: int = _setting(2000, range(10**9))
    """A rise or fall counts only from this many kWh."""
    estimates_in_a_row: int = _setting(2, range(101))
    """Hold an estimated bill that follows this many estimated ones."""
    instalments: int = _setting(11, range(11, 13))
    due_day: int = _setting(15, range(1, 29))


@frozen(kw_only=True)
class SettingsChanged(Event):
    TOPIC = "settings.changed"
    changes: dict[str, int]

    def apply(self, book: "SettingsBook") -> None:
        book.current = evolve(book.current, **self.changes)


class SettingsBook(Stream):
    KIND = "settings"
    NAME = "billing"

    def __init__(self) -> None:
        self.current = Settings()

    def change(self, changes: dict[str, int], stamp: CommandStamp) -> None:
        ranges = {setting.name: setting.metadata["allowed"] for setting in fields(Settings)}
        for name, value in changes.items():
            if name not in ranges:
                raise UsageError(f"There is no setting {name!r}.{suggestion(name, ranges)} `settings` lists them.")
            if type(value) is not int or value not in ranges[name]:
                raise UsageError(f"{name} must be a whole number from {ranges[name][0]} to {ranges[name][-1]}.")
        if new := {name: value for name, value in changes.items() if getattr(self.current, name) != value}:
            self._record(SettingsChanged, stamp, changes=new)
