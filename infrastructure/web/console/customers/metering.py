"""Recording a reading, and exchanging a meter."""

from collections.abc import Iterable, Iterator
from datetime import date

from attrs import evolve

from waermekonto.application.queries.contracts import ContractOverview
from waermekonto.application.queries.metering import ReadingWithUse
from waermekonto.application.wording import german
from waermekonto.domain.kernel.messages import Message, all_worded
from waermekonto.domain.supply.meters import Meter
from waermekonto.infrastructure.web.console.action_pages import add_action
from waermekonto.infrastructure.web.console.actions import Action, Step, Subject
from waermekonto.infrastructure.web.console.customers.particulars import HEAT_UNITS
from waermekonto.infrastructure.web.console.customers.recording import (
    REPLACING,
    about,
    filled,
    overview_of,
    record,
    recorded,
    tense,
    to_contract,
)
from waermekonto.infrastructure.web.console.fields import Field, Questions
from waermekonto.infrastructure.web.console.page_requests import Pages
from waermekonto.infrastructure.web.console.reports import Report, Table, table

pages = Pages()
_READINGS_SHOWN = 3


def meter_choices(meters: Iterable[Meter]) -> dict[str, str]:
    """Return the label of each meter, by its number."""
    return {meter.number: f"{meter.number} ({german.unit(meter.unit)})" for meter in meters}


def common_unit(meters: Iterable[Meter]) -> str:
    """Return the unit that may be typed behind a reading of any of these meters, or none if theirs differ."""
    units = {meter.unit for meter in meters}
    return units.pop() if len(units) == 1 else ""


def shown_value(reading: ReadingWithUse) -> str:
    """Return a reading's value with its unit."""
    return f"{german.number(reading.value)} {german.unit(reading.unit)}"


def last_readings(overview: ContractOverview) -> Table:
    """Return the table that helps to spot a typing error."""
    latest = sorted(overview.readings, key=lambda reading: reading.day)[::-1][:_READINGS_SHOWN]
    rows = ((each.day, each.meter.number, shown_value(each)) for each in latest)
    return table("Letzte Zählerstände", ["Tag", "Zähler", "Stand"], rows)


def beyond_capacity(overview: ContractOverview, day: date) -> Iterator[Message]:
    """Yield a warning for a day's reading that the connection could not deliver at full load, as with kWh for MWh."""
    capacity = overview.terms.capacity_kw
    for each in overview.readings:
        is_heat = each.meter.medium == "heat"
        if capacity and is_heat and each.day == day and each.since and each.used:
            most = capacity * 24 * (each.day - each.since).days
            if each.used > most:
                unit = german.unit(each.meter.unit)
                yield Message(
                    "contract_forms.beyond-capacity", about=overview.name, kwh=each.used, kw=capacity, unit=unit
                )


def _ask_reading(subject: Subject) -> Questions:
    overview = overview_of(subject)
    unit = common_unit(overview.meters)
    fields = [
        Field("meter", "Zähler", "choice", choices=meter_choices([*overview.installed, *overview.meters])),
        Field("date", "Ablesetag", "day", required=True, hint="Der Stand gilt für das Ende des Tages."),
        Field("reading", "Zählerstand", "number", required=True, hint="In der Einheit des Zählers.", unit=unit),
    ]
    return Questions([*fields, *REPLACING], about=about(overview), tables=[last_readings(overview)])


def _record_reading(step: Step) -> Report:
    name = step.name("nr")
    row = {"contract": name, **{column: step[column] for column in ("meter", "date", "reading")}}
    result = record(step, "readings", [row])
    result = evolve(result, warnings=(*result.warnings, *all_worded(beyond_capacity(overview_of(step), step["date"]))))
    if step["replace"]:
        undo = to_contract(name, "Erneut ersetzen", "/ablesung", meter=step["meter"], date=step["date"], replace="ja")
    else:
        undo = to_contract(name, "Stand zurückziehen", "/ablesung/zurueck", which=f"{step['date']} {step['meter']}")
    return recorded(tense(step, "Der Zählerstand"), name, result, undo=undo)


add_action(
    pages,
    Action(
        path="/vertrag/ablesung",
        area="Kunden",
        title="Zählerstand erfassen",
        help="Einen falschen Stand berichtigen Sie hier mit „Ersetzen“. Für viele Stände gibt es „Ablesungen“.",
        button="Zählerstand speichern",
        ask=_ask_reading,
        do=_record_reading,
    ),
)


def _exchange_fields(overview: ContractOverview) -> list[Field]:
    old_meters = {**meter_choices(overview.installed), "": "keiner: ein weiterer Zähler kommt hinzu"}
    units = {"": "wie beim alten Zähler", **HEAT_UNITS, "m3": "m³ (Warmwasser)"}
    return [
        Field("date", "Tag des Wechsels", "day", required=True),
        Field("old_meter", "Alter Zähler", "choice", choices=old_meters, preset=next(iter(old_meters))),
        Field("old_reading", "Ausbaustand", "number", unit=common_unit(overview.installed)),
        Field("new_meter", "Neuer Zähler", hint="Leer: der alte wird nur ausgebaut."),
        Field("new_reading", "Einbaustand", "number"),
        Field("unit", "Einheit", "choice", choices=units),
        Field("digits", "Stellen", "whole", hint="Vor dem Komma; freiwillig."),
    ]


def _ask_exchange(subject: Subject) -> Questions:
    overview = overview_of(subject)
    return Questions([*_exchange_fields(overview), *REPLACING], about=about(overview), tables=[last_readings(overview)])


def _exchange(step: Step) -> Report:
    overview = overview_of(step)
    row = {"contract": overview.name, **filled(step, _exchange_fields(overview))}
    old = next((meter for meter in overview.installed if meter.number == step["old_meter"]), None)
    if old and step["new_meter"]:
        row.setdefault("unit", old.unit)
    result = record(step, "meters", [row])
    if step["new_meter"]:
        undo = to_contract(overview.name, "Wechsel zurückziehen", "/zaehlerwechsel/zurueck", which=step["new_meter"])
    else:
        undo = to_contract(overview.name, "Ausbau zurückziehen", "/ausbau/zurueck", which=step["old_meter"])
    return recorded(tense(step, "Der Zählerwechsel"), overview.name, result, undo=undo)


add_action(
    pages,
    Action(
        path="/vertrag/zaehlerwechsel",
        area="Kunden",
        title="Zählerwechsel erfassen",
        help="Der Zähler wechselt am Ende des Tages. Spätere Stände des alten Zählers gehen auf den neuen über.",
        button="Zählerwechsel speichern",
        ask=_ask_exchange,
        do=_exchange,
    ),
)
