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
from waermekonto.domain.receivables.bank_days import BankDay
from waermekonto.domain.receivables.claims import Claim
from waermekonto.domain.receivables.ledger import Ledger
from waermekonto.domain.receivables.offsets import unbilled_offsets
from waermekonto.domain.receivables.orders import claim_of
from waermekonto.domain.receivables.under_way import OrderUnderWay, orders_under_way
from waermekonto.domain.supply.collection import ClaimFact, Reminder
from waermekonto.domain.supply.payments import Debit, Payment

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
    under_way: Sequence[OrderUnderWay]
    bank_fees: Mapping[str, Decimal]
    """What the bank took for the last returned debit of a claim, by the claim's key."""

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
    ledgers = Ledgers(context.store, [contract], on)
    ledger = ledgers.of(contract)
    return ContractClaims(
        contract=contract.name,
        ledger=ledger,
        decisions={
            "hold": contract.objections.known_by(),
            "waiver": contract.waivers.known_by(),
            "fee": contract.costs.known_by(),
            "limitation": contract.limitations.known_by(),
            "write_off": contract.write_offs.known_by(),
        },
        reminders=contract.reminders.known_by(),
        offsets=unbilled_offsets(contract),
        under_way=orders_under_way(ledgers.of(contract, expecting=True)),
        bank_fees=_bank_fees(context, ledger),
    )


def _bank_fees(context: Context, ledger: Ledger) -> dict[str, Decimal]:
    returns = {
        claim_of(each.fact): each.return_ for each in ledger.orders if each.return_ and isinstance(each.fact, Debit)
    }
    days = context.store.load_all(BankDay, {str(payment.day) for payment in returns.values()})
    return {key: fee for key, each in returns.items() if (fee := days[str(each.day)].fees.get(str(each.id)))}
