"""Finding the class of an event by its topic."""

import sys
from collections.abc import Iterable, Iterator, Mapping
from functools import cache
from importlib import import_module
from pkgutil import walk_packages
from types import ModuleType

from waermekonto import domain
from waermekonto.domain.kernel.streams import Event

_PREFIX = f"{domain.__name__}."


def _events_in(modules: Iterable[ModuleType]) -> dict[str, type[Event]]:
    """Find every class in these modules that is an event with a topic of its own."""
    found: dict[str, type[Event]] = {}
    for module in modules:
        # Copied, because another thread may still be loading the module.
        for member in vars(module).copy().values():
            if isinstance(member, type) and "TOPIC" in vars(member) and issubclass(member, Event):
                first = found.setdefault(member.TOPIC, member)
                if first is not member:
                    raise TypeError(f"{first} and {member} have the same topic")
    return found


@cache
def _all_events() -> dict[str, type[Event]]:
    return _events_in(import_module(module.name) for module in walk_packages(domain.__path__, _PREFIX))


class EventClasses(Mapping[str, type[Event]]):
    """The class of each topic. The whole domain is loaded only for a topic that none of its loaded modules has."""

    def __init__(self) -> None:
        self._known: dict[str, type[Event]] = {}

    def __getitem__(self, topic: str) -> type[Event]:
        if topic not in self._known:
            self._known |= _events_in(module for name, module in sys.modules.copy().items() if name.startswith(_PREFIX))
        return self._known[topic] if topic in self._known else _all_events()[topic]

    def __iter__(self) -> Iterator[str]:
        return iter(_all_events())

    def __len__(self) -> int:
        return len(_all_events())
