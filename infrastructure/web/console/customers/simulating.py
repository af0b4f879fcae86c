"""What would have been billed under other facts."""

from decimal import Decimal
from typing import Any

from waermekonto.application.disputes.use_cases import simulate
from waermekonto.application.queries.tariffs import tariff_directory
from waermekonto.application.results import Simulation
from waermekonto.application.wording import german
from waermekonto.domain.kernel.errors import UsageError
from waermekonto.domain.kernel.messages import Message
from waermekonto.domain.settlement.scenario import EVERY_PRICE
from waermekonto.infrastructure.web.console.action_pages import add_action
from waermekonto.infrastructure.web.console.actions import Action, Step, Subject
from waermekonto.infrastructure.web.console.customers.billing import lines_of
from waermekonto.infrastructure.web.console.customers.metering import common_unit
from waermekonto.infrastructure.web.console.customers.recording import about, overview_of, to_contract
from waermekonto.infrastructure.web.console.fields import Field, Questions, heading
from waermekonto.infrastructure.web.console.page_requests import Pages
from waermekonto.infrastructure.web.console.reports import Link, Report, contract_link, invoice_link, report, table
from waermekonto.infrastructure.web.console.typed_periods import typed_period

pages = Pages()


def _ask(subject: Subject) -> Questions:
    overview = overview_of(subject)
    directory = subject.call(tariff_directory)
    clauses = [clause for clause in directory.clauses if clause.tariff == overview.terms.tariff]
    prices = {rule.id: rule.name for clause in clauses for rule in clause.prices.values()}
    fields = [
        heading("Ein anderer Zählerstand"),
        Field("date", "Ablesetag", "day"),
        Field(
            "reading", "Zählerstand", "number", hint="In der Einheit des Zählers.", unit=common_unit(overview.meters)
        ),
        heading("Ein anderer Indexwert"),
        Field("series", "Indexreihe", "choice", choices={"": "keine", **{name: name for name in directory.series}}),
        Field("period", "Zeitraum", hint="Etwa 08/2025, Q3/2025 oder 2025."),
        Field("value", "Indexwert", "number"),
        Field("base_year", "Basisjahr", "whole", hint="Nur, wenn die Reihe mehrere hat."),
        heading("Ein Preis, der nicht steigt"),
        Field("price", "Preis", "choice", choices={EVERY_PRICE: "alle Preise", **prices}),
        Field("freeze", "Eingefroren am", "day", hint="Der Preis dieses Tages gilt von da an."),
        Field(
            "ceiling",
            "Obergrenze vom",
            "day",
            hint="Ebenso, aber ein niedrigerer Preis bleibt: für eine unwirksame Klausel.",
        ),
        heading("Umfang"),
        Field("first_day", "Von", "day", hint="Beide Tage leer: alle ausgestellten Rechnungen."),
        Field("last_day", "Bis", "day"),
        Field("whole_tariff", f"Für alle Verträge im Tarif {overview.terms.tariff}", "check"),
    ]
    return Questions(fields, about=about(overview))


def _is_supposed(step: Step, *names: str) -> bool:
    """Return whether some fields that belong together are filled in. Raises UsageError if only some are."""
    given = [step[name] is not None for name in names]
    if any(given) and not all(given):
        raise UsageError(Message("contract_forms.supposition-incomplete"))
    return all(given)


def _index_values(step: Step) -> dict[str, Decimal]:
    if not _is_supposed(step, "series", "period", "value"):
        return {}
    try:
        period = typed_period(step["period"])
    except ValueError:
        raise UsageError(Message("contract_forms.not-a-period", text=step["period"])) from None
    base = f"@{step['base_year']}" if step["base_year"] else ""
    return {f"{step['series']}:{period}{base}": step["value"]}


def _simulate(step: Step) -> Report:
    overview = overview_of(step)
    supposed: dict[str, Any] = {
        "readings": {step["date"]: step["reading"]} if _is_supposed(step, "date", "reading") else {},
        "index_values": _index_values(step),
        **{how: {step["price"]: step[how]} for how in ("freeze", "ceiling") if step[how]},
    }
    if not any(supposed.values()):
        raise UsageError(Message("contract_forms.nothing-supposed"))
    whose = {"tariff": overview.terms.tariff} if step["whole_tariff"] else {"contract": overview.name}
    result = step.call(simulate, first_day=step["first_day"], last_day=step["last_day"], **whose | supposed)
    next = [to_contract(overview.name, "Andere Annahme", "/simulieren"), to_contract(overview.name)]
    if supposed["readings"]:
        reading = {"date": step["date"], "reading": f"{step['reading']:f}".replace(".", ","), "replace": "ja"}
        next.insert(0, to_contract(overview.name, "Diesen Zählerstand übernehmen", "/ablesung", **reading))
    return _report(result, next, with_lines=not step["whole_tariff"])


def _report(result: Simulation, next: list[Link], *, with_lines: bool) -> Report:
    difference = result.difference_gross
    outcome = (
        f"{german.euros(abs(difference))} {'weniger' if difference < 0 else 'mehr'}" if difference else "gleich viel"
    )
    rows = (
        [
            contract_link(each.contract),
            invoice_link(each.bill) if each.bill else "nicht abgerechnet",
            german.days(each.simulated.first_day, each.simulated.last_day),
            each.actual_gross,
            each.simulated.gross,
            each.difference_gross,
        ]
        for each in result.periods
    )
    changed = [each.simulated for each in result.periods if with_lines and each.difference_gross]
    return report(
        f"Unter dieser Annahme wäre {outcome} zu zahlen. Es ist nichts gespeichert."
        if result.periods
        else "Es gibt keine Rechnung zum Vergleichen.",
        table(
            "Vergleich, brutto", ["Vertrag", "Rechnung", "Zeitraum", "Tatsächlich", "Angenommen", "Unterschied"], rows
        ),
        table("Nicht berechnet", ["Vertrag", "Grund"], ([contract_link(n.contract), n.reason] for n in result.refused)),
        *(lines_of(f"Angenommen: {german.days(each.first_day, each.last_day)}", each) for each in changed),
        figures=[(difference, "Unterschied brutto"), (result.difference_net, "Unterschied netto")],
        warnings=result.warnings,
        next=next,
    )


add_action(
    pages,
    Action(
        path="/vertrag/simulieren",
        area="Kunden",
        title="Was wäre, wenn?",
        help="Rechnet die Rechnungen unter anderen Annahmen nach und speichert nichts. Hat der Kunde recht, "
        "berichtigen Sie den Wert und korrigieren dann die Rechnung.",
        button="Berechnen",
        ask=_ask,
        do=_simulate,
        is_long=True,
        has_preview=False,
    ),
)
