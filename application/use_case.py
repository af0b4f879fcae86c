"""How a use case is declared: a typed request, and a function from a context and that request to a typed result."""

from collections.abc import Callable
from decimal import localcontext
from functools import wraps
from typing import Any, Generic, ParamSpec, TypeVar, cast

from attrs import evolve, fields_dict, frozen, has
from eventsourcing.domain import OriginatorIDError, OriginatorVersionError
from eventsourcing.persistence import PersistenceError
from pendulum import Date

from waermekonto.application.context import Context
from waermekonto.domain.kernel.amounts import EXACT
from waermekonto.domain.kernel.errors import StoreError
from waermekonto.domain.kernel.messages import Message, Worded, say

P = ParamSpec("P")
Request = TypeVar("Request")
Result = TypeVar("Result")


@frozen
class UseCase(Generic[P, Request, Result]):
    """Something that a user can do. Each entry point builds its request and calls it."""

    request: Callable[P, Request]
    """The request's class. Its fields are the parameters of the Python method, in their order."""
    function: Callable[[Context, Request], Result]

    def __call__(self, context: Context, request: Request) -> Result:
        return guarded(self._answer)(context, request)

    def _answer(self, context: Context, request: Request) -> Result:
        """Call the function. If it records anything as of a day in the future, its result warns of that."""
        day = _future_day(context, request)
        if day is None:
            return self.function(context, request)
        position = context.store.recorder.select_position()
        result: Any = self.function(context, request)
        has_warnings = has(type(result)) and "warnings" in fields_dict(type(result))
        if has_warnings and context.store.recorder.select_position() != position:
            result = evolve(result, warnings=(*result.warnings, *future_warnings(context, day)))
        return cast(Result, result)


def future_warnings(context: Context, day: Date) -> list[Worded]:
    """Return the warning for what has been recorded as of a day, if that is in the future."""
    return [say("mistakes.written-in-future", day=day)] if day > context.today() else []


def _future_day(context: Context, request: object) -> Date | None:
    on = getattr(request, "on", None)
    day = None if on is None else context.day(on)
    return day if day and day > context.today() else None


def use_case(
    request: Callable[P, Request],
) -> Callable[[Callable[[Context, Request], Result]], UseCase[P, Request, Result]]:
    """Declare a function as the use case that answers a kind of request."""
    return lambda function: UseCase(request, function)


def guarded(function: Callable[P, Result]) -> Callable[P, Result]:
    """Make a function run with enough decimal digits, whatever the host has set, and word the store's failures."""

    @wraps(function)
    def call(*args: P.args, **kwargs: P.kwargs) -> Result:
        try:
            with localcontext(EXACT):
                return function(*args, **kwargs)
        except PersistenceError as error:
            raise StoreError(Message("general.store-failed", cause=error)) from error
        except (OriginatorIDError, OriginatorVersionError) as error:
            raise StoreError(Message("general.store-damaged")) from error

    return call
