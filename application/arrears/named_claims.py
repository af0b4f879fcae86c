"""Finding the claim that a clerk names: an invoice by its number, an advance as `CONTRACT:DATE`."""

from decimal import Decimal

from attrs import frozen
from pendulum import Date

from waermekonto.application import arguments, results
from waermekonto.application.billing.invoices import find_invoice
from waermekonto.application.billing.numbering import old_invoices
from waermekonto.application.context import Context
from waermekonto.application.ledgers.loading import Ledgers
from waermekonto.domain.contracts.contract import Contract
from waermekonto.domain.kernel.errors import NotFoundError, RefusedError, UsageError
from waermekonto.domain.kernel.facts import EVER
from waermekonto.domain.kernel.messages import Message
from waermekonto.domain.receivables.claims import Claim, Parts, advance_key, claim_label, day_in_key
from waermekonto.domain.receivables.ledger import Ledger


def last_day_on_record(contract: Contract, today: Date) -> Date:
    """Return a day by which every payment of a contract has been made and is known."""
    return max([today, *(max(payment.day, payment.known_on) for payment in contract.payments)])


@frozen
class ContractAccount:
    """A contract whose ledger is asked about a day, with all that has become known since."""

    contract: Contract
    ledgers: Ledgers
    known_by: Date

    @classmethod
    def of(cls, context: Context, contract: Contract, on: Date) -> "ContractAccount":
        """Load what a contract's ledger needs."""
        known_by = last_day_on_record(contract, max(on, context.today()))
        return cls(contract, Ledgers(context.store, [contract], on), known_by)

    def ledger(self, *, expecting: bool = False) -> Ledger:
        """Return the ledger of the day. It sees what the contract has recorded since it was loaded."""
        return self.ledgers.of(self.contract, known_by=self.known_by, expecting=expecting)

    def claim(self, key: str, *, expecting: bool = False) -> Claim:
        """Return a claim that exists on the day and has not been cancelled since."""
        claim = self.ledger(expecting=expecting).claim(key)
        if invoice := self.contract.invoices.get(key):
            cancellation = self.contract.billed_with(invoice).cancellation
            # A cancellation is a claim itself where no new bill can ask back a refunded credit.
            if cancellation and not (claim and invoice.kind == "cancellation"):
                raise RefusedError(Message("arrears.cancelled", number=key, day=cancellation.issued_on))
            if invoice.issued_on > self.ledgers.on:
                raise NotFoundError(Message("billing.issued-later", number=key, day=invoice.issued_on))
        if claim is None:
            raise NotFoundError(Message("arrears.unknown-claim", contract=self.contract.name, claim=claim_label(key)))
        return claim

    def open_claim(self, key: str) -> Claim:
        """Return a claim of which something is open."""
        claim = self.claim(key)
        if claim.is_open:
            return claim
        if claim.written_off:
            raise RefusedError(Message("arrears.written-off", claim=claim))
        if claim.lapsed_on:
            raise RefusedError(Message("arrears.lapsed", claim=claim, day=claim.lapsed_on))
        raise RefusedError(Message("arrears.nothing-open", claim=claim))

    def require_no_debit_of(self, key: str) -> None:
        """Refuse a claim that the bank is about to collect."""
        claim = self.claim(key, expecting=True)
        if claim.under_way:
            raise RefusedError(Message("arrears.being-debited", claim=claim, amount=claim.under_way))


def find_claim(context: Context, named: str) -> tuple[Contract, str]:
    """Return the contract and the key of a named claim, which need not be open."""
    text = arguments.name(named, "claim")
    name, _, day = text.rpartition(":")
    if name:
        return context.store.require(Contract, name), advance_key(arguments.day(day, "claim"))
    for number, holder in old_invoices(context.store, [text]):
        return context.store.load(Contract, holder), number
    if context.store.load(Contract, text).version:
        raise UsageError(Message("arrears.contract-for-claim", contract=text))
    return find_invoice(context.store, text, EVER)[0], text


def claim_name(contract: str, key: str) -> str:
    """Return a claim as a clerk names it."""
    day = day_in_key(key)
    return f"{contract}:{day}" if day else key


def claim_amounts(contract: str, claim: Claim, parts: Parts) -> results.ClaimAmounts:
    """Return some amounts of a claim as a result."""
    return results.ClaimAmounts(
        contract=contract,
        claim=claim_name(contract, claim.key),
        due_on=claim.due_on,
        principal=parts.principal,
        costs=parts.costs,
        interest=parts.interest,
    )


def positive_euros(amount: arguments.Number) -> Decimal:
    """Return an amount of money that is above zero and has whole cents."""
    value = arguments.number(amount, "amount")
    if value <= 0 or value != round(value, 2):
        raise UsageError(Message("arrears.not-an-amount", amount=value))
    return round(value, 2)
