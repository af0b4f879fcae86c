"""Loading contracts for an accrual without their settled past, which adds nothing to one that comes after it."""

from collections.abc import Mapping, Sequence

from pendulum import Date

from waermekonto.application.shortcuts.accounts import Account, load_accounts, stored_checkpoints
from waermekonto.application.shortcuts.checkpoints import BULKY_TOPICS, anchor_of
from waermekonto.application.shortcuts.reference_data import ReferenceData
from waermekonto.application.shortcuts.reviewed_marks import owed_nothing
from waermekonto.application.storage.store import Store
from waermekonto.domain.books.accrual import BalanceDay
from waermekonto.domain.books.closing import Books
from waermekonto.domain.contracts.events import ReadingsRecorded
from waermekonto.domain.kernel.days import day_before
from waermekonto.domain.kernel.facts import EVER
from waermekonto.domain.kernel.streams import FactWithdrawn
from waermekonto.domain.supply.facts import READINGS_LOG

_OTHER_TOPICS = [topic for topic in BULKY_TOPICS if not topic.startswith(ReadingsRecorded.TOPIC)]


def reviewed_accounts(store: Store, names: Sequence[str], balance: BalanceDay, books: Books) -> dict[str, Account]:
    """Return those of a batch's contracts that can be valued without their past, with all their readings.

    None of them is owed a correction, or has one that the books may hold on another day than its bill.
    """
    on = balance.on
    last_day = min(balance.day, balance.issued_by)
    settled = [name for name, each in stored_checkpoints(store, names).items() if each.past.known_on <= last_day]
    accounts = [each for each in load_accounts(store, settled, on).values() if each.past and each.is_known_by(on)]
    if not accounts:
        return {}
    reference_data = ReferenceData.for_contracts(store, accounts)
    reviewed = owed_nothing(store, accounts, reference_data, on)
    # Tiers that go by the billing year need the bills that began it.
    yearly = {name for name, each in reference_data.tariffs.items() if any(c.has_yearly_tiers for c in each.clauses)}
    plain = {
        account.name: account
        for account in accounts
        if account.name in reviewed
        and yearly.isdisjoint(account.tariffs)
        and not books.placements(account.name, on)
        and _has_plain_bills(account)
    }
    _add_readings(store, plain)
    return {name: account for name, account in plain.items() if _was_read_lately(account, on)}


def _has_plain_bills(account: Account) -> bool:
    assert account.past
    later = (billed for number, billed in account.billed.items() if not account.past.has_claim(number))
    ends = [end for billed in account.billed.values() for _, bill in billed.settlements for end in bill.ends]
    return not (
        account.cut_off
        or any(charge.own_invoice for charge in account.charges)
        or any(billed.corrections for billed in later)
        or any(value.origin == "estimated" for end in ends for value in (end, *end.basis))
    )


def _add_readings(store: Store, accounts: Mapping[str, Account]) -> None:
    by_stream = {account.id: account for account in accounts.values()}
    for row in store.recorder.select_recent({id: each.version for id, each in by_stream.items()}, _OTHER_TOPICS):
        account = by_stream[str(row.originator_id)]
        if row.originator_version > account.version:
            continue
        if row.topic.startswith((ReadingsRecorded.TOPIC, FactWithdrawn.TOPIC)):
            event = store.decode(row)
            if isinstance(event, ReadingsRecorded) or (isinstance(event, FactWithdrawn) and event.log == READINGS_LOG):
                event.apply(account)


def _was_read_lately(account: Account, on: Date) -> bool:
    """Only the last year's bills are loaded, so no value that an earlier one has interpolated may still matter."""
    assert account.past
    billed = account.past.days
    return billed.stop == EVER or anchor_of(account, billed, on) >= day_before(billed.stop.subtract(years=1))
