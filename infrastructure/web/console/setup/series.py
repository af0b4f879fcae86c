"""Typing, fetching and withdrawing the values of a series."""

import re

from waermekonto.application.contracts.withdraw_shared import withdraw_index_value
from waermekonto.application.imports.use_cases import import_rows, pull_index
from waermekonto.application.queries.setup import needed_series, setup
from waermekonto.application.queries.tariffs import series_values, tariff_directory
from waermekonto.application.results import ImportResult
from waermekonto.application.wording import german
from waermekonto.infrastructure.web.console.action_pages import add_action
from waermekonto.infrastructure.web.console.actions import Action, Step, Subject
from waermekonto.infrastructure.web.console.fields import REASON, Field, Questions
from waermekonto.infrastructure.web.console.forms import FieldError
from waermekonto.infrastructure.web.console.page_requests import Pages
from waermekonto.infrastructure.web.console.rendering import url
from waermekonto.infrastructure.web.console.reports import Link, Report, Table, report, table
from waermekonto.infrastructure.web.console.setup import links
from waermekonto.infrastructure.web.console.setup.entries import SOURCE, number_in, typed
from waermekonto.infrastructure.web.console.typed_periods import typed_period

pages = Pages()
_PERIOD_AND_VALUE = re.compile(r"(?P<period>.+?)[ :;]+(?P<value>[-−+]?[0-9][0-9.,]*)")
_HOW = "Je Zeile ein Zeitraum und sein Wert, etwa „08/2025 104,3“. Auch Q3/2025, 2025 oder ab 01.01.2025."


def _ask(subject: Subject) -> Questions:
    name = subject.query.get("id", "")
    return Questions(
        [
            Field("series", "Zeitreihe", required=True, preset=name),
            Field("values", "Werte", "lines", required=True, hint=_HOW),
            Field(
                "base_year",
                "Basisjahr",
                "whole",
                preset=typed(_base_year(subject, name)),
                hint="Das Jahr, in dem der Index 100 ist. Preise und Gradtagszahlen haben keines.",
            ),
            Field("published_on", "Veröffentlicht am", "day", hint="Leer: heute."),
            Field("provisional", "Als vorläufig veröffentlicht", "check"),
        ]
    )


def _base_year(subject: Subject, name: str) -> int | None:
    """Return the latest base year of a series or, if it has no values, the one that a tariff expects."""
    if name in subject.call(tariff_directory).series:
        years = [value.counts.base_year for value in subject.call(series_values, name)]
    else:
        rules = (rule for clauses in subject.call(setup).clauses.values() for rule in clauses[-1].indices.values())
        years = [basis.base_year for rule in rules if (basis := rule.basis(subject.context.today())).series == name]
    return max(filter(None, years), default=None)


def _save(step: Step) -> Report:
    name = step["series"]
    if step["published_on"] and step["published_on"] > step.context.today():
        raise FieldError(published_on="Der Tag liegt in der Zukunft.")
    if not step["base_year"] and _base_year(step, name):
        raise FieldError(base_year="Bitte ausfüllen.")
    shared = {key: step[key] for key in ("series", "base_year", "published_on")}
    status = "provisional" if step["provisional"] else "final"
    rows = [shared | _row(line) | {"status": status} for line in step["values"]]
    is_weather = any(each.is_weather and each.name == name for each in step.call(needed_series))
    result = step.call(import_rows, "weather" if is_weather else "index", rows, source=SOURCE)
    state = "werden gespeichert" if step.is_preview else "sind gespeichert"
    return report(
        f"Die Werte {state if result.recorded else 'sind schon bekannt'}.",
        *_tables(result),
        warnings=result.warnings,
        is_empty=not result.recorded,
        next=[*links.to_corrections(result.affected_bills), Link("Zur Zeitreihe", url("/reihe", id=name)), links.SETUP],
    )


def _row(line: str) -> dict[str, object]:
    """Read a period as the pages write it, or as a table does, and its value."""
    fault = FieldError(values=f"„{line}“ ist nicht lesbar. {_HOW}")
    match = _PERIOD_AND_VALUE.fullmatch(line)
    if not match:
        raise fault
    try:
        period = typed_period(match["period"])
    except ValueError:
        raise fault from None
    return {"period": period, "value": number_in("values", match["value"])}


def _tables(result: ImportResult) -> tuple[Table, Table]:
    rows = (
        [value.series, german.period(value.period), typed(value.base_year), typed(value.value), typed(value.revises)]
        for value in result.values
    )
    headings = ("Zeitreihe", "Zeitraum", "Basisjahr", "Wert", "Bisher")
    return table("Werte", headings, rows), links.affected(result.affected_bills)


def _pull(step: Step) -> Report:
    pulled = step.call(pull_index)
    result = pulled.imported
    return report(
        "Die neuen Werte sind gespeichert." if result.recorded else "Es gibt keine neuen Werte.",
        *_tables(result),
        warnings=[*pulled.failures, *result.warnings],
        next=[*links.to_corrections(result.affected_bills), Link("Zu den Zeitreihen", "/tarife")],
    )


def _ask_withdrawal(subject: Subject) -> Questions:
    name = subject.name("id")
    standing = [value.counts for value in subject.call(series_values, name) if not value.withdrawn]
    choices = {
        f"{value.period} {value.base_year or ''}": f"{german.period(value.period)}: {german.number(value.value)}"
        + (f" (Basisjahr {value.base_year})" if value.base_year else "")
        for value in reversed(standing)
    }
    return Questions([Field("value", "Wert", "choice", choices=choices), REASON], about=links.series_link(name))


def _withdraw(step: Step) -> Report:
    name = step.name("id")
    period, _, year = step["value"].partition(" ")
    base_year = int(year) if year else None
    result = step.call(withdraw_index_value, name, period, base_year=base_year, reason=step["reason"])
    return links.withdrawn(step, result, Link("Zur Zeitreihe", url("/reihe", id=name)))


add_action(
    pages,
    Action(
        path="/reihe/erfassen",
        area="Tarife und Indizes",
        title="Werte erfassen",
        help="Sie können zwei Spalten aus einer Tabelle einfügen. "
        "Ein neuer Wert für einen bekannten Zeitraum gilt als Revision; der alte bleibt sichtbar.",
        button="Speichern",
        ask=_ask,
        do=_save,
    ),
    menu=(30, "Werte erfassen"),
)
add_action(
    pages,
    Action(
        path="/reihe/abrufen",
        area="Tarife und Indizes",
        title="Werte beim Statistischen Bundesamt abrufen",
        help="Abgerufen werden die Zeitreihen Ihrer Tarife. Dafür braucht der Server einen Zugang zu GENESIS. "
        "Neue Werte werden sofort gespeichert und lassen sich einzeln zurücknehmen.",
        button="Abrufen",
        ask=lambda _: Questions(),
        do=_pull,
        is_long=True,
        has_preview=False,
    ),
)
add_action(
    pages,
    Action(
        path="/reihe/zuruecknehmen",
        area="Tarife und Indizes",
        title="Wert zurücknehmen",
        help="Gab es für den Zeitraum einen früheren Wert, gilt dieser wieder.",
        button="Zurücknehmen",
        ask=_ask_withdrawal,
        do=_withdraw,
    ),
)
