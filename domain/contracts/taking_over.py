"""The rules and events of what a contract brings along from another system."""

from collections.abc import Iterable, Sequence
from itertools import pairwise
from typing import TYPE_CHECKING

from attrs import frozen

from waermekonto.domain.contracts.decisions import Decision, NewEvent, withdrawal
from waermekonto.domain.contracts.events import AccountEvent
from waermekonto.domain.kernel.facts import Fact
from waermekonto.domain.kernel.messages import Message
from waermekonto.domain.kernel.recording import Recording
from waermekonto.domain.kernel.streams import Event
from waermekonto.domain.supply.taken_over import CutOff, EarlierUse, MandateUse, OldItem

if TYPE_CHECKING:
    from waermekonto.domain.contracts.contract import Contract


@frozen(kw_only=True)
class AccountTakenOver(AccountEvent):
    """Open items, the cut-off or a mandate's last use came from the old system."""

    TOPIC = "contract.account-taken-over"
    items: tuple[OldItem, ...] = ()
    cut_offs: tuple[CutOff, ...] = ()
    mandate_uses: tuple[MandateUse, ...] = ()

    @property
    def facts(self) -> Iterable[Fact]:
        return [*self.items, *self.cut_offs, *self.mandate_uses]

    def apply(self, contract: "Contract") -> None:
        contract.old_items.extend(self.items)
        contract.cut_offs.extend(self.cut_offs)
        contract.mandate_uses.extend(self.mandate_uses)
        contract.recorded_at.update((item.number, self.timestamp) for item in self.items)


@frozen(kw_only=True)
class EarlierUseRecorded(Event):
    """The heat of days before the contract's start came from the old system."""

    TOPIC = "contract.earlier-use-recorded"
    uses: tuple[EarlierUse, ...]

    @property
    def facts(self) -> Iterable[Fact]:
        return self.uses

    def apply(self, contract: "Contract") -> None:
        contract.earlier_use.extend(self.uses)


def open_items(contract: "Contract", offered: Sequence[OldItem], recording: Recording) -> Decision:
    """Decide which open items are new."""
    if new := recording.new_facts(contract.old_items, offered, describe_conflict=_item_conflict):
        yield NewEvent(AccountTakenOver, items=new)


def cut_off(contract: "Contract", offered: Sequence[CutOff], recording: Recording) -> Decision:
    """Decide on the last day whose money the old system has booked."""

    def conflict(row: CutOff, other: CutOff) -> Message:
        return Message("takeover.other-cut-off", contract=contract.name, here=row.day, before=other.day)

    if new := recording.new_facts(contract.cut_offs, offered, describe_conflict=conflict):
        yield NewEvent(AccountTakenOver, cut_offs=new)


def mandate_uses(contract: "Contract", offered: Sequence[MandateUse], recording: Recording) -> Decision:
    """Decide which days of last use are new."""
    if new := recording.new_facts(contract.mandate_uses, offered, describe_conflict=_mandate_conflict):
        yield NewEvent(AccountTakenOver, mandate_uses=new)


def earlier_use(contract: "Contract", offered: Sequence[EarlierUse], recording: Recording) -> Decision:
    """Decide which consumption is new. It lies before the start, and no day has two entries."""
    faults_before = len(recording.faults)
    start = contract.supply_known_by().start
    new = recording.new_facts(contract.earlier_use, offered, describe_conflict=_use_conflict)
    for use in new:
        if use.last_day >= start:
            recording.refuse(use.source, Message("takeover.use-after-start", last=use.last_day, start=start))
    offered_keys = {use.key for use in offered}
    standing = contract.earlier_use.current() | {use.key: use for use in new}
    # Months may take the place of a year.
    outdated = [
        old
        for old in standing.values()
        if recording.replace and old.key not in offered_keys and any(old.period.overlap(use.period) for use in new)
    ]
    kept = sorted((use for use in standing.values() if use not in outdated), key=lambda use: use.first_day)
    for first, second in pairwise(kept):
        if first.period.overlap(second.period):
            row, other = (second, first) if second in new else (first, second)
            message = Message("takeover.use-overlaps", period=row.period, days=other.period, other=other.source)
            recording.refuse(row.source, message)
    if new and len(recording.faults) == faults_before:
        yield from (withdrawal(contract.earlier_use, old) for old in outdated)
        yield NewEvent(EarlierUseRecorded, uses=new)


def _item_conflict(row: OldItem, other: OldItem) -> Message:
    if row.amount == other.amount:
        return Message("takeover.item-differs", number=row.number)
    return Message("takeover.item-conflict", number=row.number, here=row.amount, before=other.amount)


def _mandate_conflict(row: MandateUse, other: MandateUse) -> Message:
    return Message("takeover.other-last-use", here=row.day, before=other.day)


def _use_conflict(row: EarlierUse, other: EarlierUse) -> Message:
    return Message("takeover.use-conflict", period=row.period, here=row.kwh, days=other.period, before=other.kwh)
