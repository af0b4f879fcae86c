"""What all withdrawals share. A withdrawn entry stays in the history, and no longer counts from that day."""

from collections.abc import Callable, Iterable, Sequence

from attrs import frozen
from pendulum import Date

from waermekonto.application import arguments
from waermekonto.application.arguments import Day
from waermekonto.application.billing.affected import affected_bills
from waermekonto.application.context import Context
from waermekonto.application.results import Withdrawal
from waermekonto.application.storage.store import until_saved
from waermekonto.domain.kernel.facts import Fact
from waermekonto.domain.kernel.messages import Message, all_worded, say
from waermekonto.domain.kernel.recording import Recording
from waermekonto.domain.kernel.streams import CommandStamp, Stream
from waermekonto.domain.receivables.orders import BankOrder
from waermekonto.domain.receivables.withdrawing import is_missed
from waermekonto.domain.supply.payments import Debit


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


def orders_that_go_on(orders: Iterable[BankOrder], on: Date) -> list[Message]:
    """Return a warning for each debit or refund that is with the bank, which no withdrawal here stops."""
    return [
        Message("mistakes.debit-goes-on", amount=fact.amount, day=fact.bank_day)
        if isinstance(fact, Debit)
        else Message("mistakes.refund-goes-on", amount=fact.amount, day=fact.bank_day)
        for fact in (order.fact for order in orders if order.state == "sent" and not is_missed(order, on))
    ]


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
    warnings = [*all_worded(saved.warnings), *recording.warnings]
    facts = [saved.fact, *recording.recorded]
    affected = affected_bills(context.store, saved.contracts, facts, stamp.on, warnings, context.executor())
    return Withdrawal(
        withdrawn=say("withdrawals.done", entry=saved.description, source=saved.fact.source),
        affected_bills=affected,
        warnings=tuple(warnings),
    )
