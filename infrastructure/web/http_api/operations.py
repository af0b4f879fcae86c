"""How an operation is declared: by a function whose annotations say what it takes and returns."""

from collections.abc import Callable
from datetime import date
from typing import Annotated, Any, Literal, TypeVar, get_type_hints

from attrs import Factory, define, frozen
from msgspec import Meta, Struct
from pendulum import Date

from waermekonto.infrastructure.facade.konto import Waermekonto
from waermekonto.infrastructure.web.auth.access import Principal
from waermekonto.infrastructure.web.service import Service

F = TypeVar("F", bound=Callable[..., object])
Name = Annotated[str, Meta(min_length=1, max_length=500)]


class Input(Struct, kw_only=True, forbid_unknown_fields=True):
    """A query or a body. A misspelt `dry_run` that was passed over would issue invoices."""


class OnDay(Input, kw_only=True):
    on: Annotated[date, Meta(description="The day to act on; by default today in Berlin.")] | None = None


@frozen
class Call:
    service: Service
    principal: Principal

    @property
    def konto(self) -> Waermekonto:
        return self.service.konto_for(self.principal)

    def day(self, on: date | None) -> Date:
        return self.konto._day(on)


@frozen(kw_only=True)
class Operation:
    method: Literal["GET", "POST"]
    path: str
    function: Callable[..., object]
    """Takes a `Call`, and by name the path's parameters, `query` and `body`."""
    types: dict[str, Any]
    status: int
    writes: bool
    listed: str | None
    """The key under which a page holds its items."""


@define
class Routes:
    operations: list[Operation] = Factory(list)

    def get(self, path: str, *, listed: str | None = None) -> Callable[[F], F]:
        return self._adding(method="GET", path=path, status=200, writes=False, listed=listed)

    def post(self, path: str, *, status: int = 200, writes: bool = True) -> Callable[[F], F]:
        return self._adding(method="POST", path=path, status=status, writes=writes, listed=None)

    def _adding(self, **declared: Any) -> Callable[[F], F]:
        def add(function: F) -> F:
            self.operations.append(Operation(function=function, types=get_type_hints(function), **declared))
            return function

        return add
