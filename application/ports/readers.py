"""The port through which the use cases read users' files."""

from typing import Generic, Protocol, TypeVar

from attrs import Factory, define

from waermekonto.domain.kernel.errors import Fault

R = TypeVar("R")


@define
class Parsed(Generic[R]):
    """What a reader made of its files: the rows that it could read, and what is wrong with the others."""

    rows: list[R] = Factory(list)
    faults: list[Fault] = Factory(list)
    warnings: list[str] = Factory(list)


class Readers(Protocol):
    """Turns files and rows into the values that an import decides on."""
