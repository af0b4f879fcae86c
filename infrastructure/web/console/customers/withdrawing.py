"""Withdrawing a reading, a meter exchange, a payment, a charge, a move-out or a whole contract."""

from collections.abc import Callable, Mapping
from functools import partial

from attrs import frozen

from waermekonto.application.contracts.withdraw import (
    withdraw_charge,
    withdraw_meter,
    withdraw_meter_removal,
    withdraw_payment,
    withdraw_reading,
)
from waermekonto.application.contracts.withdraw_contract import withdraw_contract, withdraw_move_out
from waermekonto.application.queries.lists import list_payments
from waermekonto.application.results import Withdrawal
from waermekonto.application.wording import german
from waermekonto.domain.kernel.amounts import euros
from waermekonto.domain.supply.terms import Charge
from waermekonto.infrastructure.web.console.action_pages import add_action
from waermekonto.infrastructure.web.console.actions import Action, Step, Subject
from waermekonto.infrastructure.web.console.clerks_words import without_handles
from waermekonto.infrastructure.web.console.customers.metering import shown_value
from waermekonto.infrastructure.web.console.customers.recording import about, overview_of, recorded, to_contract
from waermekonto.infrastructure.web.console.fields import REASON, Field, Questions
from waermekonto.infrastructure.web.console.page_requests import Pages
from waermekonto.infrastructure.web.console.reports import Report, printed

pages = Pages()


@frozen(kw_only=True)
class _Kind:
    """A kind of entry that can be withdrawn."""

    page: str
    label: str
    help: str
    withdraw: Callable[[Step, str], Withdrawal]
    """It is given the contract's name."""
    entries: Callable[[Subject], Mapping[str, str]] | None = None
    """The label of each entry to choose from, the latest first."""
    again: str
    """The address at which it is recorded again, below the contract's."""


def _readings(subject: Subject) -> dict[str, str]:
    readings = sorted((each for each in overview_of(subject).readings if each.since), key=lambda each: each.day)
    return {
        f"{each.day} {each.meter.number}": f"{german.day(each.day)}: {shown_value(each)}, Zähler {each.meter.number}"
        for each in reversed(readings)
    }


def _withdraw_reading(step: Step, contract: str) -> Withdrawal:
    day, _, meter = step["which"].partition(" ")
    return step.call(withdraw_reading, contract, day, meter=meter, reason=step["reason"])


def _meters(subject: Subject) -> dict[str, str]:
    meters = reversed(overview_of(subject).meters)
    return {each.number: f"{each.number}, seit {german.day(each.first_day)}" for each in meters if each.first_day}


def _removals(subject: Subject) -> dict[str, str]:
    return {
        each.number: f"{each.number}, ausgebaut am {printed(each.last_day)}"
        for each in reversed(overview_of(subject).removed_alone)
    }


def _payments(subject: Subject) -> dict[str, str]:
    listed = sorted(subject.call(list_payments, contract=subject.name("nr")).items(), reverse=True)
    payments = [each for _, each in listed if each.origin != "offset"]
    labels = {}
    for payment in payments:
        # Money that pays several things is recorded in parts, which share its id.
        amount = euros(each.amount for each in payments if each.id == payment.id) if payment.id else payment.amount
        label = f"{german.day(payment.date)}: {german.euros(amount)}"
        labels[payment.id or str(payment.date)] = (
            without_handles(f"{label}, Kennung {payment.id}") if payment.id else label
        )
    return labels


def _charges(subject: Subject) -> dict[str, str]:
    charges = overview_of(subject).charges

    def name_of(charge: Charge) -> str:
        shares_its_day = any(other.day == charge.day and other is not charge for other in charges)
        return charge.id or (charge.text if shares_its_day else None) or str(charge.day)

    return {
        name_of(each): ", ".join(filter(None, map(printed, [each.day, each.text or each.price, each.amount, each.id])))
        for each in reversed(charges)
    }


_KINDS = (
    _Kind(
        page="/ablesung/zurueck",
        label="Zählerstand",
        help="Kennen Sie den richtigen Stand, ersetzen Sie den falschen besser unter „Zählerstand erfassen“.",
        entries=_readings,
        withdraw=_withdraw_reading,
        again="/ablesung",
    ),
    _Kind(
        page="/zaehlerwechsel/zurueck",
        label="Zählerwechsel",
        help="Für einen Einbau oder Wechsel, den es nie gab. Der alte Zähler läuft dann weiter.",
        entries=_meters,
        withdraw=lambda step, name: step.call(withdraw_meter, name, step["which"], reason=step["reason"]),
        again="/zaehlerwechsel",
    ),
    _Kind(
        page="/ausbau/zurueck",
        label="Ausbau",
        help="Für einen Zähler, der ohne Ersatz ausgebaut sein soll. Er läuft weiter, und sein Ausbaustand entfällt.",
        entries=_removals,
        withdraw=lambda step, name: step.call(withdraw_meter_removal, name, step["which"], reason=step["reason"]),
        again="/zaehlerwechsel",
    ),
    _Kind(
        page="/zahlung/zurueck",
        label="Zahlung",
        help="Für eine Zahlung, die es nie gab. Hat eine Rechnung sie schon abgezogen, stornieren Sie zuerst diese.",
        entries=_payments,
        withdraw=lambda step, name: step.call(withdraw_payment, name, step["which"], reason=step["reason"]),
        again="/zahlung",
    ),
    _Kind(
        page="/posten/zurueck",
        label="Posten",
        help="Steht der Posten schon auf einer Rechnung, schreibt eine Korrektur ihn gut.",
        entries=_charges,
        withdraw=lambda step, name: step.call(withdraw_charge, name, step["which"], reason=step["reason"]),
        again="/posten",
    ),
    _Kind(
        page="/auszug/zurueck",
        label="Auszug",
        help="Der Vertrag läuft weiter, und ein Einzug danach wird mit zurückgezogen. "
        "Die Schlussrechnung bleibt als gewöhnliche Rechnung stehen.",
        withdraw=lambda step, name: step.call(withdraw_move_out, name, reason=step["reason"]),
        again="/auszug",
    ),
    _Kind(
        page="/zurueckziehen",
        label="Vertrag",
        help="Für einen Vertrag oder Einzug, den es nicht geben sollte. Er darf keine gültige Rechnung und kein "
        "Geld haben. Danach steht er in keiner Liste mehr, und sein Zähler ist frei.",
        withdraw=lambda step, name: step.call(withdraw_contract, name, reason=step["reason"]),
        again="/wiederherstellen",
    ),
)


def _ask(kind: _Kind, subject: Subject) -> Questions:
    fields = [REASON]
    if kind.entries:
        entries = kind.entries(subject)
        hint = "" if entries else "Hier ist nichts erfasst, was sich zurückziehen ließe."
        fields.insert(0, Field("which", kind.label, "choice", choices=entries, hint=hint))
    return Questions(fields, about=about(overview_of(subject)))


def _withdraw(kind: _Kind, step: Step) -> Report:
    name = step.name("nr")
    result = kind.withdraw(step, name)
    summary = f"Zurückgezogen{' wird' if step.is_preview else ''}: {printed(result.withdrawn)}."
    return recorded(summary, name, result, undo=to_contract(name, "Wieder erfassen", kind.again, replace="ja"))


for _kind in _KINDS:
    add_action(
        pages,
        Action(
            path=f"/vertrag{_kind.page}",
            area="Kunden",
            title=f"{_kind.label} zurückziehen",
            help=f"{_kind.help} Der Eintrag bleibt im Verlauf sichtbar.",
            button="Zurückziehen",
            ask=partial(_ask, _kind),
            do=partial(_withdraw, _kind),
        ),
    )
