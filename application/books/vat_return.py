"""The figures of a month for the VAT return."""

from collections import defaultdict
from collections.abc import Iterator
from decimal import Decimal
from functools import partial

from attrs import evolve, field, frozen

from waermekonto.application import arguments, results
from waermekonto.application.books.surveys import ReportRequest, Surveyed, survey
from waermekonto.application.context import Context
from waermekonto.application.ports.bookkeeping import Sheet
from waermekonto.application.results.books import VatPartName
from waermekonto.application.use_case import use_case
from waermekonto.application.wording import german_books
from waermekonto.domain.books.closing import Books
from waermekonto.domain.contracts.contract import Contract
from waermekonto.domain.kernel.amounts import ZERO_EUROS, euros
from waermekonto.domain.kernel.days import Period
from waermekonto.domain.kernel.messages import Message

_PARTS: dict[str, VatPartName] = {
    "advance": "advances",
    "advance_return": "advances",
    "offset": "advances",
    "bill": "bills",
    "deduction": "deducted",
    "release": "deducted",
    "correction": "corrections",
    "cancellation": "corrections",
    "write_off": "write_offs",
    "recovery": "recoveries",
}
_FIELDS = {Decimal(19): "81", Decimal(7): "86", Decimal(0): None}
_OTHER_RATES = "35/36"


@frozen
class ShowVatReturn(ReportRequest):
    """The request for the VAT of a month, such as 2025-12."""

    month: str
    entries: bool = field(default=False, kw_only=True)


@use_case(ShowVatReturn)
def vat_return(context: Context, request: ShowVatReturn) -> results.VatReturn:
    """Return a month's turnover and VAT by rate, as known on a day, whichever batch has booked them."""
    month = arguments.month(arguments.name(request.month, "month"))
    sums: defaultdict[Decimal, dict[str, results.VatPart]] = defaultdict(dict)
    entries = []
    for entry in survey(context, request, partial(_taxed, month=month)):
        parts = sums[entry.rate]
        part = parts.get(entry.part) or results.VatPart(name=entry.part, net=ZERO_EUROS, vat=ZERO_EUROS)
        parts[entry.part] = results.VatPart(name=part.name, net=part.net + entry.net, vat=part.vat + entry.vat)
        if request.entries or request.out:
            entries.append(entry)
    rates = tuple(_rate(rate, parts) for rate, parts in sorted(sums.items()))
    lost = (parts["write_offs"].net for rate, parts in sums.items() if rate and "write_offs" in parts)
    result = results.VatReturn(
        month=request.month,
        rates=rates,
        vat=euros(rate.vat for rate in rates),
        written_off=ZERO_EUROS - euros(lost),
        closed=month.last < context.store.load(Books, Books.NAME).first_open_day,
        entries=tuple(entries),
        notes=(Message("books.no-vat-on-receipts"),),
    )
    if request.out:
        context.writers.write_workbook(request.out, _sheets(result))
    return result if request.entries else evolve(result, entries=())


def _taxed(surveyed: Surveyed, contract: Contract, *, month: Period) -> Iterator[results.VatEntry]:
    for entry in surveyed.entries(contract):
        if entry.rate is not None and entry.day in month:
            yield results.VatEntry(
                contract=contract.name,
                day=entry.day,
                part=_PARTS[entry.kind],
                kind=entry.kind,
                document=entry.document,
                rate=entry.rate,
                net=entry.net,
                vat=entry.vat,
            )


def _rate(rate: Decimal, parts: dict[str, results.VatPart]) -> results.VatReturnRate:
    return results.VatReturnRate(
        rate=rate,
        field=_FIELDS.get(rate, _OTHER_RATES),
        net=euros(part.net for part in parts.values()),
        vat=euros(part.vat for part in parts.values()),
        parts=tuple(parts[name] for name in dict.fromkeys(_PARTS.values()) if name in parts),
    )


def _sheets(result: results.VatReturn) -> list[Sheet]:
    names = german_books.VAT_PARTS
    figures: list[tuple[str | Decimal | None, ...]] = []
    for rate in result.rates:
        figures += ((result.month, rate.rate, None, names[part.name], part.net, part.vat) for part in rate.parts)
        figures.append((result.month, rate.rate, rate.field, "Summe", rate.net, rate.vat))
    figures.append((result.month, None, "50", "Uneinbringlich", result.written_off, None))
    figures.append(("Soll-Versteuerung. Die Ist-Versteuerung (§ 20 UStG) ist nicht abgedeckt.", *[None] * 5))
    entries = [
        (e.contract, e.day, e.rate, names[e.part], german_books.document(e.document), e.net, e.vat)
        for e in result.entries
    ]
    return [
        Sheet("Umsatzsteuer", ("Monat", "Steuersatz", "Kennzahl", "Art", "Netto €", "USt €"), figures),
        Sheet("Einzelposten", ("Vertrag", "Tag", "Steuersatz", "Art", "Beleg", "Netto €", "USt €"), entries),
    ]
