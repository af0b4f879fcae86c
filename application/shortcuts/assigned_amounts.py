"""What the contracts hold of the transactions that have waited, without loading those that are unchanged."""

from collections.abc import Mapping
from decimal import Decimal

from waermekonto.application.shortcuts.remembered import remembered
from waermekonto.application.storage.store import Store, batches
from waermekonto.domain.contracts.contract import Contract

Parts = list[tuple[str, Decimal]]
"""Transactions' ids, each with an amount."""


def assigned_amounts(store: Store, held: Mapping[str, set[str]]) -> Parts:
    """Return the payments that each contract has under some ids. Not for a thread whose writes may still be undone."""
    known: dict[str, tuple[object, Parts]] = remembered(store, "assigned amounts", None, dict)
    versions = store.recorder.select_versions([Contract.id_for(name) for name in held])
    bases = {name: (versions.get(Contract.id_for(name)), ids) for name, ids in held.items()}
    found = {name: entry[1] for name in held if (entry := known.get(name)) and entry[0] == bases[name]}
    for names in batches(sorted(held.keys() - found.keys())):
        for name, contract in store.load_all(Contract, names).items():
            found[name] = [(each.id, each.amount) for each in contract.payments.known_by() if each.id in held[name]]
            known[name] = (bases[name], found[name])
    return [part for parts in found.values() for part in parts]
