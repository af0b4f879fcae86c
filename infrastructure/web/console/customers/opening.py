"""A new customer, and putting right what a contract was opened with."""

from attrs import evolve

from waermekonto.application.queries.contracts import contract_exists
from waermekonto.application.wording import german
from waermekonto.domain.kernel.errors import RefusedError, UsageError
from waermekonto.domain.kernel.messages import Message
from waermekonto.infrastructure.web.console.action_pages import add_action
from waermekonto.infrastructure.web.console.actions import Action, Step, Subject
from waermekonto.infrastructure.web.console.customers import particulars
from waermekonto.infrastructure.web.console.customers.recording import (
    about,
    filled,
    overview_of,
    record,
    recorded,
    tense,
    to_contract,
)
from waermekonto.infrastructure.web.console.fields import REASON, Field, Questions, heading
from waermekonto.infrastructure.web.console.page_requests import Pages
from waermekonto.infrastructure.web.console.reports import Link, Report

pages = Pages()
CUSTOMER = (
    heading("Rechnungsempfänger"),
    *(evolve(each, required=each.name == "name") for each in particulars.ADDRESS),
    heading("Bankverbindung, falls bekannt"),
    *particulars.ACCOUNT,
    heading("Verbrauchsstelle und Nummern"),
    *particulars.BUILDING,
)


def open_contract(step: Step, row: dict[str, object], what: str) -> Report:
    """Record a contract under a number that is free. An import would take a known one for a change."""
    name = step["contract"]
    if step.call(contract_exists, name):
        raise RefusedError(Message("contract_forms.number-taken", contract=name))
    result = record(step, "contracts", [row])
    undo = to_contract(name, "Vertrag zurückziehen", "/zurueckziehen")
    done = recorded(tense(step, what), name, result, undo=undo)
    return evolve(done, next=(*done.next, Link("Weiterer Kunde", "/kunden/neu")))


def _ask_new(subject: Subject) -> Questions:
    tariff, *cycle = particulars.tariff_fields(subject)
    tariffs = {name: label for name, label in tariff.choices.items() if name}
    choices = tariffs if len(tariffs) == 1 else {"": "bitte wählen", **tariffs}
    return Questions(
        [
            Field("contract", "Vertragsnummer", required=True),
            Field("start", "Erster Tag", "day", required=True),
            evolve(tariff, choices=choices, hint="" if tariffs else "Legen Sie zuerst einen Tarif an."),
            *particulars.size_fields(subject),
            heading("Zähler"),
            Field("meter", "Zählernummer", required=True),
            Field("start_reading", "Anfangsstand", "number", required=True),
            Field("meter_unit", "Einheit", "choice", choices=particulars.HEAT_UNITS),
            Field("meter_digits", "Stellen", "whole", hint="Vor dem Komma. Nur mit dieser Angabe darf er überlaufen."),
            *CUSTOMER,
            heading("Abrechnung"),
            *cycle,
        ]
    )


def _open_new(step: Step) -> Report:
    if step["tariff"] is None:
        raise UsageError(Message("contract_forms.tariff-needed"))
    return open_contract(step, filled(step, _ask_new(step).fields), f"Der Vertrag {step['contract']}")


add_action(
    pages,
    Action(
        path="/kunden/neu",
        area="Kunden",
        title="Neuer Kunde",
        help="Legt einen Vertrag mit eigenem Zähler an. Folgt der Kunde auf einen anderen, erfassen Sie in dessen "
        "Vertrag den Auszug und dann den Einzug. Von den Größen genügen die, nach denen der Tarif rechnet.",
        button="Vertrag anlegen",
        ask=_ask_new,
        do=_open_new,
    ),
    menu=(20, "Neuer Kunde"),
)


def _opening_fields(subject: Subject) -> list[Field]:
    overview = overview_of(subject)
    meter = overview.meters[0]
    return [
        Field("start", "Erster Tag", "day", hint=f"Bisher: {german.day(overview.supply.start)}"),
        Field("meter", "Erster Zähler", hint=f"Bisher: {meter.number}"),
        Field("start_reading", "Anfangsstand", "number", hint=f"Bisher: {german.number(meter.start_reading)}"),
        Field("meter_unit", "Einheit", "choice", choices={"": f"wie bisher: {meter.unit}", **particulars.HEAT_UNITS}),
        Field("meter_digits", "Stellen", "whole", hint=f"Bisher: {meter.digits or 'keine Angabe'}"),
    ]


def _put_right(step: Step) -> Report:
    overview = overview_of(step)
    row = {"contract": overview.name, "start": overview.supply.start, **filled(step, _opening_fields(step))}
    result = record(step, "contracts", [row], replace=True)
    undo = to_contract(overview.name, "Erneut berichtigen", "/berichtigen")
    return recorded(tense(step, "Der Vertrag", "berichtigt"), overview.name, result, undo=undo)


add_action(
    pages,
    Action(
        path="/vertrag/berichtigen",
        area="Kunden",
        title="Beginn und ersten Zähler berichtigen",
        help="Für einen Tippfehler beim Anlegen. Ein leeres Feld bleibt, wie es ist.",
        button="Berichtigen",
        ask=lambda subject: Questions([*_opening_fields(subject), REASON], about=about(overview_of(subject))),
        do=_put_right,
    ),
)


def _reinstate(step: Step) -> Report:
    overview = overview_of(step)
    row = {"contract": overview.name, "start": overview.supply.start}
    result = record(step, "contracts", [row], replace=True)
    undo = to_contract(overview.name, "Vertrag zurückziehen", "/zurueckziehen")
    return recorded(tense(step, "Der Vertrag", "wieder in Kraft gesetzt"), overview.name, result, undo=undo)


add_action(
    pages,
    Action(
        path="/vertrag/wiederherstellen",
        area="Kunden",
        title="Vertrag wieder in Kraft setzen",
        help="Holt einen zurückgezogenen Vertrag zurück. Seine Abschläge planen Sie danach neu.",
        button="In Kraft setzen",
        ask=lambda subject: Questions([REASON], about=about(overview_of(subject))),
        do=_reinstate,
    ),
)
