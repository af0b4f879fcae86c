"""An issued invoice worked out again: from its own inputs, under its own rules and with its own labels."""

from attrs import evolve

from waermekonto.domain.contracts.contract import Contract
from waermekonto.domain.contracts.settling import recompute
from waermekonto.domain.settlement.bill import Bill
from waermekonto.domain.settlement.invoice import Invoice, lines_with_relabelled
from waermekonto.domain.settlement.labels import relabelled
from waermekonto.domain.settlement.settle import Settlement


def workings_of(contract: Contract, bill: Bill) -> Settlement | None:
    """Return the steps behind a stored bill, or None if it does not follow from the inputs that it names."""
    settlement = recompute(contract, bill)
    if settlement.bill != bill:
        return None
    return evolve(settlement, bill=bill, worked=relabelled(settlement.worked, bill.lines))


def reissued(contract: Contract, invoice: Invoice, fresh: Bill) -> Invoice:
    """Return an invoice as it would be, had its period been settled like this.

    Where its lines come out the same, they are the stored ones, however they would be labelled today.
    """
    if fresh.lines != invoice.bill.lines:
        return contract.reissued(invoice, fresh)
    again = contract.reissued(invoice, evolve(fresh, lines=invoice.bill.lines))
    if again.difference is None:
        return again
    if again.lines == invoice.lines or _lists_relabelled_lines(contract, invoice):
        return evolve(again, difference=evolve(again.difference, lines=invoice.lines))
    return again


def _lists_relabelled_lines(contract: Contract, invoice: Invoice) -> bool:
    """Whether it is a correction that also takes back and bills again each line of a price that was renamed.

    Stores of format 1 hold such corrections. Those lines cancel out.
    """
    if invoice.kind != "correction":
        return False
    earlier = contract.billed_with(invoice).before(invoice)
    return invoice.lines == lines_with_relabelled(earlier[-1].bill.lines, invoice.bill.lines)
