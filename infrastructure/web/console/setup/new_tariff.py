"""Recording a tariff or its next version, from a form or as text, and withdrawing a version."""

from collections.abc import Iterator
from contextlib import suppress

from pendulum import Date

from waermekonto.application.contracts.withdraw_shared import withdraw_clause
from waermekonto.application.imports.use_cases import import_files
from waermekonto.application.ports.readers import Upload
from waermekonto.application.queries.setup import nearest_day, needed_series, setup
from waermekonto.application.tariffs.prices import prices
from waermekonto.application.wording import german
from waermekonto.domain.kernel.errors import Fault, InputError, NotFoundError, RefusedError
from waermekonto.domain.kernel.messages import Message
from waermekonto.domain.tariffs.clause import Clause
from waermekonto.infrastructure.web.console.action_pages import add_action
from waermekonto.infrastructure.web.console.actions import Action, Step, Subject
from waermekonto.infrastructure.web.console.fields import REASON, Field, Questions, heading
from waermekonto.infrastructure.web.console.forms import FieldError
from waermekonto.infrastructure.web.console.page_requests import Page, PageRequest, Pages
from waermekonto.infrastructure.web.console.rendering import sentence, url
from waermekonto.infrastructure.web.console.reports import Link, Report, Table, report, table
from waermekonto.infrastructure.web.console.setup import links
from waermekonto.infrastructure.web.console.setup.entries import SOURCE, as_toml
from waermekonto.infrastructure.web.console.setup.price_tables import base_prices, price_table
from waermekonto.infrastructure.web.console.setup.tariff_templates import EXAMPLES, PLAIN, template_text
from waermekonto.infrastructure.web.console.setup.tariff_text import tariff_text

pages = Pages()
pages.list_in("Tarife und Indizes", 20, "Neuer Tarif", "/tarif/neu", role="clerk")
_WITHDRAW = "/tarif/zuruecknehmen"
_FIXED_PRICES = {
    "GP": ("Grundpreis", "EUR/a", "Grundpreis in € je Jahr"),
    "LP": ("Leistungspreis", "EUR/kW/a", "Leistungspreis in € je kW und Jahr"),
    "MP": ("Messpreis", "EUR/a", "Messpreis in € je Jahr"),
    "AP": ("Arbeitspreis", "ct/kWh", "Arbeitspreis in ct/kWh"),
}
"""The name, the unit and the field's label of each."""
_REPLACING = (
    Field(
        "replace",
        "Ersetzen",
        "check",
        hint="Nur wenn die Fassung mit demselben ersten Tag falsch oder zurückgenommen ist.",
    ),
    Field("reason", "Grund", hint="Nur beim Ersetzen nötig."),
)


@pages("/tarif/neu", role="clerk")
def choice_page(request: PageRequest) -> Page:
    """Offer the ways to begin a tariff."""
    return request.show("setup_new_tariff", plain=PLAIN, examples={name: each[0] for name, each in EXAMPLES.items()})


def _ask_fixed(subject: Subject) -> Questions:
    return Questions(
        [
            Field("name", "Name", required=True, hint="So steht er auf der Rechnung."),
            Field("id", "Kennung", required=True, hint="Ein kurzes Wort, mit dem Verträge den Tarif nennen."),
            Field("valid_from", "Gilt ab", "day", required=True, hint="Spätestens der erste Tag, den Sie abrechnen."),
            heading("Nettopreise"),
            *(Field(key, label, "number", required=key == "AP") for key, (*_, label) in _FIXED_PRICES.items()),
            *_REPLACING,
        ]
    )


def _save_fixed(step: Step) -> Report:
    rules = {
        # A price is rounded to its decimals, which must not be fewer than the sheet prints.
        key: {"name": name, "unit": unit, "base": base, "decimals": max(2, -base.as_tuple().exponent)}
        for key, (name, unit, _) in _FIXED_PRICES.items()
        if (base := step[key]) is not None
    }
    return _record(step, as_toml({key: step[key] for key in ("id", "name", "valid_from")} | {"price": rules}))


def _ask_text(subject: Subject) -> Questions:
    hint = "Zahlen haben hier einen Punkt (45.00), Tage die Form 2025-01-01. Nach # steht ein Kommentar."
    if "id" in subject.query:
        text = tariff_text(_version(subject))
        is_listed = subject.name("id") in subject.call(setup).clauses
        about = links.tariff_link(subject.name("id")) if is_listed else None
    else:
        text = template_text(subject.context, subject.query.get("vorlage", ""))
        about = None
    return Questions([Field("text", "Tarif", "code", preset=text, hint=hint), *_REPLACING], about=about)


def _version(subject: Subject) -> Clause:
    name = subject.name("id")
    known = subject.call(setup)
    for clause in (*known.clauses.get(name, ()), *known.withdrawn_clauses):
        if (clause.tariff, str(clause.valid_from)) == (name, subject.query.get("ab")):
            return clause
    raise NotFoundError(Message("queries.no-clause", tariff=name, day=subject.context.today()))


def _save_text(step: Step) -> Report:
    try:
        return _record(step, step["text"])
    except InputError as error:
        raise FieldError(text="\n".join(map(_with_line, error.faults))) from None


def _with_line(fault: Fault) -> str:
    return f"Zeile {fault.line}: {sentence(fault.message)}" if fault.line else sentence(fault.message)


def _record(step: Step, text: str) -> Report:
    if step["replace"] and not step["reason"]:
        raise FieldError(reason="Bitte ausfüllen.")
    file = Upload(SOURCE, text.encode())
    result = step.call(import_files, "tariff", [file], replace=step["replace"], reason=step["reason"])
    (clause,) = step.context.readers.clauses([file], step.context.today()).rows
    if not result.recorded and clause in step.call(setup).withdrawn_clauses:
        raise FieldError(replace="Diese Fassung wurde zurückgenommen. Mit „Ersetzen“ nehmen Sie sie wieder auf.")
    own = {name for rule in clause.indices.values() for name in rule.series_as_written}
    lacking = [each.name for each in step.call(needed_series) if each.name in own and not each.latest]
    state = "wird gespeichert" if step.is_preview else "ist gespeichert"
    return report(
        f"Der Tarif {clause.name} ab dem {german.day(clause.valid_from)} "
        f"{state if result.recorded else 'ist schon gespeichert'}.",
        *(list(_prices(step, clause)) or [base_prices(clause)]),
        table("Zeitreihen, die noch Werte brauchen", ("Zeitreihe",), ([name] for name in lacking)),
        links.affected(result.affected_bills),
        warnings=result.warnings,
        is_empty=not result.recorded,
        next=[
            *links.to_corrections(result.affected_bills),
            links.SETUP,
            Link("Zum Tarif", url("/tarif", id=clause.tariff)),
        ],
        undo=Link("Fassung zurücknehmen", url(_WITHDRAW, id=clause.tariff, ab=clause.valid_from)),
    )


def _prices(step: Step, clause: Clause) -> Iterator[Table]:
    """Yield the prices of the first day and of today, as far as the index values give them."""
    days: set[Date] = {clause.valid_from, nearest_day(clause, step.context.today())}
    for day in sorted(days):
        with suppress(RefusedError):
            yield price_table(step.call(prices, clause.tariff, day=day))


def _ask_withdrawal(subject: Subject) -> Questions:
    return Questions([REASON], about=links.tariff_link(_version(subject).tariff))


def _withdraw(step: Step) -> Report:
    result = step.call(withdraw_clause, step.name("id"), step.name("ab"), reason=step["reason"])
    again = Link("Wieder aufnehmen", url("/tarif/text", id=step.name("id"), ab=step.name("ab"), replace="ja"))
    return links.withdrawn(step, result, Link("Zu den Tarifen", "/tarife"), undo=again)


add_action(
    pages,
    Action(
        path="/tarif/festpreise",
        area="Tarife und Indizes",
        title="Tarif mit festen Preisen",
        help="Lassen Sie leer, was Ihr Preisblatt nicht kennt. "
        "Neue Preise erfassen Sie mit derselben Kennung und dem Tag, ab dem sie gelten.",
        button="Speichern",
        ask=_ask_fixed,
        do=_save_fixed,
    ),
)
add_action(
    pages,
    Action(
        path="/tarif/text",
        area="Tarife und Indizes",
        title="Tarif bearbeiten",
        help="Mit einem späteren ersten Tag entsteht eine neue Fassung, und die alte gilt bis dahin. "
        "Mit einer anderen Kennung entsteht ein neuer Tarif. Vergleichen Sie die Vorschau mit Ihrem Preisblatt.",
        button="Speichern",
        ask=_ask_text,
        do=_save_text,
    ),
)
add_action(
    pages,
    Action(
        path=_WITHDRAW,
        area="Tarife und Indizes",
        title="Fassung zurücknehmen",
        help="Danach gilt die vorige Fassung weiter. Betroffene Rechnungen berichtigt ein Korrekturlauf.",
        button="Zurücknehmen",
        ask=_ask_withdrawal,
        do=_withdraw,
    ),
)
