"""What can go wrong, in words that a clerk can act on."""

from collections.abc import Iterable
from difflib import get_close_matches

from attrs import frozen


@frozen
class Place:
    """Where an entry came from."""

    file: str
    line: int | None = None

    def __str__(self) -> str:
        return self.file if self.line is None else f"{self.file} line {self.line}"


@frozen
class Fault:
    """One thing wrong with an input, and how to put it right."""

    file: str
    line: int | None
    message: str

    def __str__(self) -> str:
        return f"{Place(self.file, self.line)}: {self.message}"


def fault_at(place: Place, message: str) -> Fault:
    return Fault(place.file, place.line, message)


class WaermekontoError(Exception):
    """The base of every error that Wärmekonto raises on purpose."""


class InputError(WaermekontoError):
    """An import was refused as a whole. `faults` lists every reason."""

    def __init__(self, faults: Iterable[Fault]) -> None:
        self.faults = tuple(sorted(dict.fromkeys(faults), key=lambda fault: (fault.file, fault.line or 0)))
        super().__init__(self.faults)

    def __str__(self) -> str:
        return "\n".join(map(str, self.faults))


class NotFoundError(WaermekontoError):
    """No such tariff, series, contract or invoice."""


class RefusedError(WaermekontoError):
    """The recorded facts do not allow what was asked."""


class UsageError(WaermekontoError, ValueError):
    """An argument makes no sense, whatever the store holds."""


class StoreError(WaermekontoError):
    """The store cannot be opened, read or written."""


def suggestion(wrong: str, choices: Iterable[str], *, cutoff: float = 0.5) -> str:
    """Return " Did you mean …?" for the nearest choice, or nothing if none is near."""
    by_folded = {choice.casefold(): choice for choice in choices}
    near = get_close_matches(wrong.casefold()[:100], by_folded, n=1, cutoff=cutoff)
    return f" Did you mean {by_folded[near[0]]!r}?" if near else ""
