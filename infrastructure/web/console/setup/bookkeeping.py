"""The form for the numbers and accounts under which DATEV books."""

from decimal import Decimal

from waermekonto.domain.kernel.errors import RefusedError
from waermekonto.domain.kernel.messages import Message
from waermekonto.infrastructure.web.console.action_pages import add_action
from waermekonto.infrastructure.web.console.actions import Action, Step, Subject
from waermekonto.infrastructure.web.console.fields import Field, Questions, heading
from waermekonto.infrastructure.web.console.page_requests import Pages
from waermekonto.infrastructure.web.console.reports import Report
from waermekonto.infrastructure.web.console.setup.entries import filled, named_numbers, number_in
from waermekonto.infrastructure.web.console.setup.supplier_entries import change_supplier, recorded_entries

pages = Pages()
_CHARTS = {"SKR03": "SKR 03", "SKR04": "SKR 04", "": "nur eigene Konten"}
_BY_RATE = "Je Zeile ein Steuersatz und sein Konto, etwa „19: {}“."
_FIELDS = (
    Field("datev.adviser", "Beraternummer", "whole", required=True),
    Field("datev.client", "Mandantennummer", "whole", required=True),
    Field("datev.chart", "Kontenrahmen", "choice", choices=_CHARTS, preset="SKR03"),
    Field("datev.account_length", "Stellen der Sachkonten", "whole", required=True, preset="4"),
    Field("datev.first_month", "Erster Monat des Wirtschaftsjahres", "whole", required=True, preset="1"),
    Field("datev.debtor", "Sammeldebitor", "whole", hint="Leer: das erste Debitorenkonto, etwa 10000."),
    Field("datev.debtor_per_contract", "Für jeden Vertrag einen eigenen Debitor führen", "check"),
    heading("Konten, die vom Kontenrahmen abweichen"),
    Field("datev.revenue", "Erlöse", "lines", hint=_BY_RATE.format(8400)),
    Field("datev.advances", "Erhaltene Anzahlungen", "lines", hint=_BY_RATE.format(1718)),
    Field("datev.bad_debts", "Forderungsverluste", "lines", hint=_BY_RATE.format(2406)),
    Field("datev.transit", "Geldtransit", "whole"),
    Field("datev.fees", "Mahn- und Rücklastschriftkosten", "whole"),
    Field("datev.interest", "Zinserträge", "whole"),
    Field("datev.bank_charges", "Bankgebühren", "whole"),
    Field("datev.unassigned", "Nicht zugeordnete Zahlungen", "whole"),
    Field("datev.unbilled", "Noch nicht abgerechnete Wärme", "whole"),
)


def _ask(subject: Subject) -> Questions:
    entries = recorded_entries(subject)
    if not entries:
        raise RefusedError(Message("setup.supplier-first"))
    return Questions(filled(_FIELDS, entries))


def _save(step: Step) -> Report:
    by_rate = {each.name: _accounts(step, each.name) for each in _FIELDS if each.kind == "lines"}
    return change_supplier(step, _FIELDS, {**step.values, **by_rate})


def _accounts(step: Step, name: str) -> dict[Decimal, Decimal]:
    return {number_in(name, rate, "%"): account for rate, account in named_numbers(step, name, "19: 8400").items()}


add_action(
    pages,
    Action(
        path="/einrichtung/buchhaltung",
        area="Aufgaben",
        title="Buchhaltung (DATEV)",
        help="Berater- und Mandantennummer nennt Ihnen die Steuerberatung. "
        "Lassen Sie von ihr auch die Konten prüfen, bevor Sie den ersten Stapel übergeben.",
        button="Speichern",
        ask=_ask,
        do=_save,
    ),
)
