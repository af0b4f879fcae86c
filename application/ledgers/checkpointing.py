"""Making and checking ledger checkpoints, which need the terms of their ledgers."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping

from attrs import evolve
from pendulum import Date

from waermekonto.application.ledgers.loading import Ledgers
from waermekonto.application.shortcuts.accounts import Account, stored_checkpoints
from waermekonto.application.shortcuts.ledger_checkpoints import checkpoint_of, has_new_invoices, is_right
from waermekonto.application.storage.store import Store
from waermekonto.application.storage.writes import Writes, checkpoint_key
from waermekonto.domain.contracts.contract import Contract
from waermekonto.domain.kernel.facts import EVER
from waermekonto.domain.kernel.streams import Event


def writes_with_checkpoints(store: Store, accounts: Collection[Account], on: Date) -> Writes:
    """Take the new events from some accounts, and return their rows with a checkpoint for each that is settled now."""
    changed = [account for account in accounts if account.pending_events and has_new_invoices(account)]
    if not changed:
        return store.writes_of(accounts)
    ledgers = Ledgers(store, changed, on)
    made = {account.name: checkpoint_of(account, ledgers.terms(account), on) for account in changed}
    encoded = {checkpoint_key(name): store.mapper.encode(each).decode() for name, each in made.items() if each}
    return evolve(store.writes_of(accounts), bookmarks=encoded)


def wrong_checkpoints(store: Store, contracts: Mapping[str, Contract], events: Iterable[Event]) -> Iterator[str]:
    """Yield those of a batch's contracts whose checkpoint does not follow from their whole streams."""
    checkpoints = stored_checkpoints(store, contracts.keys())
    if not checkpoints:
        return
    streams: defaultdict[str, list[Event]] = defaultdict(list)
    for event in events:
        streams[event.originator_id].append(event)
    # The terms are those of the whole contracts: in a shorter one, a later document would pass for one of format 1.
    ledgers = Ledgers(store, (contracts[name] for name in checkpoints), EVER)
    for name, checkpoint in checkpoints.items():
        until_then = streams[Contract.id_for(name)][: checkpoint.version]
        account = Account.of(store, name, len(until_then), until_then)
        if not is_right(checkpoint, account, ledgers.terms(account, checkpoint.past.known_on)):
            yield name
