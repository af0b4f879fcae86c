"""Why a contract is refused or held, in German.

A run words its reasons in English. The cause is found again from the facts, so that no message has to be parsed.
"""

from collections.abc import Iterator, Sequence
from typing import Literal

from attrs import evolve, frozen

from waermekonto.application.billing.orders import Order, outcome_of
from waermekonto.application.queries.metering import stands
from waermekonto.application.results import Notice
from waermekonto.application.shortcuts.reference_data import ReferenceData
from waermekonto.application.storage.store import Store
from waermekonto.application.wording import german
from waermekonto.domain.billing.corrections import YEARS_OF_CLAIM
from waermekonto.domain.billing.drafts import Drafts
from waermekonto.domain.billing.holds import overload, reasons_to_hold
from waermekonto.domain.contracts.contract import Contract
from waermekonto.domain.settlement.invoice import Invoice
from waermekonto.domain.settlement.settle import weights_of


@frozen
class Obstacle:
    contract: str
    reason: str
    """As the run words it."""
    kind: Literal["reading", "fall", "held", "other"] = "other"
    text: str | None = None
    """In German, if the cause is a common one."""


def decided(contract: Contract, reference_data: ReferenceData, order: Order) -> Drafts:
    return outcome_of(order, contract, reference_data)


def refusal(contract: Contract, reference_data: ReferenceData, order: Order, reason: str) -> Obstacle:
    if not contract.is_known_by(order.act.on):
        return Obstacle(contract.name, reason)
    read = list(stands(contract.metering_known_by(order.act.on)))
    # Leave to estimate changes nothing but what happens when a reading is missing.
    if not order.estimate and str(decided(contract, reference_data, evolve(order, estimate=True)).refusal) != reason:
        last = {stand.meter: stand.day for stand in read}
        unread = (f"{m.number} am {german.day(day)}" for m, day in last.items() if day != m.last_day)
        return Obstacle(contract.name, reason, "reading", f"Zählerstand fehlt. Zuletzt abgelesen: {', '.join(unread)}.")
    for stand in read:
        if stand.fell and not any(stand.day in billed.invoice.period for billed in contract.bills):
            text = f"Zähler {stand.meter.number} steht am {german.day(stand.day)} niedriger als zuvor."
            return Obstacle(contract.name, reason, "fall", text)
    return Obstacle(contract.name, reason)


def hold(contract: Contract, reference_data: ReferenceData, drafts: Drafts, held: Invoice) -> Obstacle:
    text = " ".join(_holds(contract, reference_data, drafts, held))
    return Obstacle(contract.name, " ".join(held.released), "held", text or None)


def _holds(contract: Contract, reference_data: ReferenceData, drafts: Drafts, held: Invoice) -> Iterator[str]:
    bill, on, settings = held.bill, held.issued_on, reference_data.settings
    facts, heat = contract.metering_known_by(on), f"{german.number(bill.kwh)} kWh"
    overloaded = set(map(str, overload(bill, facts, settings))) & set(held.released)
    if overloaded:
        yield f"{heat} sind mehr, als die Anschlussleistung in diesen Tagen liefern kann."
    if held.kind == "correction":
        if set(held.released) - overloaded and held.period.start < on.subtract(years=YEARS_OF_CLAIM):
            yield f"Die Korrektur reicht mehr als {YEARS_OF_CLAIM} Jahre zurück (§ 21 Abs. 2 AVBFernwärmeV)."
        return
    others = [*(billed.current for billed in contract.bills), *(invoice.bill for invoice in drafts.invoices)]
    last = held.period.last
    weights = weights_of(reference_data.on(on).clause_on(facts.terms_on(last).tariff_id, last))
    if reasons_to_hold(bill, facts, others, weights, evolve(settings, load_percent=0, estimates_in_a_row=0)):
        yield f"Der Verbrauch von {heat} weicht stark vom Vorjahr ab."
    if reasons_to_hold(bill, facts, others, weights, evolve(settings, load_percent=0, rise_percent=0, fall_percent=0)):
        yield "Der Zählerstand wird zu oft in Folge geschätzt."


def worded(store: Store, order: Order, notices: Sequence[Notice]) -> list[Obstacle]:
    """Put a run's notices into German, as far as deciding their contracts again still gives the same reasons."""
    contracts = store.load_all(Contract, (notice.contract for notice in notices))
    reference_data = ReferenceData.for_contracts(store, contracts.values())
    found: list[Obstacle] = []
    for contract in (contract for contract in contracts.values() if contract.version):
        drafts = decided(contract, reference_data, order)
        found += [hold(contract, reference_data, drafts, held.invoice) for held in drafts.held]
        found += [refusal(contract, reference_data, order, str(drafts.refusal))] if drafts.refusal else []
    known = {(obstacle.contract, obstacle.reason): obstacle for obstacle in found}
    return [known.get((n.contract, n.reason), Obstacle(n.contract, n.reason)) for n in notices]
