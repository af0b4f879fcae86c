"""How a use case is declared: a typed request, and a function from a context and that request to a typed result."""

from collections.abc import Callable
from decimal import localcontext
from functools import wraps
from typing import Generic, ParamSpec, TypeVar

from attrs import frozen
from eventsourcing.domain import OriginatorIDError, OriginatorVersionError
from eventsourcing.persistence import PersistenceError

from waermekonto.application.context import Context
from waermekonto.domain.kernel.amounts import EXACT
from waermekonto.domain.kernel.errors import StoreError
from waermekonto.domain.kernel.messages import Message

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
        return guarded(self.function)(context, request)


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
