"""Turning a use case into a method of `Waermekonto`."""

from collections.abc import Callable
from inspect import Parameter, signature
from typing import Any, Concatenate, cast

from waermekonto.application.use_case import P, Request, Result, UseCase
from waermekonto.infrastructure.facade.session import Session


def method(use_case: UseCase[P, Request, Result]) -> Callable[Concatenate[Session, P], Result]:
    """Return a method whose parameters are the fields of the use case's request."""

    def call(self: Session, /, *args: P.args, **kwargs: P.kwargs) -> Result:
        return use_case(self._context, use_case.request(*args, **kwargs))

    own = Parameter("self", Parameter.POSITIONAL_OR_KEYWORD)
    declared = signature(use_case.function)
    cast(Any, call).__signature__ = declared.replace(parameters=[own, *signature(use_case.request).parameters.values()])
    call.__name__ = call.__qualname__ = use_case.function.__name__
    call.__doc__ = use_case.function.__doc__
    return call
