"""Why two invoices differ."""

from pendulum import Date

from waermekonto.application import results
from waermekonto.application.billing.invoices import find_invoice
from waermekonto.application.storage.store import Store
from waermekonto.domain.billing.comparison import effects
from waermekonto.domain.contracts.settling import recompute
from waermekonto.domain.kernel.errors import RefusedError
from waermekonto.domain.kernel.messages import Message
from waermekonto.domain.settlement.settle import Settlement


def compare(store: Store, first: str, second: str, on: Date) -> results.Comparison:
    """Compare two bills, each under its own rules. A correction stands for its bill as corrected."""
    old = _settlement(store, first, on)
    new = _settlement(store, second, on)
    return results.Comparison(
        first=first,
        second=second,
        first_gross=old.bill.gross,
        second_gross=new.bill.gross,
        difference=new.bill.gross - old.bill.gross,
        effects=tuple(
            results.Effect(cause=effect.cause, price=effect.price, name=effect.name, amount=effect.amount)
            for effect in effects(old, new)
        ),
    )


def _settlement(store: Store, number: str, on: Date) -> Settlement:
    contract, invoice = find_invoice(store, number, on)
    if invoice.kind == "cancellation":
        raise RefusedError(Message("disputes.compares-cancellation", number=number, bill=invoice.corrects))
    return recompute(contract, invoice.bill)
