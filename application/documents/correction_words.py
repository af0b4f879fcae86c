"""What a correction says about the state before it: the old values, the old totals, and its VAT."""

from collections.abc import Iterator
from decimal import Decimal
from fractions import Fraction

from attrs import evolve, frozen
from pendulum import Date

from waermekonto.application import arguments, results
from waermekonto.application.documents import blocks
from waermekonto.application.ports.letters import Block
from waermekonto.application.wording import german
from waermekonto.domain.billing.recomputing import workings_of
from waermekonto.domain.contracts.contract import Contract
from waermekonto.domain.contracts.settling import facts_named_by
from waermekonto.domain.indices.windows import MeanTerm
from waermekonto.domain.kernel.amounts import euros, rounded
from waermekonto.domain.settlement.bill import Bill
from waermekonto.domain.settlement.invoice import Invoice, changed_lines
from waermekonto.domain.supply.facts import ContractFacts
from waermekonto.domain.supply.terms import begun_by, merged

_MOST_PRICES_LISTED = 6
_SIZES = {
    "capacity_kw": ("Anschlussleistung", "kW"),
    "flow_m3h": ("Zählergröße", "m³/h"),
    "flow_lh": ("Heizwasserdurchfluss", "l/h"),
    "area_m2": ("Fläche", "m²"),
}


@frozen
class Correction:
    """A correction beside the bill as it was last invoiced."""

    contract: Contract
    invoice: Invoice
    view: results.Invoice

    @property
    def _earlier(self) -> list[Invoice]:
        return self.contract.billed_with(self.invoice).before(self.invoice)

    @property
    def _old(self) -> Bill:
        return self._earlier[-1].bill

    @property
    def gross_before(self) -> Decimal:
        """What the bill and its earlier corrections come to."""
        return euros(each.gross for each in self._earlier)

    @property
    def gross_after(self) -> Decimal:
        """What they come to with this one."""
        return self.gross_before + self.invoice.gross

    def sentence(self) -> str:
        """Return the old and the new total in words."""
        return f"Kosten brutto bisher {german.euros(self.gross_before)}, neu {german.euros(self.gross_after)}."

    def causes(self) -> list[str]:
        """Return each cause with its old and new value, and with the names of the prices that it moves."""
        # A discount has the id of its price, and comes after it.
        names = {line.price: line.name for line in reversed((*self._old.lines, *self.invoice.bill.lines))}
        terms = self._terms(self._old), self._terms(self.invoice.bill)
        return [
            german.cause(
                evolve(cause, prices=tuple(names.get(price, price) for price in cause.prices if price != "charge")),
                None if cause.dropped else self._value_before(cause, *terms),
                self.view.lines,
                changes=() if cause.dropped else list(self._changes(cause)),
            )
            for cause in self.view.causes
        ]

    def _changes(self, cause: results.Cause) -> Iterator[str]:
        """Yield what is different about the contract or a meter, whose causes have no value of their own."""
        if cause.kind not in ("contract", "meter"):
            return
        old, new = (_particulars(facts_named_by(self.contract, bill), cause) for bill in (self._old, self.invoice.bill))
        for label, value in new.items():
            if old.get(label, value) != value:
                yield f"{label} bisher {old[label]}, neu {value}"

    def _terms(self, bill: Bill) -> dict[tuple[str, str], MeanTerm]:
        settlement = workings_of(self.contract, bill)
        means = [mean for price in settlement.prices for mean in price.means] if settlement else []
        return {(mean.series, term.period): term for mean in means for term in mean.terms}

    def _value_before(
        self, cause: results.Cause, old: dict[tuple[str, str], MeanTerm], new: dict[tuple[str, str], MeanTerm]
    ) -> str | None:
        if cause.kind == "reading":
            return self._reading_before(cause)
        if cause.kind == "index":
            for key, term in new.items():
                if (key[0], term.publication.period) == (cause.subject, cause.applies_to) and key in old:
                    return f"{'ersatzweise ' if old[key].stand_in else ''}{german.number(old[key].publication.value)}"
        return None

    def _reading_before(self, cause: results.Cause) -> str | None:
        facts = facts_named_by(self.contract, self._old)
        for reading in facts.readings:
            if (facts.meter(reading.meter).number, str(reading.day)) == (cause.subject, cause.applies_to):
                return german.number(reading.value)
        return None

    def table(self) -> Block:
        """Return the heat, the changed prices and the totals, as they were and as they are."""
        net = euros(each.net for each in self._earlier)
        money = [
            ("Kosten netto", net, self.invoice.net),
            ("Umsatzsteuer", self.gross_before - net, self.invoice.gross - self.invoice.net),
            ("Kosten brutto", self.gross_before, self.invoice.gross),
        ]
        totals = ([label, *map(german.euros, (old, old + change, change))] for label, old, change in money)
        return blocks.table(["", ">Bisher", ">Neu", ">Unterschied"], [*self._use(), *self._prices(), *totals])

    def _use(self) -> Iterator[list[str]]:
        if not self.view.one_off:
            old, new = self._old.kwh, self.invoice.bill.kwh
            yield ["Wärme", *(german.measured(kwh) for kwh in (old, new, new - old))]

    def _prices(self) -> list[list[str]]:
        before = {(line.name, line.tier, line.period, line.unit): line.unit_price for line in self._old.lines}
        rows: dict[tuple[str, Decimal, Decimal], list[str]] = {}
        for line in changed_lines(self._old.lines, self.invoice.bill.lines)[1]:
            old = before.get((line.name, line.tier, line.period, line.unit), line.unit_price)
            if old != line.unit_price and line.price != "charge":
                values = (old, line.unit_price, line.unit_price - old)
                name = line.name if line.tier is None else f"{line.name}, Stufe {line.tier}"
                row = [f"{german.number(value)} {german.unit(line.unit)}" for value in values]
                rows.setdefault((name, old, line.unit_price), [f"{name} ab {german.day(line.period.start)}", *row])
        return list(rows.values()) if len(rows) <= _MOST_PRICES_LISTED else []

    def vat_remarks(self) -> Iterator[str]:
        """Explain each difference in VAT that is not the rate times the difference in net."""
        for total in self.invoice.vat:
            expected = rounded(Fraction(total.net) * Fraction(total.rate) / 100, 2)
            if total.vat != expected:
                old = euros(each.vat for invoice in self._earlier for each in invoice.vat if each.rate == total.rate)
                rate = german.percent(total.rate)
                yield (
                    f"{rate} von {german.euros(total.net)} wären {german.euros(expected)}. Die Umsatzsteuer wird aber "
                    f"aus dem ganzen Rechnungsbetrag berechnet und dann gerundet: zu {rate} neu "
                    f"{german.euros(old + total.vat)}, bisher {german.euros(old)}. Der Unterschied ist daher "
                    f"{german.euros(total.vat)}."
                )


def _particulars(facts: ContractFacts, cause: results.Cause) -> dict[str, str]:
    """Return what a customer can check of the meter or of the contract that a cause is about, by its German label."""
    if cause.kind == "meter":
        meter = next((each for each in facts.meters if each.number == cause.subject), None)
        if meter is None:
            return {}
        return {
            "Anfangsstand": german.number(meter.start_reading),
            "Einbau": _day(meter.first_day),
            "Ausbau": _day(meter.last_day),
        }
    supply = facts.supply
    particulars = {}
    # A bill that has lost all its days names no terms.
    if begun := begun_by(facts.terms, arguments.day(cause.applies_to, "day") if cause.applies_to else supply.start):
        terms = merged(begun)
        sizes = terms.all_sizes
        particulars["Tarif"] = terms.tariff_id
        for name, (label, unit) in _SIZES.items():
            particulars[label] = f"{german.number(sizes[name])} {unit}" if name in sizes else "ohne Angabe"
    if cause.applies_to:
        return particulars
    return {"Lieferbeginn": _day(supply.start), "Lieferende": _day(supply.end), **particulars}


def _day(day: Date | None) -> str:
    return german.day(day) if day else "ohne Angabe"
