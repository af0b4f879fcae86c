"""One-off charges with their own invoices, a contract's own prices, and a payment by hand."""

from waermekonto.application.billing.one_off import invoice_charges
from waermekonto.application.queries.tariffs import tariff_directory
from waermekonto.domain.tariffs.price_rule import PriceRule
from waermekonto.infrastructure.web.console.action_pages import add_action
from waermekonto.infrastructure.web.console.actions import Action, Step, Subject
from waermekonto.infrastructure.web.console.customers.billing import RELEASE, issued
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
from waermekonto.infrastructure.web.console.reports import Report

pages = Pages()


def _prices(subject: Subject) -> list[PriceRule]:
    tariff = overview_of(subject).terms.tariff
    clauses = subject.call(tariff_directory).clauses
    return [rule for clause in clauses if clause.tariff == tariff for rule in clause.prices.values()]


def _charge_fields(subject: Subject) -> list[Field]:
    offered = {rule.id: rule.name for rule in _prices(subject) if rule.is_one_off}
    price = Field("price", "Preis aus dem Tarif", "choice", choices={"": "keiner: eigener Betrag", **offered})
    return [
        Field("date", "Tag der Leistung", "day", required=True),
        *([price] if offered else []),
        Field("text", "Bezeichnung", required=not offered),
        Field("amount", "Betrag netto in €", "number", required=not offered, hint="Eine Gutschrift hat ein Minus."),
        Field("vat_rate", "Steuersatz in %", "number", required=not offered),
        Field("quantity", "Menge", "number", hint="Leer: einmal."),
        Field("id", "Kennung", hint="Nötig, um gleiche Posten eines Tages zu unterscheiden."),
        Field("own_invoice", "Eigene Rechnung", "check", hint="Sonst steht der Posten auf der Wärmerechnung."),
    ]


def _charge(step: Step) -> Report:
    name = step.name("nr")
    row = {"contract": name, **filled(step, _charge_fields(step))}
    result = record(step, "charges", [row | {"own_invoice": "yes" if step["own_invoice"] else "no"}])
    next = [to_contract(name, "Rechnung für den Posten ausstellen", "/posten/abrechnen")] if step["own_invoice"] else []
    undo = to_contract(name, "Posten zurückziehen", "/posten/zurueck")
    return recorded(tense(step, "Der Posten"), name, result, next=next, undo=undo)


add_action(
    pages,
    Action(
        path="/vertrag/posten",
        area="Kunden",
        title="Einmaligen Posten erfassen",
        help="Etwa ein Hausanschluss, eine Zwischenablesung oder eine Gutschrift. "
        "Ist sein Tag schon abgerechnet, kommt der Posten mit einer Korrektur.",
        button="Posten speichern",
        ask=lambda subject: Questions([*_charge_fields(subject), *REPLACING], about=about(overview_of(subject))),
        do=_charge,
    ),
)

add_action(
    pages,
    Action(
        path="/vertrag/posten/abrechnen",
        area="Kunden",
        title="Einmalige Posten abrechnen",
        help="Stellt für die Posten mit eigener Rechnung je Tag eine Rechnung aus. Sie zieht keine Abschläge ab.",
        button="Rechnung ausstellen",
        ask=lambda subject: Questions([RELEASE], about=about(overview_of(subject))),
        do=lambda step: issued(step, step.call(invoice_charges, [step.name("nr")], release=step["release"])),
    ),
)


def _condition_fields(subject: Subject) -> list[Field]:
    return [
        Field("price", "Preis", "choice", choices={rule.id: rule.name for rule in _prices(subject)}),
        Field("tier", "Stufe", "whole", hint="Nur bei einem Preis mit Stufen."),
        Field("valid_from", "Gilt ab", "day", hint="Leer: von Anfang an."),
        Field("base", "Eigener Basispreis", "number", hint="In der Einheit des Tarifs."),
        Field("discount", "Nachlass in %", "number"),
    ]


def _condition(step: Step) -> Report:
    name = step.name("nr")
    which = {column: step[column] for column in ("price", "tier", "valid_from")}
    result = record(
        step, "conditions", [{"contract": name, **which, "base": step["base"], "discount": step["discount"]}]
    )
    undo = to_contract(name, "Zurück zum Tarifpreis", "/kondition", **which, replace="ja")
    return recorded(tense(step, "Die Sonderkondition"), name, result, undo=undo)


add_action(
    pages,
    Action(
        path="/vertrag/kondition",
        area="Kunden",
        title="Sonderkondition erfassen",
        help="Sie gilt bis zur nächsten für denselben Preis. Ohne Basispreis und Nachlass gilt wieder der Tarif.",
        button="Sonderkondition speichern",
        ask=lambda subject: Questions([*_condition_fields(subject), *REPLACING], about=about(overview_of(subject))),
        do=_condition,
    ),
)


_PAYMENT = (
    Field("date", "Tag der Zahlung", "day", required=True),
    Field("amount", "Betrag in €", "number", required=True, hint="Eine Rückzahlung hat ein Minus."),
    Field("kind", "Wofür", "choice", choices={"bill": "für eine Rechnung", "advance": "als Abschlag"}),
    Field("for_date", "Abschlag fällig am", "day", hint="Leer: am Tag der Zahlung."),
    Field("id", "Belegnummer", required=True, hint="Unter ihr lässt sich die Zahlung umbuchen oder zurückziehen."),
)


def _pay(step: Step) -> Report:
    name = step.name("nr")
    result = record(step, "payments", [{"contract": name, **filled(step, _PAYMENT)}])
    undo = to_contract(name, "Zahlung zurückziehen", "/zahlung/zurueck", which=step["id"])
    return recorded(tense(step, "Die Zahlung"), name, result, undo=undo)


add_action(
    pages,
    Action(
        path="/vertrag/zahlung",
        area="Kunden",
        title="Zahlung erfassen",
        help="Nur für Geld, das auf keinem Kontoauszug steht, etwa eine Barzahlung. Sonst zählt es doppelt.",
        button="Zahlung speichern",
        ask=lambda subject: Questions([*_PAYMENT, *REPLACING], about=about(overview_of(subject))),
        do=_pay,
    ),
)
