"""The console's areas, and the pages that each lists."""

from collections.abc import Iterable
from typing import Literal, get_args

from attrs import frozen

from waermekonto.infrastructure.web.auth.access import Principal, Role

Area = Literal["Aufgaben", "Kunden", "Rechnungen", "Zahlungen", "Tarife und Indizes", "Berichte", "Einstellungen"]


@frozen
class MenuEntry:
    """A page in an area's menu. The area itself leads to its first."""

    area: Area
    position: int
    label: str
    path: str
    role: Role


def menu_for(principal: Principal | None, entries: Iterable[MenuEntry]) -> dict[Area, list[MenuEntry]]:
    """Return the areas in order, with the entries that a user may open."""
    allowed = sorted(
        (entry for entry in entries if principal and principal.may(entry.role)), key=lambda entry: entry.position
    )
    by_area = {area: [entry for entry in allowed if entry.area == area] for area in get_args(Area)}
    return {area: listed for area, listed in by_area.items() if listed}
