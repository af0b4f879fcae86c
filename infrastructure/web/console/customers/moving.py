"""Moving out, and moving in."""

from attrs import evolve

from waermekonto.application.contracts.moves import move_out
from waermekonto.application.queries.contracts import ContractOverview, contract_overview
from waermekonto.application.wording import german
from waermekonto.domain.kernel.errors import UsageError
from waermekonto.domain.kernel.messages import Message
from waermekonto.infrastructure.web.console.action_pages import add_action
from waermekonto.infrastructure.web.console.actions import Action, Step, Subject
from waermekonto.infrastructure.web.console.customers.billing import ESTIMATE, RELEASE, issued
from waermekonto.infrastructure.web.console.customers.form_words import faults_in_form_words
from waermekonto.infrastructure.web.console.customers.metering import last_readings
from waermekonto.infrastructure.web.console.customers.opening import CUSTOMER, open_contract
from waermekonto.infrastructure.web.console.customers.particulars import COUNTRY, POSTAL
from waermekonto.infrastructure.web.console.customers.recording import (
    REPLACE,
    about,
    filled,
    overview_of,
    tense,
    to_contract,
)
from waermekonto.infrastructure.web.console.fields import Field, Questions, heading
from waermekonto.infrastructure.web.console.page_requests import Pages
from waermekonto.infrastructure.web.console.reports import Report

pages = Pages()
_FORWARDING = (Field("care_of", "Zusatz", hint="Die Zeile unter dem Namen, etwa c/o."), *POSTAL, COUNTRY)


def _ask_move_out(subject: Subject) -> Questions:
    overview = overview_of(subject)
    fields = [
        Field("date", "Letzter Tag", "day", required=True, preset=str(overview.supply.end or "")),
        *(
            Field(f"reading{meter.slot}", f"Endstand {meter.number} ({german.unit(meter.unit)})", "number")
            for meter in overview.installed
        ),
        ESTIMATE,
        RELEASE,
        REPLACE,
        heading("Neue Anschrift, falls bekannt"),
        *_FORWARDING,
    ]
    return Questions(fields, about=about(overview), tables=[last_readings(overview)])


def _move_out(step: Step) -> Report:
    overview = overview_of(step)
    name = overview.name
    typed = {meter.number: step[f"reading{meter.slot}"] for meter in overview.installed}
    readings = {number: value for number, value in typed.items() if value is not None}
    _require_readings(step, overview, typed.keys() - readings.keys())
    with faults_in_form_words():
        result = step.call(
            move_out,
            name,
            step["date"],
            reading=readings,
            address={each.name: step[each.name] for each in _FORWARDING if step[each.name]},
            estimate=step["estimate"],
            release=step["release"],
            replace=step["replace"],
        )
    next = [] if overview.successors else [to_contract(name, "Einzug erfassen", "/einzug")]
    if result.held or result.refused:
        next.append(to_contract(name, "Schlussrechnung ausstellen", "/abrechnen"))
    if any(bill.last_day >= step["date"] and not bill.cancelled_by for bill in overview.invoices):
        next.append(to_contract(name, "Rechnungen korrigieren", "/korrigieren"))
    for successor in overview.successors:
        if step.call(contract_overview, successor).invoices:
            next.append(to_contract(successor, f"Rechnungen von {successor} korrigieren", "/korrigieren"))
    undo = to_contract(name, "Auszug zurückziehen", "/auszug/zurueck")
    return issued(step, result, also=tense(step, "Der Auszug"), next=next, undo=undo)


def _require_readings(step: Step, overview: ContractOverview, left_empty: set[str]) -> None:
    """Refuse a forgotten last reading. A move-out that is announced ahead has none yet."""
    unread = left_empty - {each.meter.number for each in overview.readings if each.day == step["date"]}
    if unread and not step["estimate"] and step["date"] <= step.context.today():
        raise UsageError(Message("contract_forms.last-reading-needed", meter=min(unread)))


add_action(
    pages,
    Action(
        path="/vertrag/auszug",
        area="Kunden",
        title="Auszug erfassen",
        help="Der Vertrag endet, und die Schlussrechnung wird sofort ausgestellt. Danach erfassen Sie den Einzug. "
        "Einen falschen Tag oder Endstand berichtigen Sie hier mit „Ersetzen“; der Nachfolger zieht mit.",
        button="Auszug speichern und abrechnen",
        ask=_ask_move_out,
        do=_move_out,
    ),
)

_MOVE_IN = (
    Field("contract", "Neue Vertragsnummer", required=True),
    Field("start", "Erster Tag", "day", hint="Leer: der Tag nach dem Auszug."),
    Field("start_reading", "Anfangsstand", "number", hint="Leer: der Endstand."),
    *CUSTOMER,
)


def _ask_move_in(subject: Subject) -> Questions:
    """Offer the place of supply as the address, since most customers live there."""
    overview = overview_of(subject)
    building = {each.name: getattr(overview.addressee, f"supply_{each.name}", None) for each in POSTAL}
    return Questions([evolve(each, preset=building.get(each.name) or "") for each in _MOVE_IN], about=about(overview))


add_action(
    pages,
    Action(
        path="/vertrag/einzug",
        area="Kunden",
        title="Einzug erfassen",
        help="Der neue Vertrag übernimmt Zähler, Endstände, Tarif, Leistung und Verbrauchsstelle, "
        "aber keine Sonderkonditionen.",
        button="Einzug speichern",
        ask=_ask_move_in,
        do=lambda step: open_contract(step, {"follows": step.name("nr"), **filled(step, _MOVE_IN)}, "Der Einzug"),
    ),
)
