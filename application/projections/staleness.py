"""The day on which a contract's rows may change although nothing is recorded.

Too early a day only costs a little work, so every day that a fact names is taken to matter.
"""

from collections.abc import Hashable, Iterable
from datetime import date
from functools import cache
from operator import attrgetter
from typing import Any, cast

from attrs import fields
from pendulum import Date

from waermekonto.domain.contracts.contract import Contract
from waermekonto.domain.kernel.days import as_day, day_after
from waermekonto.domain.kernel.facts import EVER, FactLog
from waermekonto.domain.receivables.claims import CreditTerms
from waermekonto.domain.receivables.ledger import Ledger


def next_change(logs: Iterable[FactLog[Any]], on: Date) -> Date:
    """Return the first day after `on` on which some logs may read differently, or on which a fact begins or ends."""
    days: set[object] = set()
    for log in filter(None, logs):
        if log.last_change > on:
            return day_after(on)
        for kind in set(map(type, log)):
            facts = [fact for fact in log if type(fact) is kind]
            for name in _day_fields(cast(Hashable, kind)):
                days.update(map(attrgetter(name), facts))
    return _first_after(on, days)


def next_change_of_ledger(contract: Contract, terms: CreditTerms, ledger: Ledger) -> Date:
    """Return the first later day on which a claim falls due or earns interest, or an invoice or document counts."""
    on = ledger.on
    days: list[object] = [invoice.issued_on for invoice in contract.invoices.values()]
    days += (since for billed in contract.billed.values() for since, _ in billed.settlements)
    days += (terms.printed[number].known_on for number in contract.invoices if number in terms.printed)
    for claim in ledger.open_claims:
        days += (claim.day, claim.due_on)
        if terms.interest.switches and claim.default_from:
            days.append(max(claim.default_from, on))
    if ledger.credit and not (ledger.payments or ledger.claim(ledger.credit_from or "")):
        # Such a credit has no day of its own, and is listed under the day of the list.
        days.append(on)
    return _first_after(on, days)


def _first_after(on: Date, days: Iterable[object]) -> Date:
    """A day may be the first of something or its last, so `on` itself counts for the next day."""
    first = min((day for day in days if isinstance(day, date) and day >= on), default=EVER)
    return day_after(on) if first == on else as_day(first)


@cache
def _day_fields(kind: Any) -> list[str]:
    return [each.name for each in fields(kind) if "Date" in str(each.type)]
