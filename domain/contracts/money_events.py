"""The events of a contract's account: refunds, the sending of letters, and what is done about arrears."""

from collections.abc import Iterable
from typing import TYPE_CHECKING, ClassVar

from attrs import frozen

from waermekonto.domain.contracts.events import AccountEvent
from waermekonto.domain.kernel.facts import Fact
from waermekonto.domain.supply.collection import (
    Cost,
    Dispatch,
    InstalmentAgreement,
    Limitation,
    Objection,
    PrintedTerms,
    Reminder,
    Waiver,
    WriteOff,
)
from waermekonto.domain.supply.payments import Refund

if TYPE_CHECKING:
    from waermekonto.domain.contracts.contract import Contract


@frozen(kw_only=True)
class FactNoted(AccountEvent):
    """The base of the events that add one fact to a log of the account."""

    LOG: ClassVar[str]
    """The contract's attribute that holds the log."""

    fact: Fact

    @property
    def facts(self) -> Iterable[Fact]:
        return [self.fact]

    def apply(self, contract: "Contract") -> None:
        getattr(contract, self.LOG).extend([self.fact])


@frozen(kw_only=True)
class RefundOrdered(FactNoted):
    """A refund was handed to the bank."""

    TOPIC = "contract.refund-ordered"
    LOG = "refunds"
    fact: Refund


@frozen(kw_only=True)
class LetterSent(FactNoted):
    """A letter was posted or e-mailed."""

    TOPIC = "contract.letter-sent"
    LOG = "dispatches"
    fact: Dispatch


@frozen(kw_only=True)
class TermsPrinted(FactNoted):
    """An invoice's first final document was written."""

    TOPIC = "contract.terms-printed"
    LOG = "printed_terms"
    fact: PrintedTerms


@frozen(kw_only=True)
class ReminderWritten(FactNoted):
    """The customer was reminded."""

    TOPIC = "contract.reminder-written"
    LOG = "reminders"
    fact: Reminder

    def apply(self, contract: "Contract") -> None:
        super().apply(contract)
        contract.recorded_at[self.fact.file] = self.timestamp


@frozen(kw_only=True)
class CostPassedOn(FactNoted):
    """A bank's fee was added to a claim."""

    TOPIC = "contract.cost-passed-on"
    LOG = "costs"
    fact: Cost


@frozen(kw_only=True)
class ClaimHeld(FactNoted):
    """A disputed claim was put on hold."""

    TOPIC = "contract.claim-held"
    LOG = "objections"
    fact: Objection


@frozen(kw_only=True)
class InstalmentsAgreed(FactNoted):
    """An instalment agreement was made or ended."""

    TOPIC = "contract.instalments-agreed"
    LOG = "agreements"
    fact: InstalmentAgreement


@frozen(kw_only=True)
class ChargesWaived(FactNoted):
    """A claim's costs and interest were waived."""

    TOPIC = "contract.charges-waived"
    LOG = "waivers"
    fact: Waiver


@frozen(kw_only=True)
class ClaimWrittenOff(FactNoted):
    """A claim was written off."""

    TOPIC = "contract.claim-written-off"
    LOG = "write_offs"
    fact: WriteOff


@frozen(kw_only=True)
class LimitationPostponed(FactNoted):
    """A claim was given a later day of limitation."""

    TOPIC = "contract.limitation-postponed"
    LOG = "limitations"
    fact: Limitation


EVENT_OF: dict[type[Fact], type[FactNoted]] = {
    Refund: RefundOrdered,
    Dispatch: LetterSent,
    PrintedTerms: TermsPrinted,
    Reminder: ReminderWritten,
    Cost: CostPassedOn,
    Objection: ClaimHeld,
    InstalmentAgreement: InstalmentsAgreed,
    Waiver: ChargesWaived,
    WriteOff: ClaimWrittenOff,
    Limitation: LimitationPostponed,
}
