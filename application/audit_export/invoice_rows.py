"""The rows of invoices, with their lines, VAT, meter values and advances."""

from collections.abc import Iterator

from waermekonto.application.audit_export import tables
from waermekonto.application.audit_export.cells import Rows
from waermekonto.application.ports.audit_archive import Row
from waermekonto.application.wording import german, german_books
from waermekonto.domain.books.invoices import Placements, shares_of
from waermekonto.domain.contracts.contract import Contract
from waermekonto.domain.contracts.customer import Customer
from waermekonto.domain.kernel.days import Period
from waermekonto.domain.settlement.invoice import Invoice

_ORIGINS = german_books.METHODS | {"agreed": "bei Übergabe angesetzt"}


def invoices_for(contract: Contract, days: Period, placements: Placements, named: set[str]) -> list[Invoice]:
    """Return the invoices that are named or concern some days, each with its bill, corrections and cancellation."""
    bills = {
        invoice.corrects or number
        for number, invoice in contract.invoices.items()
        if number in named
        or invoice.issued_on in days
        or invoice.period.overlap(days)
        or any(share.day in days for share in shares_of(contract, invoice, placements))
    }
    return [invoice for number, invoice in contract.invoices.items() if (invoice.corrects or number) in bills]


def add_invoice(rows: Rows, contract: Contract, customer: Customer, invoice: Invoice) -> set[int]:
    """Add an invoice's rows, and return the serials of the payments that they refer to."""
    number = invoice.number
    rows[tables.INVOICES.name].append(_head(contract, customer, invoice))
    rows[tables.VAT.name] += ((number, total.rate, total.net, total.vat) for total in invoice.vat)
    for table, own in ((tables.LINES, _lines(invoice)), (tables.CONSUMPTION, _meters(invoice))):
        rows[table.name] += ((number, position, *row) for position, row in enumerate(own, 1))
    deducted = contract.payments.named_in(contract.billed_with(invoice).invoice.bill.inputs)
    serials = {payment.serial for payment in deducted}
    sign = -1 if invoice.kind == "cancellation" else 1
    for position, paid in enumerate(invoice.advances, 1):
        payment = next(
            (each for each in deducted if (each.day, each.amount) == (paid.paid_on, sign * paid.gross)), None
        )
        deducted = [each for each in deducted if each is not payment]
        cells = (payment.serial if payment else None, paid.paid_on, paid.gross, paid.vat_rate, paid.vat)
        rows[tables.DEDUCTIONS.name].append((number, position, contract.name, *cells))
    return serials


def _head(contract: Contract, customer: Customer, invoice: Invoice) -> Row:
    addressee = customer.addressee(invoice.addressee)
    cancellation = contract.billed_with(invoice).cancellation
    return (
        invoice.number,
        contract.name,
        german.KINDS[invoice.kind],
        invoice.issued_on,
        invoice.period.start,
        invoice.period.last,
        addressee.name if addressee else None,
        invoice.net,
        invoice.gross - invoice.net,
        invoice.gross,
        invoice.paid,
        invoice.gross - invoice.paid,
        invoice.corrects,
        cancellation.number if cancellation and invoice.kind != "cancellation" else None,
        invoice.reason,
    )


def _lines(invoice: Invoice) -> Iterator[Row]:
    for line in invoice.lines:
        price = (line.unit_price, german.unit(line.unit), "netto" if line.gross is None else "brutto")
        days = (line.period.start, line.period.last)
        yield line.price, line.name, line.tier, *days, line.quantity, *price, line.vat_rate, line.net


def _meters(invoice: Invoice) -> Iterator[Row]:
    for meter in () if invoice.kind == "cancellation" else invoice.bill.meters:
        values = (meter.opening.amount, meter.closing.amount, _ORIGINS[meter.closing.origin], meter.used)
        yield meter.meter, german.unit(meter.unit), *values
