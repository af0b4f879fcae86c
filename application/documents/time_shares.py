"""The share of a year or month that each line of an invoice is for."""

from waermekonto.domain.contracts.contract import Contract
from waermekonto.domain.contracts.settling import recompute
from waermekonto.domain.kernel.units import TimeShare
from waermekonto.domain.settlement.invoice import Invoice
from waermekonto.domain.settlement.settle import Settlement
from waermekonto.domain.settlement.worked_lines import share_of


def time_shares(
    contract: Contract, invoice: Invoice, settled: Settlement | None = None
) -> tuple[TimeShare | None, ...]:
    """Return each line's share of time, or None where its price is not by time.

    `settled` is the invoice's own settlement, if the caller has recomputed it already.
    """
    earlier = contract.billed_with(invoice).before(invoice)
    old = recompute(contract, earlier[-1].bill).worked if earlier else ()
    shares = {worked.line.reversed().as_charged: share_of(worked) for worked in old}
    shares |= {
        worked.line.as_charged: share_of(worked) for worked in (settled or recompute(contract, invoice.bill)).worked
    }
    return tuple(shares[line.as_charged] for line in invoice.lines)
