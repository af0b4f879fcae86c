"""Where a contract stands today: what is owed, how it pays and what comes next."""

from collections.abc import Sequence

from attrs import frozen
from pendulum import Date

from waermekonto.application import arguments
from waermekonto.application.context import Context
from waermekonto.application.ledgers.loading import Ledgers
from waermekonto.application.projections.projecting import contract_row
from waermekonto.application.projections.rows import ContractRow
from waermekonto.application.queries.contracts import AboutContract
from waermekonto.application.results import Invoice
from waermekonto.application.use_case import use_case
from waermekonto.domain.billing.due_periods import cycle_periods
from waermekonto.domain.contracts.bank_accounts import BankAccount
from waermekonto.domain.contracts.contract import Contract
from waermekonto.domain.kernel.days import Period
from waermekonto.domain.kernel.messages import Message
from waermekonto.domain.receivables.claims import Claim
from waermekonto.domain.receivables.ledger import Ledger
from waermekonto.domain.receivables.mandates import Mandates
from waermekonto.domain.receivables.under_way import OrderUnderWay, orders_under_way
from waermekonto.domain.supply.payments import Debit

_YEARS_AHEAD = 2


@frozen(kw_only=True)
class Standing:
    """A contract's account and its next steps."""

    figures: ContractRow
    """The same as in the list of contracts."""
    ledger: Ledger
    expected: Ledger
    """As it will be once the bank has booked the orders that are under way."""
    under_way: Sequence[OrderUnderWay]
    arisen: Sequence[Claim]
    """The open claims, but for the advances whose day is still to come."""
    account: BankAccount | None
    mandate_faults: Sequence[Message]
    """Why a mandate that was given cannot be used."""
    next_advance: Claim | None
    next_bill: Period | None
    """The earliest days that are still to be billed. They may be over."""

    def under_way_for(self, invoice: Invoice) -> list[OrderUnderWay]:
        """Return the orders that bear on an invoice: those for it or for its bill, and those that it has overtaken."""

        def bears_on_it(order: OrderUnderWay) -> bool:
            fact = order.fact
            if order.excess and (invoice.cancelled_by or invoice.issued_on >= fact.known_on):
                return True
            if isinstance(fact, Debit):
                return invoice.number in order.pays or fact.number == (invoice.corrects or invoice.number)
            return invoice.number == self.ledger.credit_from

        return list(filter(bears_on_it, self.under_way))


@use_case(AboutContract)
def contract_standing(context: Context, request: AboutContract) -> Standing:
    """Return where a contract stands today."""
    on = context.today()
    contract = context.store.require(Contract, arguments.name(request.contract, "contract"))
    ledgers = Ledgers(context.store, [contract], on)
    ledger = ledgers.of(contract)
    is_waiting = any(order.state == "sent" for order in ledger.orders)
    expected = ledgers.of(contract, expecting=True) if is_waiting else ledger
    customer = ledgers.customers[contract.name]
    mandates = Mandates(customer, contract)
    given = mandates.given_for(on, on)
    planned = [claim for claim in ledger.open_claims if claim.kind == "advance" and claim.day > on]
    return Standing(
        figures=contract_row(
            contract, contract.metering_known_by(on), customer, customer.addressee(customer.serials_on(on)), ledger
        ),
        ledger=ledger,
        expected=expected,
        under_way=orders_under_way(expected),
        arisen=[claim for claim in ledger.open_claims if claim not in planned],
        account=customer.bank_account(on, on),
        mandate_faults=list(mandates.faults(given, on)) if given else (),
        next_advance=next(iter(planned), None),
        next_bill=None if contract.is_withdrawn else _next_bill(contract, on),
    )


def _next_bill(contract: Contract, on: Date) -> Period | None:
    facts = contract.metering_known_by(on)
    life = facts.supply.period
    start = max(life.start, contract.first_billed_day or life.start)
    if start >= life.stop:
        return None
    periods = cycle_periods(facts, start, max(on, start).add(years=_YEARS_AHEAD))
    return next((days for period in periods for days in period.without(contract.billed_periods)), None)
