"""How a bill words and writes things."""

import re
from collections.abc import Iterable, Iterator
from datetime import date
from decimal import Decimal
from fractions import Fraction

from waermekonto.application.results import Cause, Effect, HistoryEntry, Invoice, Line, PriceChange, Share, Step
from waermekonto.application.wording.sources import FORM, german_source
from waermekonto.domain.kernel import amounts
from waermekonto.domain.kernel.amounts import shown
from waermekonto.domain.kernel.days import as_day, day_after
from waermekonto.domain.kernel.facts import ALWAYS
from waermekonto.domain.kernel.units import UNITS
from waermekonto.domain.supply.payments import Payment
from waermekonto.domain.tariffs.sizes import BUILT_IN

KINDS = {"bill": "Rechnung", "correction": "Rechnungskorrektur", "cancellation": "Stornorechnung"}
SIZES = {name: (size.name, size.unit or "") for name, size in BUILT_IN.items()}
MEDIA = {"heat": "Wärme", "hot_water": "Warmwasser", "cold_water": "Kaltwasser"}
STATUTORY_SERIES = {
    "BEHG": "Preis eines CO₂-Zertifikats in €/t",
    "BGB-247": "Basiszinssatz in %",
    "CO2KOSTAUFG": "CO₂-Preis für die Rechnung in €/t",
    "CO2KOSTAUFG-ETS": "CO₂-Preis im EU-Emissionshandel in €/t",
    "THE-BILANZIERUNG-RLM": "Bilanzierungsumlage bei Leistungsmessung in €/MWh",
    "THE-BILANZIERUNG-SLP": "Bilanzierungsumlage bei Standardlastprofil in €/MWh",
    "THE-GASSPEICHER": "Gasspeicherumlage in €/MWh",
    "THE-KONVERTIERUNG": "Konvertierungsumlage in €/MWh",
}
ESTIMATED = (
    "Wir haben Ihren Verbrauch der letzten zwölf Monate nach der Jahreszeit fortgeschrieben. "
    "Die nächste Abrechnung gleicht eine Abweichung aus."
)
_PLURAL_ENDING = re.compile(r"(?:(?<=ung|eit|ion|son|tei)en|(?<=lage|elle)n)$")
"""Of the names of sizes whose singular is certain, such as Wohnungen, Einheiten, Personen and Anlagen."""
_MONTHS = [
    "Januar",
    "Februar",
    "März",
    "April",
    "Mai",
    "Juni",
    "Juli",
    "August",
    "September",
    "Oktober",
    "November",
    "Dezember",
]
ORIGINS = {
    "read": "abgelesen",
    "interpolated": "rechnerisch ermittelt",
    "estimated": "geschätzt",
    "agreed": "bei Übergabe angesetzt",
}


def number(value: Decimal) -> str:
    """Write a number as 1.234,5."""
    return f"{value:,f}".translate(str.maketrans(",.", ".,"))


def counted(count: int, one: str, many: str) -> str:
    """Write a count with the noun that agrees with it."""
    return f"{number(Decimal(count))} {one if count == 1 else many}"


def figure(value: Fraction) -> str:
    """Write an exact value; an ellipsis marks digits left out."""
    plain = shown(value)
    digits = number(Decimal(plain.rstrip("…")))
    return f"{digits}…" if plain.endswith("…") else digits


def unit(name: str) -> str:
    """Write a tariff's unit, such as EUR/kW/a, as €/kW/Jahr."""
    return (
        re.sub("/a$", "/Jahr", name)
        .replace("EUR", "€")
        .replace("month", "Monat")
        .replace("m2", "m²")
        .replace("m3", "m³")
    )


def measured(value: Decimal, unit: str = "kWh") -> str:
    """Write a quantity with its unit, and without zeros at the end of its decimals."""
    return f"{number(amounts.trimmed(value))} {unit}"


def euros(value: Decimal) -> str:
    """Write an amount with its currency."""
    return f"{number(value)} €"


def percent(value: Decimal) -> str:
    """Write a percentage."""
    return f"{number(value)} %"


def day(value: date) -> str:
    """Write a day as 31.12.2025."""
    return f"{value.day:02}.{value.month:02}.{value.year}"


def days(first: date, last: date) -> str:
    """Write a period from its first day to its last, or a single day."""
    return day(first) if first == last else f"{day(first)} – {day(last)}"


def month(first: date) -> str:
    """Write a month as Januar 2025."""
    return f"{_MONTHS[first.month - 1]} {first.year}"


def period(text: str) -> str:
    """Rewrite an index period or an ISO day."""
    text = re.sub(r"(\d{4})-(\d\d)-(\d\d)", r"\3.\2.\1", text)
    text = re.sub(r"(\d{4})-(Q\d|\d\d)", r"\2/\1", text)
    return f"ab {text[:-2]}" if text.endswith("..") else text.replace("..", " bis ")


def day_of_year(month_and_day: str) -> str:
    """Write 07-01 as 01.07."""
    return f"{month_and_day[3:]}.{month_and_day[:2]}."


def title(invoice: Invoice) -> str:
    """Return an invoice's heading, which for a bill depends on its length."""
    if invoice.kind != "bill":
        return KINDS[invoice.kind]
    if invoice.one_off:
        return "Rechnung"
    first = invoice.first_day
    last = invoice.last_day
    if (last - first).days > 300:
        return "Jahresverbrauchsabrechnung"
    is_quarter = as_day(first).add(months=3) == day_after(as_day(last))
    return "Quartalsabrechnung" if is_quarter else "Verbrauchsabrechnung"


def position(line: Line) -> str:
    """Return a line's label with its tier."""
    return line.name if line.tier is None else f"{line.name}, Stufe {line.tier}"


def quantity(line: Line) -> str:
    """Write a line's quantity with what it counts."""
    counted = line.per or UNITS[line.unit].counts or ""
    if abs(line.quantity) == 1:
        counted = _PLURAL_ENDING.sub("", counted)
    return measured(line.quantity, counted).strip()


def unit_price(line: Line) -> str:
    """Write a line's price with its unit."""
    return f"{number(line.unit_price)} {price_unit(line)}"


def price_unit(line: Line) -> str:
    """Write the unit of a line's price, and that the price holds the VAT if it does."""
    return unit(line.unit) if line.gross is None else f"{unit(line.unit)} brutto"


def amount(line: Line) -> str:
    """Write what a line's quantity comes to at its price."""
    return euros(line.net) if line.gross is None else f"{euros(line.gross)} brutto"


def balance(invoice: Invoice) -> str:
    """Return the word before an invoice's balance."""
    if invoice.kind == "cancellation":
        return "Entfallenes Guthaben" if invoice.due > 0 else "Entfallene Forderung"
    # Not "Gutschrift": in § 14 UStG that word means an invoice which the customer issues.
    return "Guthaben" if invoice.due < 0 else "Zu zahlen"


def cause(reason: Cause, before: str | None = None, lines: Iterable[Line] = (), changes: Iterable[str] = ()) -> str:
    """Write one cause of a correction, with the value before it or the changes that it makes, if they are given.

    A charge that is known by its price's id gets the name that it has in `lines`.
    """
    charge = next((line.name for line in lines if line.price == reason.subject), reason.subject)
    value = "" if reason.value is None else number(reason.value)
    if before is not None:
        value = f"bisher {before}, neu {value}"
    when = period(reason.applies_to)
    what = {
        "index": f"Indexwert {reason.subject} für {when}: {value}",
        "reading": f"Zählerstand {reason.subject} vom {when}: {value}",
        "clause": f"Preisregelung {reason.subject} ab {when}",
        "vat": f"Umsatzsteuer ab {when}: {value} %",
        "meter": f"Zähler {reason.subject}",
        "charge": f"{charge} vom {when}",
        "contract": f"Vertragsdaten ab {when}" if when else "Vertragsdaten",
        "rules": f"Geänderte Rechenregeln, Fassung {reason.subject}",
    }[reason.kind]
    if changed := "; ".join(changes):
        what = f"{what}: {changed}"
    since = "gilt nicht mehr" if reason.dropped else f"bekannt seit {day(reason.known_on)}"
    prices = ", ".join(price for price in reason.prices if price != "charge")
    return f"{what} ({since}; betrifft {prices})" if prices else f"{what} ({since})"


def applies(first: date | None, last: date | None) -> str:
    """Write the days that an entry applies to, which may have no end."""
    if first is None or last is None:
        return f"ab {day(first)}" if first else ""
    return days(first, last)


def step_value(node: Step) -> str:
    """Write the value of a step of an explanation, with its unit."""
    value = figure(Fraction(node.exact)) if node.exact else number(node.value)
    return f"{value} {node.unit or ''}".strip()


def step_remarks(node: Step) -> str:
    """Write how a step was rounded, and where its value came from."""
    places = node.places
    remarks = [
        places is not None and f"gerundet auf {places} {'Stelle' if places == 1 else 'Stellen'}",
        node.stand_in and "ERSATZWERT",
        node.provisional and "vorläufig",
        node.base_year and f"{node.base_year} = 100",
        node.known_on and f"bekannt seit {day(node.known_on)}",
        node.source and source(node.source),
    ]
    return "; ".join(str(remark) for remark in remarks if remark)


def step(node: Step) -> str:
    """Write a step as one line."""
    remarks = step_remarks(node)
    return f"{node.label} = {step_value(node)}" + (f"  [{remarks}]" if remarks else "")


def source(place: str) -> str:
    """Rewrite a place such as `index.csv line 3`."""
    name = re.sub(r" line \d+$", "", place)
    if name == FORM or german_source(name) != name:
        return german_source(name)
    return re.sub(r" line (\d+)$", r", Zeile \1", place)


def share(part: Share) -> str:
    """Return the name of one share in a price's change."""
    kind = {"fuel": " (Brennstoff)", "market": " (Markt)"}.get(str(part.kind), "")
    if part.rebased:
        kind += ", umbasiert"
    return {"index": f"{part.index}, {part.series}{kind}", "clause": "Preisregelung", "rounding": "Rundung"}[part.cause]


def fuel_share(change: PriceChange) -> str:
    """Return the sentence on the fuel costs' share in a price's change (§ 24 Abs. 4 AVBFernwärmeV)."""
    if change.fuel_percent is None:
        why = (
            "der Preis ist unverändert"
            if all(p.percent is None for p in change.shares)
            else "im Tarif nicht gekennzeichnet"
        )
        return f"Anteil des Brennstoffkostenfaktors an der Änderung: {why}"
    weight = change.fuel_weight_percent
    in_formula = "" if weight is None else f" (Gewicht in der Formel: {percent(weight)})"
    return f"Anteil des Brennstoffkostenfaktors an der Änderung: {percent(change.fuel_percent)}{in_formula}"


def effect(part: Effect) -> str:
    """Return the name of one part of the difference between two invoices."""
    causes = {"consumption": "Verbrauch", "extent": "Tage und Leistung", "vat": "Umsatzsteuer"}
    return causes.get(part.cause, f"Preis: {part.name}")


def payment(paid: Payment) -> str:
    """Return what a statement of account calls a payment."""
    if paid.origin == "offset":
        return "Abschlag aus Guthaben" if paid.kind == "advance" else "Guthaben verrechnet"
    if paid.origin == "returned":
        return "Rücklastschrift" if paid.amount < 0 else "Erstattung zurückgekommen"
    if paid.reverses:
        return "Umbuchung"
    if paid.amount < 0:
        return "Erstattung"
    return "Abschlag" if paid.kind == "advance" else "Zahlung auf Rechnung"


def awaited(invoice: Invoice) -> list[str]:
    """Write the index values that an invoice waits for, one text for each series."""
    by_series: dict[str, list[str]] = {}
    for late in invoice.awaited:
        by_series.setdefault(late.series, []).append(period(late.period))
    return [f"{series}: {', '.join(periods)}" for series, periods in by_series.items()]


def advances_by_rate(invoice: Invoice) -> Iterator[tuple[Decimal, Decimal, Decimal]]:
    """Yield each VAT rate with the gross sum of its advances and the VAT in it."""
    for rate in sorted({advance.vat_rate for advance in invoice.advances}):
        paid = [advance for advance in invoice.advances if advance.vat_rate == rate]
        yield rate, amounts.euros(each.gross for each in paid), amounts.euros(each.vat for each in paid)


def steps_below(node: Step) -> list[Step]:
    """Return the steps to show beneath a step."""
    # "91 von 366 Tagen" says all that its two operands would.
    spelled_out = re.fullmatch(r"\d+ von \d+ Tagen", node.label)
    return [*(() if spelled_out else node.operands), *node.notes]


def history_row(entry: HistoryEntry) -> list[str]:
    """Return the cells of an entry of the timeline: known since, applies to, recorded, and its text."""
    return [
        "" if entry.known_on == ALWAYS else day(entry.known_on),
        applies(entry.first_day, entry.last_day),
        f"{entry.recorded_at:%d.%m.%Y %H:%M} {entry.recorded_by}{', rückdatiert' if entry.back_dated else ''}",
        entry.text + (f". Grund: {entry.reason}" if entry.reason else ""),
    ]
