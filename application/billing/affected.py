"""Which issued bills a change of the facts affects."""

from array import array
from collections.abc import Iterable, Sequence, Set
from functools import partial
from typing import Protocol
from zlib import crc32

from attrs import Factory, frozen
from pendulum import Date

from waermekonto.application.shortcuts.reference_data import ReferenceData
from waermekonto.application.shortcuts.reviewed_marks import marks_after_review, save_marks, worth_reviewing
from waermekonto.application.storage.lookups import By
from waermekonto.application.storage.store import Executor, Store, batches
from waermekonto.application.storage.writes import ReviewedMark
from waermekonto.domain.billing.corrections import Review, review_bills
from waermekonto.domain.billing.drafts import naming
from waermekonto.domain.billing.numbers import counter_of
from waermekonto.domain.contracts.contract import Contract
from waermekonto.domain.contracts.settling import facts_named_by
from waermekonto.domain.kernel.errors import RefusedError
from waermekonto.domain.kernel.facts import Fact
from waermekonto.domain.kernel.messages import Worded, worded
from waermekonto.domain.settlement.bill import Bill
from waermekonto.domain.tariffs.prices import PriceBook
from waermekonto.domain.tariffs.tariff import Tariff


class Warnings(Protocol):
    """A list to which warnings are added."""

    def extend(self, warnings: Iterable[Worded], /) -> None: ...


@frozen
class _ChangedBill:
    """A bill that is no longer what is on record."""

    number: str
    checksums: Sequence[int]
    """Of the facts that it rests or rested on."""


@frozen
class _Findings:
    bills: list[_ChangedBill] = Factory(list)
    warnings: list[Worded] = Factory(list)
    marks: list[ReviewedMark] = Factory(list)


def contracts_on(store: Store, tariffs: Iterable[str]) -> set[str]:
    """Return the contracts that are or were on one of these tariffs."""
    return {name for names in store.find(By.TARIFF, tariffs).values() for name in names}


def contracts_reading(store: Store, series: Set[str]) -> set[str]:
    """Return the contracts with a tariff that reads one of these series."""
    tariffs = store.load_all(Tariff, store.names(Tariff))
    reading = (name for name, tariff in tariffs.items() if any(clause.series & series for clause in tariff.clauses))
    return contracts_on(store, reading)


def affected_bills(
    store: Store,
    names: Iterable[str],
    facts: Iterable[Fact],
    day: Date,
    warnings: Warnings,
    executor: Executor,
) -> tuple[str, ...]:
    """Return the bills that rest or rested on one of the facts, and are no longer what is on record."""
    parts = list(batches(sorted(worth_reviewing(store, set(names), day))))
    changed: list[_ChangedBill] = []
    for findings in executor(store, partial(_review, day=day), parts):
        changed += findings.bills
        warnings.extend(findings.warnings)
        save_marks(store.recorder, findings.marks)
    if not changed:
        return ()
    checksums = set(_checksums(facts))
    return tuple(sorted({bill.number for bill in changed if not checksums.isdisjoint(bill.checksums)}, key=counter_of))


def _checksums(facts: Iterable[Fact]) -> Sequence[int]:
    """Return a small number for each fact, alike in every process.

    Should two collide, a bill that has changed is named for the wrong reason.
    """
    return array("L", (crc32(f"{type(fact).__name__} {fact.serial} {fact.source}".encode()) for fact in facts))


def _review(store: Store, names: Sequence[str], *, day: Date) -> _Findings:
    contracts = store.load_all(Contract, names).values()
    reference_data = ReferenceData.for_contracts(store, contracts)
    findings = _Findings()
    for contract in contracts:
        latest = max(day, contract.last_billed_on or day)
        book = reference_data.on(latest)
        try:
            reviews = list(review_bills(contract, book, latest))
        except RefusedError as error:
            findings.warnings.append(worded(naming(contract, error.message)))
            for billed in contract.all_bills:
                findings.bills.append(_ChangedBill(billed.number, _checksums(_inputs(contract, billed.current))))
            continue
        for review in reviews:
            if review.has_news or review.billed.current.awaited != review.fresh.bill.awaited:
                findings.bills.append(_changed_bill(contract, review, book))
        findings.marks.extend(marks_after_review(store, contract, reviews, reference_data, latest))
    return findings


def _inputs(contract: Contract, bill: Bill) -> list[Fact]:
    return [*contract.applied.named_in(bill.inputs), *facts_named_by(contract, bill)]


def _changed_bill(contract: Contract, review: Review, book: PriceBook) -> _ChangedBill:
    fresh = review.fresh.bill
    facts = [
        *_inputs(contract, review.billed.current),
        *book.facts.named_in(fresh.inputs),
        *facts_named_by(contract, fresh),
    ]
    return _ChangedBill(review.billed.number, _checksums(facts))
