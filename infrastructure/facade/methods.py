"""Turning a use case into a method of `Waermekonto`.

A use case is loaded when its method is first looked up, because loading them all takes longer than most commands.
"""

import re
from collections.abc import Callable
from importlib import import_module
from inspect import Parameter, signature
from types import MethodType
from typing import Any, Concatenate, cast

from waermekonto.application.use_case import P, Request, Result, UseCase
from waermekonto.infrastructure.facade.session import Session


def on_first_use(name: str) -> Any:
    """Return a stand-in for a module of the application, which imports it when one of its names is asked for."""
    return _DeferredModule(f"waermekonto.application.{name}")


def method(load: Callable[[], UseCase[P, Request, Result]]) -> Callable[Concatenate[Session, P], Result]:
    """Return a method whose parameters are the fields of the request of the use case that `load` returns."""
    return cast("Callable[Concatenate[Session, P], Result]", _DeferredMethod(load))


class _DeferredModule:
    def __init__(self, name: str) -> None:
        self._name = name

    def __getattr__(self, member: str) -> object:
        return getattr(import_module(self._name), member)


class _DeferredMethod:
    """Holds a method's place in its class, and puts the method there when it is first looked up."""

    def __init__(self, load: Callable[[], UseCase[..., Any, Any]]) -> None:
        self._load = load

    def __set_name__(self, owner: type, name: str) -> None:
        self._owner = owner
        self._name = name

    def __get__(self, session: Session | None, owner: type | None = None) -> Callable[..., object]:
        function = _calling(self._load())
        setattr(self._owner, self._name, function)
        return function if session is None else MethodType(function, session)


def _calling(use_case: UseCase[P, Request, Result]) -> Callable[Concatenate[Session, P], Result]:
    def call(self: Session, /, *args: P.args, **kwargs: P.kwargs) -> Result:
        try:
            request = use_case.request(*args, **kwargs)
        except TypeError as error:
            # The caller knows the method, and not the class of its request.
            raise TypeError(re.sub(r"^\w+\.__init__", use_case.function.__name__, str(error))) from None
        return use_case(self._context, request)

    own = Parameter("self", Parameter.POSITIONAL_OR_KEYWORD)
    declared = signature(use_case.function)
    cast(Any, call).__signature__ = declared.replace(parameters=[own, *signature(use_case.request).parameters.values()])
    call.__name__ = call.__qualname__ = use_case.function.__name__
    call.__doc__ = use_case.function.__doc__
    return call
