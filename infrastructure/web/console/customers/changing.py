"""Changing a contract's address, account, size or tariff from a day on, and taking such a change back."""

from collections.abc import Callable, Mapping, Sequence
from datetime import date
from decimal import Decimal
from functools import partial

from attrs import evolve, frozen
from pendulum import Date

from waermekonto.application.contracts.customers import change_customer, withdraw_customer_change
from waermekonto.application.queries.contracts import ContractOverview, customers_contracts
from waermekonto.application.results import CustomerChange
from waermekonto.application.wording import german
from waermekonto.domain.contracts.customer import Addressee
from waermekonto.domain.contracts.particulars import PERSONAL
from waermekonto.domain.kernel.errors import UsageError
from waermekonto.domain.kernel.messages import Message
from waermekonto.domain.supply.terms import Terms
from waermekonto.infrastructure.web.console.action_pages import add_action
from waermekonto.infrastructure.web.console.actions import Action, Step, Subject
from waermekonto.infrastructure.web.console.customers import particulars
from waermekonto.infrastructure.web.console.customers.form_words import all_in_form_words, faults_in_form_words
from waermekonto.infrastructure.web.console.customers.recording import (
    REPLACING,
    about,
    filled,
    overview_of,
    reason_of,
    record,
    recorded,
    tense,
    to_contract,
)
from waermekonto.infrastructure.web.console.fields import REASON, Field, Questions
from waermekonto.infrastructure.web.console.page_requests import Pages
from waermekonto.infrastructure.web.console.reports import Link, Report, Table, counted, report, table

pages = Pages()


@frozen
class _Group:
    """Particulars that change together."""

    page: str
    title: str
    help: str
    fields: Callable[[Subject], Sequence[Field]]
    is_shared: bool = True
    """Whether a customer's contracts can change together."""


_GROUPS = (
    _Group(
        "/anschrift",
        "Name und Anschrift",
        "Ausgestellte Rechnungen behalten ihre Anschrift. Für einen anderen Kunden erfassen Sie Auszug und Einzug.",
        lambda _: particulars.ADDRESS,
    ),
    _Group(
        "/konto",
        "Bankverbindung",
        "Bei einer neuen IBAN läuft das Mandat weiter; die nächste Lastschrift meldet der Bank das neue Konto.",
        lambda _: particulars.ACCOUNT,
    ),
    _Group(
        "/leistung",
        "Leistung und Größen",
        "Die Rechnung teilt den Zeitraum an diesem Tag.",
        particulars.size_fields,
    ),
    _Group(
        "/tarif",
        "Tarif und Abrechnung",
        "Mit dem alten Tarif endet ein eigener Basispreis; ein Nachlass läuft weiter.",
        particulars.tariff_fields,
    ),
    _Group(
        "/verbrauchsstelle",
        "Verbrauchsstelle und Nummern",
        "Die Verbrauchsstelle steht auf jedem Brief. Die Suche findet beide Nummern.",
        lambda _: particulars.BUILDING,
        is_shared=False,
    ),
)


def _values(*entries: Terms | Addressee | None) -> dict[str, object]:
    said = {name: value for entry in entries if entry for name, value in entry.said.items()}
    return {**said, **said.get("sizes", {})}


def _shown(field: Field, value: object) -> str:
    match value:
        case bool():
            return "ja" if value else "nein"
        case Decimal():
            return german.number(value)
        case date():
            return german.day(value)
        case str() if field.name == "billing_year":
            return german.day_of_year(value)
    return field.choices.get(str(value), str(value))


def _with_present(field: Field, present: Mapping[str, object]) -> Field:
    if field.name not in present:
        return evolve(field, choices={**field.choices, "": "wie bisher"}) if "" in field.choices else field
    shown = _shown(field, present[field.name])
    if field.choices:
        return evolve(field, choices={**field.choices, "": f"wie bisher: {shown}"})
    return evolve(field, hint=f"Bisher: {shown} · {field.hint}" if field.hint else f"Bisher: {shown}")


def _changes(group: _Group, fields: Sequence[Field], overview: ContractOverview, *, with_links: bool) -> Table:
    rows = []
    for change in overview.changes:
        values = _values(change)
        if said := "; ".join(f"{f.label}: {_shown(f, values[f.name])}" for f in fields if f.name in values):
            undo = [_undo(group, overview.name, change.valid_from)] if with_links else []
            rows.append([change.valid_from, said, *undo])
    return table("Erfasste Änderungen", ["Gilt ab", "Angaben", *(["Irrtum?"] if with_links else [])], rows)


def _undo(group: _Group, contract: str, day: Date | None, *, for_all: bool = False) -> Link:
    return to_contract(contract, "Änderung zurücknehmen", f"{group.page}/zurueck", valid_from=day, for_all=for_all)


def _for_all(group: _Group, subject: Subject) -> list[Field]:
    names = list(subject.call(customers_contracts, subject.name("nr"))) if group.is_shared else []
    return [Field("for_all", f"Für alle {len(names)} Verträge des Kunden", "check")] if len(names) > 1 else []


def _ask(group: _Group, subject: Subject) -> Questions:
    overview = overview_of(subject)
    fields = group.fields(subject)
    present = _values(overview.terms, overview.addressee)
    since = Field("valid_from", "Gilt ab", "day", hint="Leer: von Anfang an.", preset=str(subject.context.today()))
    return Questions(
        [since, *(_with_present(each, present) for each in fields), *_for_all(group, subject), *REPLACING],
        about=about(overview),
        tables=[_changes(group, fields, overview, with_links=True)],
    )


def _change(group: _Group, step: Step) -> Report:
    name = step.name("nr")
    day = step["valid_from"]
    for_all = bool(step.values.get("for_all"))
    cells = filled(step, group.fields(step))
    if not cells:
        raise UsageError(Message("contract_forms.nothing-changed"))
    if for_all and day is None:
        raise UsageError(Message("contract_forms.day-needed-for-all"))
    undo = _undo(group, name, day, for_all=for_all) if day else to_contract(name, "Erneut berichtigen", group.page)
    summary = tense(step, "Die Änderung")
    if for_all and cells.keys() <= set(PERSONAL):
        details = {column: str(value) for column, value in cells.items()}
        with faults_in_form_words():
            change = step.call(
                change_customer, _customer(step), day, details, replace=step["replace"], reason=reason_of(step)
            )
        return _of_customer(summary, name, change, undo)
    rows = [{"contract": each, "valid_from": day, **cells} for each in _contracts(step)]
    return recorded(summary, name, record(step, "contracts", rows), undo=undo)


def _contracts(step: Step) -> list[str]:
    """Return the contract, with those of its customer that are asked for and have not ended before the change."""
    name = step.name("nr")
    others = step.call(customers_contracts, name) if step.values.get("for_all") else {}
    return sorted({name, *(each for each, supply in others.items() if supply.period.last >= step["valid_from"])})


def _customer(step: Step) -> str:
    addressee = overview_of(step).addressee
    return (addressee.customer if addressee else None) or ""


def _of_customer(summary: str, contract: str, change: CustomerChange, undo: Link | None) -> Report:
    figures = [counted(len(change.contracts), "Vertrag", "Verträge")]
    return report(
        summary, figures=figures, warnings=all_in_form_words(change.warnings), next=[to_contract(contract)], undo=undo
    )


def _ask_back(group: _Group, subject: Subject) -> Questions:
    overview = overview_of(subject)
    return Questions(
        [Field("valid_from", "Die Änderung gilt ab", "day", required=True), *_for_all(group, subject), REASON],
        about=about(overview),
        tables=[_changes(group, group.fields(subject), overview, with_links=False)],
    )


def _take_back(group: _Group, step: Step) -> Report:
    name = step.name("nr")
    day = step["valid_from"]
    emptied = dict.fromkeys(each.name for each in group.fields(step))
    summary = tense(step, "Die Änderung", "zurückgenommen")
    again = to_contract(name, "Änderung neu erfassen", group.page, valid_from=day)
    if step.values.get("for_all") and emptied.keys() <= set(PERSONAL):
        change = step.call(withdraw_customer_change, _customer(step), day, reason=step["reason"])
        return _of_customer(summary, name, change, again)
    rows = [{"contract": each, "valid_from": day, **emptied} for each in _contracts(step)]
    result = record(step, "contracts", rows, replace=True)
    if not result.recorded:
        raise UsageError(Message("contract_forms.no-change", day=day))
    return recorded(summary, name, result, undo=again)


for _group in _GROUPS:
    add_action(
        pages,
        Action(
            path=f"/vertrag{_group.page}",
            area="Kunden",
            title=f"{_group.title} ändern",
            help=f"Füllen Sie nur aus, was sich ändert. {_group.help} "
            "War eine Angabe von Anfang an falsch, leeren Sie „Gilt ab“ und kreuzen „Ersetzen“ an.",
            button="Änderung speichern",
            ask=partial(_ask, _group),
            do=partial(_change, _group),
        ),
    )
    add_action(
        pages,
        Action(
            path=f"/vertrag{_group.page}/zurueck",
            area="Kunden",
            title=f"{_group.title}: Änderung zurücknehmen",
            help="Danach gilt weiter, was vor diesem Tag galt. Beide Einträge bleiben im Verlauf. "
            "Wurden Anschrift und Bankverbindung am selben Tag für alle Verträge geändert, gehen sie zusammen zurück.",
            button="Zurücknehmen",
            ask=partial(_ask_back, _group),
            do=partial(_take_back, _group),
        ),
    )
