"""The tables of an invoice: its meter readings, and its lines with their totals."""

from collections.abc import Iterator

from waermekonto.application import results
from waermekonto.application.documents import blocks
from waermekonto.application.ports.letters import Block
from waermekonto.application.ports.parties import AddressedInvoice
from waermekonto.application.wording import german
from waermekonto.domain.kernel.units import TimeShare

_MOST_DAYS_OF_A_MONTH = 31
_HEADINGS = {
    "bill": "Fernwärme: Ihre Kosten",
    "correction": "Fernwärme: zurückgenommene und neue Positionen",
    "cancellation": "Fernwärme: zurückgenommene Positionen",
}
_ONE_OFF_HEADINGS = {
    "bill": "Unsere Leistung",
    "correction": "Zurückgenommene und neue Positionen",
    "cancellation": "Zurückgenommene Positionen",
}


def readings_table(invoice: results.Invoice) -> Iterator[Block]:
    """Yield each meter's opening and closing value. A cancellation has none."""

    def rows(meter: results.Consumption) -> Iterator[list[str]]:
        used = german.measured(meter.used, meter.unit)
        for label, value, last in ((meter.meter, meter.opening, ""), ("", meter.closing, used)):
            reading = german.measured(value.value, meter.unit)
            yield [label, german.day(value.day), german.ORIGINS[value.origin], reading, last]

    if invoice.kind == "cancellation" or not invoice.meters:
        return
    yield blocks.heading("Zählerstände")
    yield blocks.table(
        ["Zähler", "Stichtag", "Ermittlung", ">Zählerstand", ">Verbrauch"],
        (row for meter in invoice.meters for row in rows(meter)),
        wide=2,
    )
    notes = ["Ein Stand gilt für das Ende seines Tages."]
    if any(meter.closing.value - meter.opening.value != meter.used for meter in invoice.meters):
        notes.append("Das Zählwerk ist übergelaufen und hat wieder bei null begonnen.")
    notes.append(
        "Wo für einen Stichtag keine Ablesung vorliegt, teilen wir den Verbrauch zeitanteilig auf und "
        "berücksichtigen dabei die "
        "Jahreszeit nach den Erfahrungswerten des Tarifs (§ 24 Abs. 3 AVBFernwärmeV)."
    )
    yield blocks.paragraph(" ".join(notes), small=True)


def _share(share: TimeShare | None) -> str:
    """Return a share of time such as "45/365 Tage" or "1 + 14/30 Mon."."""
    if share is None:
        return ""
    fractions = [f"{days}/{of}" for days, of in share.parts if days != of or of > _MOST_DAYS_OF_A_MONTH]
    whole_months = len(share.parts) - len(fractions)
    terms = [str(whole_months), *fractions] if whole_months else fractions
    unit = "Tage" if share.parts[0][1] > _MOST_DAYS_OF_A_MONTH else "Mon."
    return f"{' + '.join(terms)} {unit}"


def amounts_table(data: AddressedInvoice) -> Iterator[Block]:
    """Yield the lines, the VAT, the advances and the balance."""
    invoice = data.invoice
    totals = [("Netto", german.euros(invoice.net))]
    totals += (
        (f"Umsatzsteuer {german.percent(t.rate)} auf {german.euros(t.net)}", german.euros(t.vat)) for t in invoice.vat
    )
    totals.append(("!Brutto", german.euros(invoice.gross)))
    for rate, gross, vat in german.advances_by_rate(invoice):
        totals.append(
            (
                f"Abschläge: netto {german.euros(gross - vat)}, Umsatzsteuer {german.percent(rate)} "
                f"{german.euros(vat)}",
                german.euros(-gross),
            )
        )
    if invoice.kind != "cancellation":
        totals.append((f"!{german.balance(invoice)}", german.euros(abs(invoice.due))))
    has_gross = any(line.gross is not None for line in invoice.lines)
    all_gross = has_gross and all(line.gross is not None for line in invoice.lines)
    price, amount = (">Preis brutto", ">Betrag brutto") if all_gross else (">Preis netto", ">Betrag")

    def cell(text: str) -> str:
        """Leave out what the column's heading says."""
        return text.removesuffix(" brutto") if all_gross else text

    yield blocks.heading((_ONE_OFF_HEADINGS if invoice.one_off else _HEADINGS)[invoice.kind])
    yield blocks.table(
        [
            "Position",
            "Zeitraum",
            ">Menge",
            ">Preis" if has_gross and not all_gross else price,
            ">Anteil",
            ">USt",
            amount,
        ],
        (
            [
                german.position(line),
                german.days(line.first_day, line.last_day),
                german.quantity(line),
                cell(german.unit_price(line)),
                _share(share),
                german.percent(line.vat_rate),
                cell(german.amount(line)),
            ]
            for line, share in zip(invoice.lines, data.shares, strict=True)
        ),
        totals=totals,
    )
    if has_gross:
        note = "Bruttopreise enthalten die Umsatzsteuer. Sie ist je Steuersatz aus der Summe herausgerechnet."
        yield blocks.paragraph(note, small=True)
    if any(total.rate == 0 for total in invoice.vat):
        yield blocks.paragraph("Positionen mit 0 % unterliegen nicht der Umsatzsteuer.", small=True)
    if invoice.advances and invoice.kind == "bill":
        yield from _advances_table(invoice)


def _advances_table(invoice: results.Invoice) -> Iterator[Block]:
    yield blocks.heading("Eingegangene Abschläge")
    yield blocks.table(
        ["Gezahlt am", ">Netto", ">Steuersatz", ">Umsatzsteuer", ">Brutto"],
        (
            [
                german.day(advance.paid_on),
                german.euros(advance.gross - advance.vat),
                german.percent(advance.vat_rate),
                german.euros(advance.vat),
                german.euros(advance.gross),
            ]
            for advance in invoice.advances
        ),
        totals=[("!Summe", german.euros(invoice.paid))],
    )
