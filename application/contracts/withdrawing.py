"""What all withdrawals share. A withdrawn entry stays in the history, and no longer counts from that day."""

from collections.abc import Callable, Iterable, Sequence

from attrs import frozen

from waermekonto.application import arguments
from waermekonto.application.arguments import Day
from waermekonto.application.billing.affected import affected_bills
from waermekonto.application.context import Context
from waermekonto.application.ledgers.under_way import overtaken_orders
from waermekonto.application.results import Withdrawal
from waermekonto.application.storage.store import until_saved
from waermekonto.domain.contracts.contract import Contract
from waermekonto.domain.kernel.facts import Fact
from waermekonto.domain.kernel.messages import Message, all_worded, say
from waermekonto.domain.kernel.recording import Recording
from waermekonto.domain.kernel.streams import CommandStamp, Stream


@frozen
class Withdrawn:
    """A fact that a stream has taken back, before that is saved."""

    stream: Stream
    fact: Fact
    description: Message
    contracts: Iterable[str] = ()
    """Those whose bills may rest on it."""
    others: Sequence[Stream] = ()
    """The further streams that change with it."""
    recording: Recording | None = None
    """What is recorded in consequence."""
    warnings: Sequence[Message] = ()


def save_withdrawal(
    context: Context, withdraw: Callable[[CommandStamp], Withdrawn], reason: str, on: Day | None
) -> Withdrawal:
    """Withdraw a fact, again if another writer gets in first, and name the bills that it affects."""
    stamp = context.stamp(on, arguments.name(reason, "reason"))

    def attempt() -> Withdrawn:
        withdrawn = withdraw(stamp)
        context.store.commit([withdrawn.stream, *withdrawn.others])
        return withdrawn

    saved = until_saved(attempt)
    recording = saved.recording or Recording(stamp)
    changed = (stream for stream in (saved.stream, *saved.others) if isinstance(stream, Contract))
    overtaken = overtaken_orders(context.store, changed, stamp.on)
    warnings = [*all_worded(dict.fromkeys([*overtaken, *saved.warnings])), *recording.warnings]
    facts = [saved.fact, *recording.recorded]
    affected = affected_bills(context.store, saved.contracts, facts, stamp.on, warnings, context.executor())
    return Withdrawal(
        withdrawn=say("withdrawals.done", entry=saved.description, source=saved.fact.source),
        affected_bills=affected,
        warnings=tuple(warnings),
    )
