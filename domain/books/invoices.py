"""The entries of invoices, and the day on which each counts."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from decimal import Decimal
from typing import Literal, NamedTuple

from pendulum import Date

from waermekonto.domain.books.entries import Entry
from waermekonto.domain.contracts.contract import Contract
from waermekonto.domain.kernel.amounts import euros
from waermekonto.domain.settlement.bill import VatTotal
from waermekonto.domain.settlement.invoice import Invoice

Placement = Literal["supply", "issue"]
"""Whether a correction or a cancellation counts in the period of supply, or on its own date."""
Placements = Mapping[str, Placement]
"""A clerk's decisions, by invoice number."""


class Share(NamedTuple):
    """What an invoice adds to the revenue of a day: the figures of `source`, with a sign."""

    day: Date
    source: Invoice
    sign: int


def placement_by_cause(invoice: Invoice) -> Placement:
    """Return where an invoice counts unless a clerk says otherwise.

    A new index value changes the price afterwards (§ 17 UStG). Any other cause shows that the bill was wrong.
    """
    is_later_change = bool(invoice.causes) and all(cause.kind == "index" for cause in invoice.causes)
    return "issue" if is_later_change else "supply"


def shares_of(contract: Contract, invoice: Invoice, placements: Placements) -> list[Share]:
    """Return the days on which an invoice counts. A cancellation takes each invoice back on that one's own day."""
    if invoice.kind != "cancellation":
        return [Share(_day_of(invoice, placements), invoice, 1)]
    own_day = invoice.issued_on if placements.get(str(invoice.number)) == "issue" else None
    return [Share(own_day or _day_of(each, placements), each, -1) for each in contract.billed_with(invoice).invoices]


def invoice_entries(contract: Contract, invoice: Invoice, placements: Placements) -> Iterator[Entry]:
    """Yield an invoice's revenue by day and rate, and each advance that it deducts or gives back."""
    number = str(invoice.number)
    issued_on = invoice.issued_on
    supplied_on = invoice.period.last
    shares = shares_of(contract, invoice, placements)
    totals: defaultdict[tuple[Date, Decimal], list[VatTotal]] = defaultdict(list)
    for day, source, sign in shares:
        for total in source.vat:
            totals[day, total.rate].append(VatTotal(total.rate, sign * total.net, sign * total.vat))
    for (day, rate), parts in totals.items():
        net = euros(part.net for part in parts)
        vat = euros(part.vat for part in parts)
        if net or vat:
            yield Entry(invoice.kind, day, net + vat, number, rate, vat, None, issued_on, supplied_on)
    # One by one, as they were booked on arrival: the VAT in their sum may differ from the sum of their VAT.
    for paid in invoice.advances:
        # An advance that came after the period's end cannot lower that period's VAT.
        day = max(shares[0].day, paid.paid_on)
        deducted = Entry("deduction", day, paid.gross, number, paid.vat_rate, paid.vat, paid.paid_on, issued_on)
        yield deducted._replace(supplied_on=supplied_on).reversed()


def _day_of(invoice: Invoice, placements: Placements) -> Date:
    placement = placements.get(str(invoice.number)) or placement_by_cause(invoice)
    return invoice.issued_on if placement == "issue" else invoice.period.last
