"""The form for the store's settings."""

from decimal import Decimal

from waermekonto.application.billing.settings import settings
from waermekonto.domain.kernel.errors import UsageError
from waermekonto.infrastructure.web.console.action_pages import add_action
from waermekonto.infrastructure.web.console.actions import Action, Step, Subject
from waermekonto.infrastructure.web.console.fields import Field, Questions, heading
from waermekonto.infrastructure.web.console.forms import FieldError
from waermekonto.infrastructure.web.console.page_requests import Pages
from waermekonto.infrastructure.web.console.reports import Link, Report, report
from waermekonto.infrastructure.web.console.setup.entries import Entries, changes, filled, typed

pages = Pages()
_PATH = "/einstellungen"


def _whole(name: str, label: str, hint: str = "") -> Field:
    return Field(name, label, "whole", required=True, hint=hint)


FIELDS = (
    heading("Abschläge"),
    Field("instalments", "Abschläge im Jahr", "choice", choices={"11": "11", "12": "12"}),
    _whole("due_day", "Tag der Fälligkeit im Monat"),
    heading("Mahnungen"),
    _whole("reminder_fee_cents", "Mahnkosten in Cent", "Zulässig sind nur Papier und Porto."),
    Field(
        "default_interest",
        "Verzugszinsen",
        "choice",
        choices={"0": "nicht berechnen", "1": "berechnen, bei Unternehmen mit Pauschale"},
    ),
    heading("Wann eine Rechnung angehalten wird"),
    _whole("load_percent", "Höchste Auslastung in %", "Anteil dessen, was die Leistung Tag und Nacht liefern könnte."),
    _whole("rise_percent", "Anstieg zum Vorjahr in %"),
    _whole("fall_percent", "Rückgang zum Vorjahr in %"),
    _whole("jump_kwh", "Kleinster Anstieg oder Rückgang in kWh", "Kleinere Änderungen halten keine Rechnung an."),
    _whole("estimates_in_a_row", "Erlaubte Schätzungen in Folge"),
    heading("Wann ein Wert als Tippfehler gilt"),
    _whole("index_factor", "Indexwert: Vielfaches seiner Nachbarn"),
    _whole("most_eur_per_mwh", "Höchster Arbeitspreis in € je MWh"),
    _whole("least_eur_per_mwh", "Niedrigster Arbeitspreis in € je MWh"),
    _whole("most_eur_per_kw", "Höchster Leistungspreis in € je kW und Jahr"),
    _whole("most_eur_per_m3", "Höchster Wasserpreis in € je m³"),
)


def _current(subject: Subject) -> Entries:
    return {name: Decimal(value) for name, value in subject.call(settings).items()}


def _save(step: Step) -> Report:
    before = _current(step)
    try:
        step.call(settings, {name: int(value) for name, value in step.values.items()})
    except UsageError as error:
        least, most = (typed(Decimal(str(error.values[end]))) for end in ("least", "most"))
        raise FieldError(**{str(error.values["name"]): f"Bitte eine Zahl von {least} bis {most} eingeben."}) from None
    changed = changes(FIELDS, before, _current(step))
    state = "werden geändert" if step.is_preview else "sind geändert"
    return report(
        f"Die Einstellungen {state if changed.rows else 'bleiben, wie sie sind'}.",
        changed,
        is_empty=not changed.rows,
        next=[Link("Zu den Einstellungen", _PATH)],
    )


add_action(
    pages,
    Action(
        path=_PATH,
        area="Einstellungen",
        title="Einstellungen der Abrechnung",
        help="Eine Grenze von 0 schaltet ihre Prüfung ab. Änderungen gelten für künftige Läufe und Pläne.",
        button="Speichern",
        ask=lambda subject: Questions(filled(FIELDS, _current(subject))),
        do=_save,
        role="admin",
    ),
    menu=(10, "Abrechnung"),
)
