"""Recording and withdrawing plans of advances, so that only one asks for money at a time."""

from collections.abc import Sequence, Set

from attrs import evolve
from pendulum import Date

from waermekonto.domain.contracts.contract import Contract
from waermekonto.domain.kernel.days import month_of
from waermekonto.domain.kernel.errors import NotFoundError
from waermekonto.domain.kernel.messages import Message
from waermekonto.domain.kernel.recording import Recording
from waermekonto.domain.kernel.streams import CommandStamp
from waermekonto.domain.receivables.arising import due_days
from waermekonto.domain.receivables.claims import CreditTerms
from waermekonto.domain.receivables.ledger import Ledger
from waermekonto.domain.receivables.offsets import offset_credit, release_offsets
from waermekonto.domain.supply.payments import AdvancePlan


def described(plan: AdvancePlan) -> Message:
    """Return the words that name a plan."""
    return Message("advances.plan", number=plan.instalments, amount=plan.amount, first=plan.first_due)


def record_agreed(contract: Contract, plans: Sequence[AdvancePlan], terms: CreditTerms, recording: Recording) -> None:
    """Record the plans of an import that are new. Those of one import follow each other as they are."""
    stamp = recording.stamp
    offered = {plan.first_due for plan in plans}
    for row in plans:
        with recording.one_row():
            for plan in recording.new_facts(contract.plans, [row], describe_conflict=_conflict):
                _make_way_for(plan, contract, offered, recording)
                _take_over(contract, plan, stamp)
                if plan.first_due >= stamp.on and contract.is_known_by(stamp.on):
                    offset_credit(contract, plan, terms, stamp)


def record_computed(contract: Contract, draft: AdvancePlan, terms: CreditTerms, stamp: CommandStamp) -> Ledger:
    """Record a new or an adjusted plan, and return the ledger after that.

    A new one takes the place of the plans that have not begun. Its first day may come after theirs.
    """
    if draft.adjusts is None:
        drawn = {debit.due_on for debit in contract.debits.known_by() if debit.number is None}
        for old in contract.plans.known_by():
            if old.first_due > draft.first_due or (old.first_due > stamp.on and old.first_due not in drawn):
                _withdraw(contract, old, stamp)
    plan = _next_in_log(contract, draft)
    _take_over(contract, plan, stamp)
    return offset_credit(contract, plan, terms, stamp)


def find_plan(contract: Contract, first_due: Date | None, on: Date) -> AdvancePlan:
    """Return the plan that begins on a day, by default the one that was recorded last."""
    plans = contract.plans.known_by(on)
    found = [plan for plan in plans if first_due in (None, plan.first_due)]
    if not plans:
        raise NotFoundError(Message("advances.no-plan", contract=contract.name))
    if not found:
        days = sorted(plan.first_due for plan in plans)
        raise NotFoundError(Message("advances.no-such-plan", contract=contract.name, first=first_due, days=days))
    return found[-1]


def withdraw_plan(contract: Contract, plan: AdvancePlan, terms: CreditTerms, stamp: CommandStamp) -> None:
    """Take a plan back, with the credit that was set against it. The plan that it had adjusted runs on."""
    _withdraw(contract, plan, stamp)
    if plan.adjusts in plan.replaces and plan.adjusts:
        former = _next_in_log(contract, evolve(contract.plans[plan.adjusts], known_on=stamp.on))
        contract.plan(former, stamp)
        if former.first_due >= stamp.on:
            offset_credit(contract, former, terms, stamp)


def _next_in_log(contract: Contract, plan: AdvancePlan) -> AdvancePlan:
    rival = contract.plans.current().get(plan.key)
    return evolve(plan, serial=len(contract.plans) + 1, replaces=(rival.serial,) if rival else ())


def _take_over(contract: Contract, plan: AdvancePlan, stamp: CommandStamp) -> None:
    release_offsets(contract, lambda day: day >= max(plan.first_due, stamp.on), stamp)
    contract.plan(plan, stamp)


def _withdraw(contract: Contract, plan: AdvancePlan, stamp: CommandStamp) -> None:
    stops = [later.first_due for later in contract.plans.known_by() if later.first_due > plan.first_due]
    own_days = {day for day in due_days(plan) if all(day < stop for stop in stops)}
    release_offsets(contract, own_days.__contains__, stamp)
    contract.withdraw(contract.plans, plan, stamp)


def _make_way_for(plan: AdvancePlan, contract: Contract, offered: Set[Date], recording: Recording) -> None:
    """Withdraw the recorded plans that would take over from an agreed one before its last month is out."""
    last_month = month_of(due_days(plan)[-1])
    for old in contract.plans.known_by():
        if old.first_due in offered or old.first_due < plan.first_due or month_of(old.first_due) > last_month:
            continue
        if recording.replace or (old.expected_gross is not None and old.first_due > recording.stamp.on):
            _withdraw(contract, old, recording.stamp)
            if not recording.replace:
                recording.warn(plan.source, Message("advances.takes-place-of", old=described(old)))
        else:
            recording.warn(plan.source, Message("advances.is-overtaken", old=described(old)))


def _conflict(row: AdvancePlan, recorded: AdvancePlan) -> Message:
    return Message("advances.conflict", here=described(row), before=described(recorded))
