"""An invoice's amounts as EN 16931 wants them: no negative price, and quantity × price / base = net."""

from datetime import date
from decimal import Decimal
from fractions import Fraction
from math import ceil

from attrs import evolve, frozen

from waermekonto.application.ports.parties import AddressedInvoice
from waermekonto.application.results import Invoice, Line, VatTotal
from waermekonto.application.wording import german
from waermekonto.domain.kernel.amounts import ZERO_EUROS, euros, product, rounded, trimmed
from waermekonto.domain.kernel.errors import RefusedError
from waermekonto.domain.kernel.messages import Message
from waermekonto.domain.kernel.units import UNITS, TimeShare

_UNIT_CODES = {"kWh": "KWH", "m³": "MTQ", "m": "MTR", "kW": "KWT", "l/h": "E32", None: "C62"}
_MONTH_PLACES = 10
_PRICE_PLACES = 10


@frozen(kw_only=True)
class Item:
    """A line as an e-invoice states it."""

    name: str
    calculation: str
    """In German, with the quantity and the price as the bill prints them."""
    days: tuple[date, date] | None
    quantity: Decimal
    unit_code: str
    price: Decimal
    base: int
    """The quantity that the price is for."""
    vat_rate: Decimal
    net: Decimal


def as_stated(invoice: Invoice) -> Invoice:
    """Turn the signs of a cancellation, since a credit note states what it takes back as positive amounts."""
    if invoice.kind != "cancellation":
        return invoice
    return evolve(
        invoice,
        lines=tuple(
            evolve(line, quantity=-line.quantity, net=-line.net, gross=line.gross and -line.gross)
            for line in invoice.lines
        ),
        vat=tuple(evolve(total, net=-total.net, vat=-total.vat) for total in invoice.vat),
        advances=tuple(evolve(paid, gross=-paid.gross, vat=-paid.vat) for paid in invoice.advances),
        net=-invoice.net,
        gross=-invoice.gross,
        paid=-invoice.paid,
        due=-invoice.due,
    )


def items_of(data: AddressedInvoice) -> list[Item]:
    """Return the lines of an e-invoice, of which there is at least one."""
    invoice = as_stated(data.invoice)
    items = [_item(invoice, line, share) for line, share in zip(invoice.lines, data.shares, strict=True)]
    # BR-16 wants a line, and the cancellation of a bill that was corrected to nothing has none.
    return items or [_nothing(invoice.vat[0].rate)]


def breakdown(invoice: Invoice, items: list[Item]) -> list[VatTotal]:
    """Return the invoice's own VAT per rate, without the rates that a correction lists but leaves untouched."""
    rates = {item.vat_rate for item in items}
    totals = [total for total in invoice.vat if total.rate in rates or total.net or total.vat]
    of_lines = {rate: euros(item.net for item in items if item.vat_rate == rate) for rate in rates}
    if of_lines != {total.rate: total.net for total in totals}:
        raise RefusedError(Message("einvoice.lines-do-not-add-up", number=invoice.number))
    return totals


def _item(invoice: Invoice, line: Line, share: TimeShare | None) -> Item:
    unit = UNITS[line.unit]
    calculation = f"{german.quantity(line)} × {german.unit_price(line)}"
    if unit.per in ("year", "month"):
        if share is None:
            raise RefusedError(Message("einvoice.no-time-share", line=line.name, number=invoice.number))
        quantity, code, base = _time(share, per_month=unit.per == "month")
        price = abs(line.quantity * line.unit_price * unit.euros.numerator / unit.euros.denominator)
        calculation += f" × {_share_text(share)}"
    else:
        quantity = abs(line.quantity)
        code = _UNIT_CODES[unit.counts]
        base = unit.euros.denominator
        price = abs(line.unit_price * unit.euros.numerator)
    if (line.quantity < 0) != (line.unit_price < 0):
        quantity = -quantity
    if line.gross is not None:
        # An e-invoice knows only net prices. The one that gives the line's net amount stands for the gross one.
        exact = (
            product(line.net, base) / Fraction(quantity)
            if quantity
            else product(price, 100) / Fraction(100 + line.vat_rate)
        )
        price = trimmed(rounded(abs(exact), _PRICE_PLACES))
    # A charge may lie outside the bill's period, which the period of an XRechnung line must not.
    inside = invoice.first_day <= line.first_day and line.last_day <= invoice.last_day
    return Item(
        name=german.position(line),
        calculation=f"{german.days(line.first_day, line.last_day)}: {calculation}",
        days=(line.first_day, line.last_day) if inside else None,
        quantity=quantity,
        unit_code=code,
        price=price,
        base=base,
        vat_rate=line.vat_rate,
        net=line.net,
    )


def _time(share: TimeShare, *, per_month: bool) -> tuple[Decimal, str, int]:
    """Return a share of time as a quantity, its unit and the quantity that the price is for."""
    (days, measure), *others = share.parts
    if not others and share.divisor == 1 and not (per_month and days == measure):
        return Decimal(days), "DAY", measure
    # Rounded up, so that an amount of exactly half a cent still rounds as on the bill.
    months = ceil(share.value * share.divisor * 10**_MONTH_PLACES)
    return trimmed(Decimal(months).scaleb(-_MONTH_PLACES)), "MON", share.divisor


def _share_text(share: TimeShare) -> str:
    if len(share.parts) == 1 and share.divisor == 1:
        return "{}/{}".format(*share.parts[0])
    whole = sum(Fraction(*part) == 1 for part in share.parts)
    terms = [str(whole)] if whole else []
    terms += [f"{days}/{measure}" for days, measure in share.parts if days != measure]
    months = terms[0] if terms == [str(whole)] else f"({' + '.join(terms)})"
    return months if share.divisor == 1 else f"{months}/{share.divisor}"


def _nothing(rate: Decimal) -> Item:
    return Item(
        name="Keine Positionen",
        calculation="Rechnung und Korrekturen heben einander auf.",
        days=None,
        quantity=Decimal(0),
        unit_code=_UNIT_CODES[None],
        price=ZERO_EUROS,
        base=1,
        vat_rate=rate,
        net=ZERO_EUROS,
    )
