"""The forms for what the law settles: the statutory series, VAT rates and the invoice numbers."""

from itertools import groupby

from waermekonto.application.billing.numbering import invoice_numbers
from waermekonto.application.contracts.withdraw_shared import withdraw_vat_change
from waermekonto.application.imports.use_cases import import_files, import_rows
from waermekonto.application.queries.setup import setup
from waermekonto.application.wording import german
from waermekonto.domain.vat import STATUTORY_CHANGES, VatChange
from waermekonto.infrastructure.web.console.action_pages import add_action
from waermekonto.infrastructure.web.console.actions import Action, Step, Subject
from waermekonto.infrastructure.web.console.fields import REASON, Field, Questions
from waermekonto.infrastructure.web.console.page_requests import Pages
from waermekonto.infrastructure.web.console.rendering import url
from waermekonto.infrastructure.web.console.reports import Cell, Link, Report, report, table
from waermekonto.infrastructure.web.console.setup.entries import SOURCE
from waermekonto.infrastructure.web.console.setup.links import SETUP, affected, to_corrections, withdrawn

pages = Pages()
_VAT = "/umsatzsteuer"
_WITHDRAW_VAT = "/umsatzsteuer/zuruecknehmen"


def _load_values(step: Step) -> Report:
    result = step.call(import_files, "statutory")
    rows = []
    for name, own in groupby(result.values, lambda value: value.series):
        *earlier, last = own
        count = str(len(earlier) + 1)
        rows.append([name, german.STATUTORY_SERIES[name], count, german.period(last.period), german.number(last.value)])
    state = "werden übernommen" if step.is_preview else "sind übernommen"
    return report(
        f"Die gesetzlichen Werte {state if result.recorded else 'sind auf dem mitgelieferten Stand'}.",
        table("Zeitreihen", ("Zeitreihe", "Inhalt", "Neue Werte", "Letzter Zeitraum", "Letzter Wert"), rows),
        affected(result.affected_bills),
        warnings=result.warnings,
        is_empty=not result.recorded,
        next=[SETUP, *to_corrections(result.affected_bills)],
    )


def _ask_numbers(subject: Subject) -> Questions:
    now = subject.call(invoice_numbers)
    return Questions(
        [
            Field("prefix", "Präfix", preset=now.prefix, hint="Bis zu zehn Großbuchstaben, Ziffern und Bindestriche."),
            Field("width", "Stellen der laufenden Nummer", "whole", required=True, preset=str(now.width)),
            Field("first", "Erste Nummer", "whole", required=True, preset=str(now.first)),
        ]
    )


def _set_numbers(step: Step) -> Report:
    numbers = step.call(invoice_numbers, prefix=step["prefix"] or "", width=step["width"], first=step["first"])
    return report(f"Die nächste Rechnung erhält die Nummer {numbers.next}.", next=[SETUP])


def _ask_vat(subject: Subject) -> Questions:
    changes = sorted(subject.call(setup).vat_changes, key=lambda change: change.valid_from, reverse=True)
    rows: list[list[Cell]] = [[each.valid_from, german.percent(each.rate), _origin(each)] for each in changes]
    return Questions(
        [Field("from", "Gilt ab", "day", required=True), Field("rate", "Neuer Satz in %", "number", required=True)],
        tables=[table("Sätze für Fernwärme", ("Gilt ab", "Satz", "Herkunft"), rows)],
    )


def _origin(change: VatChange) -> Cell:
    return "Gesetz" if change in STATUTORY_CHANGES else Link("Zurücknehmen", url(_WITHDRAW_VAT, ab=change.valid_from))


def _change_vat(step: Step) -> Report:
    result = step.call(import_rows, "vat", step.values, source=SOURCE)
    return report(
        f"Ab dem {german.day(step['from'])} gelten {german.percent(step['rate'])}.",
        affected(result.affected_bills),
        warnings=result.warnings,
        is_empty=not result.recorded,
        next=[*to_corrections(result.affected_bills), Link("Zu den Steuersätzen", _VAT)],
        undo=Link("Zurücknehmen", url(_WITHDRAW_VAT, ab=step["from"])),
    )


def _withdraw_vat(step: Step) -> Report:
    result = step.call(withdraw_vat_change, step.name("ab"), reason=step["reason"])
    return withdrawn(step, result, Link("Zu den Steuersätzen", _VAT))


add_action(
    pages,
    Action(
        path="/einrichtung/gesetzliche-werte",
        area="Aufgaben",
        title="Gesetzliche Werte",
        help="Wärmekonto bringt den CO₂-Preis, die Gasumlagen und den Basiszinssatz mit. Prüfen Sie die Umlagen an "
        "Ihren Gasrechnungen. Werte für spätere Jahre erfassen Sie bei der jeweiligen Zeitreihe.",
        button="Übernehmen",
        ask=lambda _: Questions(),
        do=_load_values,
    ),
)
add_action(
    pages,
    Action(
        path="/einrichtung/rechnungsnummern",
        area="Aufgaben",
        title="Rechnungsnummern",
        help="Die Form lässt sich nur vor der ersten Rechnung ändern. "
        "Wählen Sie Nummern, die das Vorsystem nicht vergeben hat.",
        button="Speichern",
        ask=_ask_numbers,
        do=_set_numbers,
    ),
)
add_action(
    pages,
    Action(
        path=_VAT,
        area="Tarife und Indizes",
        title="Umsatzsteuer",
        help="Die bisherigen gesetzlichen Sätze sind eingebaut. Erfassen Sie nur eine neue Änderung des Gesetzes.",
        button="Speichern",
        ask=_ask_vat,
        do=_change_vat,
    ),
    menu=(40, "Umsatzsteuer"),
)
add_action(
    pages,
    Action(
        path=_WITHDRAW_VAT,
        area="Tarife und Indizes",
        title="Steuersatz zurücknehmen",
        help="Danach gilt der vorige Satz weiter. Betroffene Rechnungen berichtigt ein Korrekturlauf.",
        button="Zurücknehmen",
        ask=lambda _: Questions([REASON]),
        do=_withdraw_vat,
    ),
)
