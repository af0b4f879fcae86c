"""The form for the supplier's data and letterhead."""

from waermekonto.domain.disclosures.supplier import DEFAULT_PAYMENT_DAYS
from waermekonto.infrastructure.web.console.action_pages import add_action
from waermekonto.infrastructure.web.console.actions import Action, Step, Subject
from waermekonto.infrastructure.web.console.fields import Field, Questions, heading
from waermekonto.infrastructure.web.console.forms import FieldError
from waermekonto.infrastructure.web.console.page_requests import Pages
from waermekonto.infrastructure.web.console.reports import Report
from waermekonto.infrastructure.web.console.setup.entries import filled
from waermekonto.infrastructure.web.console.setup.supplier_entries import change_supplier, embedded, recorded_entries

pages = Pages()
_OURS = "Leer: unser Standardtext."
_FIELDS = (
    Field("name", "Firma", required=True, hint="Mit der Rechtsform."),
    Field("street", "Straße und Hausnummer", required=True),
    Field("postcode", "PLZ", required=True),
    Field("city", "Ort", required=True),
    heading("Kontakt"),
    Field("contact", "Ansprechstelle", required=True, hint="Etwa „Kundenservice“."),
    Field("phone", "Telefon", required=True),
    Field("email", "E-Mail", required=True),
    Field("website", "Internetadresse"),
    heading("Steuer und Register"),
    Field("vat_id", "Umsatzsteuer-Identifikationsnummer", hint="Sie oder die Steuernummer steht auf jeder Rechnung."),
    Field("tax_number", "Steuernummer"),
    Field("seat", "Sitz"),
    Field("register_court", "Registergericht"),
    Field("register_number", "Registernummer", hint="Etwa HRB 1234."),
    Field("directors", "Geschäftsführung"),
    Field("board", "Vorstand"),
    Field("supervisory_chair", "Vorsitz des Aufsichtsrats"),
    heading("Zahlungen"),
    Field("iban", "IBAN", required=True),
    Field("bic", "BIC"),
    Field("creditor_id", "Gläubiger-Identifikationsnummer", hint="Nötig für Lastschriften."),
    Field("payment_days", "Zahlungsfrist in Tagen", "whole", required=True, preset=str(DEFAULT_PAYMENT_DAYS)),
    Field("single_bookings", "Die Bank soll jede Lastschrift und Erstattung einzeln buchen", "check"),
    heading("Briefe"),
    Field("texts.greeting", "Anrede", hint="Leer: „Guten Tag,“."),
    Field("texts.closing", "Grußformel", "prose", hint="Leer: „Mit freundlichen Grüßen“."),
    Field("texts.advice", "Hinweis auf die Energieberatung", "prose", hint=_OURS),
    Field("texts.complaints", "Hinweis zu Beschwerden", "prose", hint=_OURS),
    Field("logo", "Logo", "file", hint="PNG, JPEG oder SVG bis 512 KiB. Ohne Datei bleibt das bisherige."),
)
_NO_LOGO = Field("no_logo", "Das bisherige Logo entfernen", "check")


def _ask(subject: Subject) -> Questions:
    entries = recorded_entries(subject)
    fields = filled(_FIELDS, entries | {"logo": None})
    return Questions([*fields, _NO_LOGO] if entries.get("logo") else fields)


def _save(step: Step) -> Report:
    if not step["vat_id"] and not step["tax_number"]:
        raise FieldError(vat_id="Bitte diese Nummer oder die Steuernummer angeben.")
    entries = dict(step.values)
    logo = entries.pop("logo")
    if entries.pop("no_logo", False) or logo:
        entries["logo"] = logo and embedded(logo.content)
    return change_supplier(step, _FIELDS, entries)


add_action(
    pages,
    Action(
        path="/einrichtung/versorger",
        area="Aufgaben",
        title="Versorger",
        help="Diese Angaben stehen auf jeder Rechnung und in jeder Bankdatei. "
        "Eine Änderung gilt für alle Dokumente, die danach erstellt werden.",
        button="Speichern",
        ask=_ask,
        do=_save,
    ),
)
