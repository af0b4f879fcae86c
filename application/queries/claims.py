"""A contract's claims, with the decisions about them that can be withdrawn."""

from collections.abc import Mapping, Sequence
from decimal import Decimal
from typing import Literal

from attrs import frozen
from pendulum import Date

from waermekonto.application import arguments
from waermekonto.application.context import Context
from waermekonto.application.ledgers.loading import Ledgers
from waermekonto.application.use_case import use_case
from waermekonto.domain.contracts.contract import Contract
from waermekonto.domain.receivables.claims import Claim
from waermekonto.domain.receivables.ledger import Ledger
from waermekonto.domain.receivables.offsets import unbilled_offsets
from waermekonto.domain.supply.collection import ClaimFact, Reminder
from waermekonto.domain.supply.payments import Payment

DecisionKind = Literal["hold", "waiver", "fee", "limitation", "write_off"]


@frozen
class ShowClaims:
    """The request for a contract's claims today."""

    contract: str


@frozen(kw_only=True)
class ContractClaims:
    """A contract's ledger, with what clerks have decided."""

    contract: str
    ledger: Ledger
    decisions: Mapping[DecisionKind, Sequence[ClaimFact]]
    reminders: Sequence[Reminder]
    offsets: Sequence[Payment]
    """What a credit has paid of advances that no bill has deducted yet."""

    def about(self, claim: Claim) -> dict[DecisionKind, list[ClaimFact]]:
        """Return the decisions about a claim, oldest first, under the kinds that it has."""
        found = {kind: [each for each in facts if each.claim == claim.key] for kind, facts in self.decisions.items()}
        return {kind: facts for kind, facts in found.items() if facts}

    @property
    def transactions(self) -> dict[str, tuple[Date, Decimal]]:
        """The day and the amount of each payment that has an id, newest first."""
        found: dict[str, tuple[Date, Decimal]] = {}
        for payment in reversed(self.ledger.payments):
            if payment.id and payment.origin != "offset":
                _, before = found.get(payment.id, (payment.day, Decimal(0)))
                found[payment.id] = payment.day, before + payment.amount
        return found


@use_case(ShowClaims)
def contract_claims(context: Context, request: ShowClaims) -> ContractClaims:
    """Return a contract's claims, decisions and reminders."""
    on = context.today()
    contract = context.store.require(Contract, arguments.name(request.contract, "contract"))
    return ContractClaims(
        contract=contract.name,
        ledger=Ledgers(context.store, [contract], on).of(contract),
        decisions={
            "hold": contract.objections.known_by(),
            "waiver": contract.waivers.known_by(),
            "fee": contract.costs.known_by(),
            "limitation": contract.limitations.known_by(),
            "write_off": contract.write_offs.known_by(),
        },
        reminders=contract.reminders.known_by(),
        offsets=unbilled_offsets(contract),
    )
