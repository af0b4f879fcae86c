"""The facts of a contract's account as entries of its timeline."""

from pendulum import Date

from waermekonto.application.results.disputes import HistoryKind
from waermekonto.application.wording import german
from waermekonto.application.wording.german_account import REMINDERS, claim
from waermekonto.domain.kernel.facts import Fact
from waermekonto.domain.supply.collection import (
    Cost,
    Dispatch,
    InstalmentAgreement,
    Limitation,
    Objection,
    PrintedTerms,
    Reminder,
    Waiver,
    WriteOff,
)
from waermekonto.domain.supply.payments import Refund
from waermekonto.domain.supply.taken_over import CutOff, EarlierUse, MandateUse, OldItem


def account_words(fact: Fact) -> tuple[HistoryKind, str, Date] | None:
    """Return the kind, the text and the day of a fact's entry, or None if it is no fact of the account."""
    match fact:
        case Refund():
            return "refund", f"Erstattung {german.euros(fact.amount)} angewiesen, Sammler {fact.batch}", fact.paid_on
        case Dispatch(in_doubt=True):
            return "sent", f"Versand von {fact.subject} per E-Mail begonnen", fact.day
        case Dispatch():
            return "sent", f"{fact.subject} {'per E-Mail' if fact.way == 'email' else 'per Post'} versandt", fact.day
        case PrintedTerms():
            due = f", fällig am {german.day(fact.due_on)}" if fact.asked is None or fact.asked > 0 else ""
            return "document", f"Dokument zu {fact.number} geschrieben{due}", fact.known_on
        case Reminder():
            return "reminder", f"{REMINDERS[max(fact.levels.values())]} über {german.euros(fact.total)}", fact.day
        case Cost():
            return "cost", f"{fact.text}: {german.euros(fact.amount)} zu {claim(fact.claim)}", fact.day
        case Objection():
            part = "" if fact.amount is None else f" über {german.euros(fact.amount)}"
            until = f" bis {german.day(fact.until)}" if fact.until else ""
            return "hold", f"Mahnsperre für {claim(fact.claim)}{part}{until}", fact.day
        case InstalmentAgreement():
            ended = f", beendet am {german.day(fact.ended_on)}" if fact.ended_on else ""
            parts = german.counted(fact.months, "Rate", "Raten")
            return "agreement", f"Ratenzahlung: {german.euros(fact.total)} in {parts}{ended}", fact.day
        case Waiver():
            return "waiver", f"Verzicht auf Kosten und Zinsen zu {claim(fact.claim)}", fact.day
        case Limitation():
            return "limitation", f"{claim(fact.claim)} verjährt nach dem {german.day(fact.barred_after)}", fact.day
        case WriteOff():
            return "write_off", f"{claim(fact.claim)} ausgebucht: {german.euros(fact.principal)}", fact.day
    return _taken_over_words(fact)


def _taken_over_words(fact: Fact) -> tuple[HistoryKind, str, Date] | None:
    match fact:
        case OldItem():
            return "taken_over", f"{claim(fact.number)} übernommen: {german.euros(fact.total)} offen", fact.day
        case EarlierUse():
            days = german.days(fact.first_day, fact.last_day)
            estimated = ", geschätzt" if fact.estimated else ""
            return "consumption", f"Früherer Verbrauch {days}: {german.number(fact.kwh)} kWh{estimated}", fact.first_day
        case CutOff():
            return "cut_off", f"Zahlungen bis {german.day(fact.day)} im Vorsystem gebucht", fact.day
        case MandateUse():
            return "mandate_use", f"Letzte Lastschrift im Vorsystem am {german.day(fact.day)}", fact.day
    return None
