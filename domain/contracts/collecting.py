"""The rules that a contract holds plans, offsets, debits, refunds and the steps of collection to.

`domain.receivables` works these out from the account. A breach is a mistake of the program, and so a plain ValueError.
"""

from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING

from attrs import evolve

from waermekonto.domain.contracts import events
from waermekonto.domain.contracts.decisions import Decision, NewEvent, withdrawal
from waermekonto.domain.contracts.money_events import EVENT_OF
from waermekonto.domain.kernel.facts import F, Fact, FactLog
from waermekonto.domain.supply.collection import ClaimFact, InstalmentAgreement, PrintedTerms, Reminder
from waermekonto.domain.supply.payments import AdvancePlan, Debit, Payment, Refund

if TYPE_CHECKING:
    from waermekonto.domain.contracts.contract import Contract


def plan(contract: "Contract", new: AdvancePlan) -> Decision:
    """Decide on a plan, which needs an instalment and asks for no negative amount."""
    _require_next_in(contract.plans, [new])
    if new.instalments < 1 or new.amount < 0:
        raise ValueError("a plan has at least one instalment, and no negative amount")
    yield NewEvent(events.AdvancesPlanned, plan=new)


def offset(contract: "Contract", halves: Sequence[Payment]) -> Decision:
    """Decide on the payments that set a credit against an advance. They move no money, so they add up to nothing."""
    _require_next_in(contract.payments, halves)
    total = sum(half.amount for half in halves)
    if total != 0 or any(half.origin != "offset" for half in halves):
        raise ValueError("the halves of an offset add up to nothing")
    if halves:
        yield NewEvent(events.PaymentsReceived, payments=tuple(halves))


def collect(contract: "Contract", debits: Sequence[Debit]) -> Decision:
    """Decide on direct debits. Each has an id of its own; the ledger says what is left to collect."""
    keys = {debit.key for debit in debits}
    if len(keys) < len(debits) or not keys.isdisjoint(contract.debits.current()):
        raise ValueError("nothing is collected twice")
    if any(debit.amount <= 0 for debit in debits):
        raise ValueError("a debit collects a positive amount")
    if debits:
        numbered = (evolve(debit, serial=serial) for serial, debit in enumerate(debits, start=len(contract.debits) + 1))
        yield NewEvent(events.DebitsCollected, debits=tuple(numbered))


def note(contract: "Contract", fact: Fact) -> NewEvent:
    """Decide on a fact of the account. It names only claims of this contract, and replaces the one with its key."""
    kind = EVENT_OF[type(fact)]
    log: FactLog[Fact] = getattr(contract, kind.LOG)
    numbers = contract.invoices.keys() | contract.old_items.current().keys()
    if not all(key in numbers or key.startswith("advance ") for key in _claims_of(fact)):
        raise ValueError("this fact names a claim that the contract does not have")
    recorded = log.current().get(fact.key)
    if recorded and isinstance(fact, Refund | PrintedTerms | Reminder):
        raise ValueError("what has gone to the bank or the customer is not replaced")
    # A refund that is reinstated names the withdrawn one itself.
    reinstated = fact.replaces if isinstance(fact, Refund) else ()
    replaces = (recorded.serial,) if recorded else reinstated
    return NewEvent(kind, fact=evolve(fact, serial=len(log) + 1, replaces=replaces))


def _claims_of(fact: Fact) -> Iterable[str]:
    match fact:
        case ClaimFact():
            return [fact.claim]
        case PrintedTerms():
            return [fact.number]
        case Reminder():
            return fact.levels
        case InstalmentAgreement():
            return fact.claims
    return ()


def withdraw(contract: "Contract", log: FactLog[F], fact: F) -> Decision:
    """Decide on taking back a fact of the account. Every other kind of fact has a command of its own."""
    is_offset = isinstance(fact, Payment) and fact.origin == "offset"
    if log not in contract.logs or not (isinstance(fact, AdvancePlan | Debit) or type(fact) in EVENT_OF or is_offset):
        raise ValueError("only a contract's own plans, offsets, debits and notes are withdrawn like this")
    if not any(standing is fact for standing in log.known_by()):
        raise ValueError("only a fact that stands can be withdrawn")
    yield withdrawal(log, fact)


def _require_next_in(log: FactLog[F], facts: Sequence[F]) -> None:
    if any(fact.serial != serial for serial, fact in enumerate(facts, start=len(log) + 1)):
        raise ValueError(f"these facts are not numbered as the next of the {log.name}")
