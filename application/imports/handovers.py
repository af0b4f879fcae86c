"""Keeping an eye on the contracts that follow one that changes."""

from collections.abc import Mapping

from waermekonto.application.storage.lookups import By
from waermekonto.application.storage.store import Store
from waermekonto.domain.contracts.contract import Contract
from waermekonto.domain.contracts.handover import handover_doubts
from waermekonto.domain.kernel.recording import Recording


def warn_of_handovers(store: Store, contracts: Mapping[str, Contract], recording: Recording) -> None:
    changed = {
        name: contract for name, contract in contracts.items() if contract.pending_events and not recording.faults
    }
    pairs = {(name, after) for name, afters in store.find(By.FOLLOWS, changed).items() for after in afters}
    pairs |= {(before, name) for name, contract in changed.items() if (before := contract.supply_known_by().follows)}
    known = {**store.load_all(Contract, {name for pair in pairs for name in pair} - changed.keys()), **changed}
    for before, after in sorted(pairs):
        if known[before].version and known[after].supply_known_by().follows == before:
            for doubt in handover_doubts(known[before], known[after]):
                recording.warn(recording.recorded[-1].source, doubt)
