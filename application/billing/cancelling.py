"""Cancelling a bill."""

from attrs import asdict, evolve, field, frozen

from waermekonto.application import arguments, results
from waermekonto.application.arguments import Day
from waermekonto.application.billing.invoices import find_invoice
from waermekonto.application.context import Context
from waermekonto.application.ledgers.loading import Ledgers
from waermekonto.application.ledgers.under_way import overtaken_orders
from waermekonto.application.results.views import invoice_view
from waermekonto.application.storage.store import until_saved
from waermekonto.application.use_case import use_case
from waermekonto.domain.billing.corrections import draft_cancellation
from waermekonto.domain.billing.numbers import NumberRange
from waermekonto.domain.contracts.customer import Customer
from waermekonto.domain.kernel.facts import EVER
from waermekonto.domain.receivables.batches import latest_day
from waermekonto.domain.receivables.cancelling import consequences


@frozen
class CancelBill:
    """The request to cancel a bill."""

    number: str
    reason: str = field(kw_only=True)
    on: Day | None = field(default=None, kw_only=True)


@use_case(CancelBill)
def cancel(context: Context, request: CancelBill) -> results.Cancellation:
    """Cancel a bill with its corrections. Its days and advances can then be billed again.

    The warnings name the debits and refunds that go ahead all the same, and the decisions that fall with the bill.
    Where a wrong clock has dated the contract's invoices on one day in the future, they count from today first.
    """
    number = arguments.name(request.number, "number")
    reason = arguments.name(request.reason, "reason")
    stamp = context.invoice_stamp(request.on, reason)
    store = context.store

    def attempt() -> results.Cancellation:
        contract, bill = find_invoice(store, number, EVER)
        customer = store.load(Customer, contract.name)
        ahead = [day for day in contract.invoice_days if day > context.today()]
        if len(ahead) == 1 and stamp.on == context.today():
            contract.redate(ahead[0], stamp)
        draft = draft_cancellation(contract, bill, stamp.on, reason)
        ledgers = Ledgers(store, [contract], latest_day(contract, stamp.on), {contract.name: customer})
        before = ledgers.of(contract)
        # Every run writes to the number range, so it is loaded as late as can be.
        numbers = store.load(NumberRange, NumberRange.NAME)
        cancellation = evolve(draft, number=numbers.take(1, stamp)[0], addressee=customer.serials_on(stamp.on))
        contract.issue(cancellation, contract.applied.named_in(draft.bill.inputs), stamp)
        store.save(numbers, contract)
        warnings = overtaken_orders(store, [contract], stamp.on)
        warnings += consequences(contract, before, ledgers.of(contract))
        view = invoice_view(cancellation, contract, customer, stamp.on)
        return results.Cancellation(**asdict(view, recurse=False), warnings=warnings)

    return until_saved(attempt)
