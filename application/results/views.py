"""Turning the domain's invoices into the public results."""

from typing import Literal, cast

from pendulum import Date

from waermekonto.application import results
from waermekonto.domain.contracts.contract import Contract
from waermekonto.domain.contracts.customer import Addressee, Customer
from waermekonto.domain.kernel.units import PriceUnit
from waermekonto.domain.settlement.bill import Consumption, Line
from waermekonto.domain.settlement.invoice import Cause, Invoice
from waermekonto.domain.supply.meters import MeterValue


def invoice_view(invoice: Invoice, contract: Contract, customer: Customer, on: Date) -> results.Invoice:
    """Return an invoice as callers see it, with what has become of it by a day."""
    billed = contract.billed.get(str(invoice.number))
    cancellation = billed and billed.cancellation
    awaited = invoice.bill.awaited if invoice.provisional else ()
    addressee = customer.addressee(invoice.addressee)
    gross = invoice.gross
    paid = invoice.paid
    return results.Invoice(
        number=invoice.number,
        kind=invoice.kind,
        corrects=invoice.corrects,
        contract=contract.name,
        first_day=invoice.period.start,
        last_day=invoice.period.last,
        issued_on=invoice.issued_on,
        provisional=invoice.provisional,
        lines=tuple(map(line_view, invoice.lines)),
        vat=tuple(results.VatTotal(rate=total.rate, net=total.net, vat=total.vat) for total in invoice.vat),
        net=invoice.net,
        gross=gross,
        paid=paid,
        due=gross - paid,
        advances=tuple(
            results.Advance(paid_on=a.paid_on, gross=a.gross, vat_rate=a.vat_rate, vat=a.vat) for a in invoice.advances
        ),
        kwh=invoice.bill.kwh,
        meters=tuple(map(_consumption, invoice.bill.meters)),
        estimated=invoice.bill.closes_estimated,
        awaited=tuple(results.Awaited(series=late.series, period=late.period) for late in awaited),
        causes=tuple(map(_cause, invoice.causes)),
        addressee=_addressee(addressee) if addressee else None,
        corrected_by=tuple(str(c.number) for c in billed.corrections if c.issued_on <= on) if billed else (),
        confirmed_on=billed.confirmed_on if billed and billed.confirmed_on and billed.confirmed_on <= on else None,
        cancelled_by=cancellation.number if cancellation and cancellation.issued_on <= on else None,
        reason=invoice.reason,
        one_off=invoice.bill.one_off,
    )


def line_view(line: Line) -> results.Line:
    """Return a line as callers see it."""
    return results.Line(
        price=line.price,
        name=line.name,
        tier=line.tier,
        first_day=line.period.start,
        last_day=line.period.last,
        quantity=line.quantity,
        unit=cast(PriceUnit, line.unit),
        unit_price=line.unit_price,
        vat_rate=line.vat_rate,
        net=line.net,
        gross=line.gross,
        per=line.per,
    )


def _consumption(used: Consumption) -> results.Consumption:
    def end(value: MeterValue) -> results.MeterValue:
        return results.MeterValue(day=value.day, value=value.amount, origin=value.origin)

    return results.Consumption(
        meter=used.meter,
        unit=cast(Literal["kWh", "m³"], used.unit),
        opening=end(used.opening),
        closing=end(used.closing),
        used=used.used,
        medium=used.medium,
    )


def _cause(cause: Cause) -> results.Cause:
    return results.Cause(
        kind=cause.kind,
        subject=cause.subject,
        applies_to=cause.applies_to,
        value=cause.value,
        known_on=cause.known_on,
        source=cause.source,
        dropped=cause.dropped,
        prices=cause.prices,
    )


def _addressee(to: Addressee) -> results.Addressee:
    return results.Addressee(
        name=to.name, street=to.street, postcode=to.postcode, city=to.city, care_of=to.care_of, country=to.country
    )
