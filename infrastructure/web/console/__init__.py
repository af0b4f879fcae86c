"""The web console."""

from litestar.types import ControllerRouterHandler


def route_handlers() -> list[ControllerRouterHandler]:
    return []
