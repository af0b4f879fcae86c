"""What planning and adjusting share: deciding contract by contract in parts, and saving each part as it comes."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from decimal import Decimal
from functools import partial
from typing import Generic, TypeVar

from attrs import Factory, define

from waermekonto.application import arguments
from waermekonto.application.arguments import Number
from waermekonto.application.results import Notice
from waermekonto.application.storage.store import Executor, Store, batches, until_saved
from waermekonto.application.storage.writes import Writes
from waermekonto.domain.contracts.contract import Contract
from waermekonto.domain.kernel.errors import RefusedError, UsageError
from waermekonto.domain.kernel.messages import Message

T = TypeVar("T")


@define
class PlannedPart(Generic[T]):
    """What is kept of a part once its contracts are let go."""

    done: list[T] = Factory(list)
    refused: list[Notice] = Factory(list)
    skipped: list[Notice] = Factory(list)
    doubts: list[tuple[Message, str]] = Factory(list)
    """Each figure that looks mistyped, with a contract whose new advances rest on it."""
    overtaken: list[Message] = Factory(list)
    """The warnings about debits with the bank whose advances the new plans have lowered."""
    writes: Writes = Factory(Writes)

    def decide(self, store: Store, contract: Contract, decide: Callable[[Contract], T | Message]) -> None:
        """Note what becomes of one contract. A message says why it is passed over."""
        try:
            if not contract.version:
                raise RefusedError(store.unknown(Contract, contract.name))
            outcome = decide(contract)
        except RefusedError as error:
            contract.collect_events()
            self.refused.append(Notice(contract.name, error.message))
            return
        if isinstance(outcome, Message):
            self.skipped.append(Notice(contract.name, outcome))
        else:
            self.done.append(outcome)


Deciding = Callable[[Store, Sequence[str]], PlannedPart[T]]


def warnings_of(parts: Sequence[PlannedPart[T]]) -> tuple[Message, ...]:
    """Return one warning for each figure that looks mistyped, however many plans rest on it, and those about debits."""
    by_reason: defaultdict[Message, list[str]] = defaultdict(list)
    for part in parts:
        for reason, contract in part.doubts:
            by_reason[reason].append(contract)
    doubts = (
        Message("advances.rest-on-doubt", count=len(names), contract=names[0], reason=reason)
        for reason, names in by_reason.items()
    )
    return (*doubts, *(warning for part in parts for warning in part.overtaken))


def expected_kwh(kwh: Number | None, names: Sequence[str] | None) -> Decimal | None:
    """Return the yearly heat that a request names, if any."""
    expected = None if kwh is None else arguments.number(kwh, "kwh")
    if expected is not None and (expected < 0 or names is None):
        raise UsageError(Message("advances.kwh-for-named"))
    return expected


def saved_parts(
    store: Store, executor: Executor, names: Sequence[str] | None, decide: Deciding[T]
) -> Iterator[PlannedPart[T]]:
    """Yield each part once it is saved. One whose contracts have changed meanwhile is decided again."""
    parts = list(batches(store.names(Contract) if names is None else list(dict.fromkeys(names))))
    for part, first_try in zip(parts, executor(store, decide, parts), strict=True):
        yield until_saved(partial(_save, store, part, [first_try], decide))


def _save(store: Store, names: Sequence[str], at_hand: list[PlannedPart[T]], decide: Deciding[T]) -> PlannedPart[T]:
    part = at_hand.pop() if at_hand else decide(store, names)
    if part.writes.events:
        store.recorder.write(part.writes)
    part.writes = Writes()
    return part
