"""An invoice as German text."""

from waermekonto.application.results import Invoice
from waermekonto.application.wording import german
from waermekonto.domain.contracts.bank_accounts import HOME_COUNTRY
from waermekonto.infrastructure.cli.terminal import print_line, print_table


def print_invoice(invoice: Invoice) -> None:
    _print_head(invoice)
    print_line()
    print_table(
        ["Position", "Zeitraum", ">Menge", ">Preis", ">USt", ">Betrag"],
        (
            [
                german.position(line),
                german.days(line.first_day, line.last_day),
                german.quantity(line),
                german.unit_price(line),
                german.percent(line.vat_rate),
                german.amount(line),
            ]
            for line in invoice.lines
        ),
        footer=([label, detail, "", "", "", amount] for label, detail, amount in _totals(invoice)),
    )
    if notes := _notes(invoice):
        print_line("\n" + "\n".join(notes))


def _print_head(invoice: Invoice) -> None:
    marks = " (vorläufig)" if invoice.provisional else ""
    print_line(
        f"{german.title(invoice)} {invoice.number or '(Entwurf)'} vom {german.day(invoice.issued_on)}{marks}", bold=True
    )
    if invoice.corrects:
        print_line(f"zur Rechnung {invoice.corrects}")
    if to := invoice.addressee:
        town = " ".join(filter(None, [to.postcode, to.city]))
        abroad = None if to.country == HOME_COUNTRY else to.country
        if address := ", ".join(filter(None, [to.name, to.care_of, to.street, town, abroad])):
            print_line(address)
    print_line(f"Vertrag {invoice.contract}, Zeitraum {german.days(invoice.first_day, invoice.last_day)}")
    for meter in invoice.meters:
        print_line(f"Verbrauch {german.measured(meter.used, meter.unit)}, Zähler {meter.meter}")
        for end in (meter.opening, meter.closing):
            value = german.measured(end.value, meter.unit)
            print_line(f"  Stand am {german.day(end.day)}: {value} ({german.ORIGINS[end.origin]})")


def _totals(invoice: Invoice) -> list[tuple[str, str, str]]:
    rows = [("Netto", "", german.euros(invoice.net))]
    for total in invoice.vat:
        rows.append((f"USt {german.percent(total.rate)}", f"auf {german.euros(total.net)}", german.euros(total.vat)))
    rows.append(("Brutto", "", german.euros(invoice.gross)))
    for rate, gross, vat in german.advances_by_rate(invoice):
        rows.append((f"Abschläge zu {german.percent(rate)}", f"darin {german.euros(vat)} USt", german.euros(-gross)))
    return [*rows, (german.balance(invoice), "", german.euros(abs(invoice.due)))]


def _notes(invoice: Invoice) -> list[str]:
    notes = []
    if invoice.estimated and invoice.kind != "cancellation":
        notes.append(f"Der Zählerstand ist geschätzt. {german.ESTIMATED}")
    if invoice.reason:
        notes.append(f"Grund: {invoice.reason}")
    if invoice.causes:
        notes += [
            "Anlass der Korrektur:",
            *(f"  {german.cause(cause, lines=invoice.lines)}" for cause in invoice.causes),
        ]
    if invoice.awaited:
        notes.append("Vorläufig, weil diese Indexwerte noch nicht endgültig vorliegen:")
        notes += (f"  {line}" for line in german.awaited(invoice))
    if invoice.corrected_by:
        notes.append(f"Korrigiert durch {', '.join(invoice.corrected_by)}.")
    if invoice.cancelled_by:
        notes.append(f"Storniert durch {invoice.cancelled_by}.")
    if invoice.confirmed_on:
        notes.append(f"Am {german.day(invoice.confirmed_on)} mit den endgültigen Werten bestätigt.")
    return notes
