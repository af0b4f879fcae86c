"""Keeping an eye on the contracts that follow one that changes."""

from collections.abc import Mapping

from waermekonto.application.storage.lookups import By
from waermekonto.application.storage.store import Store
from waermekonto.domain.contracts.contract import Contract
from waermekonto.domain.contracts.events import ReadingsRecorded
from waermekonto.domain.contracts.handover import handover_doubts
from waermekonto.domain.contracts.moved_handover import replaced_supply, take_along
from waermekonto.domain.kernel.recording import Recording
from waermekonto.domain.supply.meters import meter_key


def warn_of_handovers(store: Store, contracts: Mapping[str, Contract], recording: Recording) -> None:
    """Warn of gaps between the changed contracts and those that they follow or are followed by."""
    if recording.faults:
        return
    changed = {name: contract for name, contract in contracts.items() if contract.pending_events}
    pairs = {(name, after) for name, successors in store.find(By.FOLLOWS, changed).items() for after in successors}
    for name, contract in changed.items():
        if before := contract.supply_known_by().follows:
            pairs.add((before, name))
    known = {**store.load_all(Contract, {name for pair in pairs for name in pair} - changed.keys()), **changed}
    for before, after in sorted(pairs):
        if (
            known[before].version
            and not known[before].is_withdrawn
            and known[after].supply_known_by().follows == before
        ):
            for doubt in handover_doubts(known[before], known[after]):
                recording.warn(recording.recorded[-1].source, doubt)


def take_successors_along(
    store: Store, contracts: dict[str, Contract], recording: Recording, *, needs_reading: bool = False
) -> None:
    """Move the successors of the contracts whose move-out was put right, and add them to these.

    A successor whose own first day is put right at the same time is left as it is stated.
    """
    formers = {name: replaced_supply(contract) for name, contract in contracts.items()}
    former_ends = {
        name: former.end
        for name, former in formers.items()
        if former and former.end and former.end != contracts[name].supply_known_by().end
    }
    successors = store.find(By.FOLLOWS, former_ends)
    contracts |= store.load_all(Contract, set().union(*successors.values()) - contracts.keys())
    for name, former_end in former_ends.items():
        for successor in successors[name]:
            supply = contracts[successor].supply_known_by()
            former = formers.get(successor) or supply
            if supply.follows == name and former.start == supply.start and not recording.faults:
                take_along(contracts[name], contracts[successor], former_end, recording, needs_reading=needs_reading)


def hand_over_last_readings(store: Store, contracts: dict[str, Contract], recording: Recording) -> None:
    """Pass the new readings of a contract's last day on to the next holders of its meters, and add them to these."""
    ended = [contract for contract in contracts.values() if _has_new_last_reading(contract)]
    holders = store.find(By.METER, (meter_key(meter.number) for contract in ended for meter in contract.meters))
    contracts |= store.load_all(Contract, set().union(*holders.values()) - contracts.keys())
    for contract in ended:
        for name in sorted({name for meter in contract.meters for name in holders[meter_key(meter.number)]}):
            contracts[name].follow_readings(contract, recording)


def _has_new_last_reading(contract: Contract) -> bool:
    if not contract.pending_events:
        return False
    end = contract.supply_known_by().end
    new = (event for event in contract.pending_events if isinstance(event, ReadingsRecorded))
    return end is not None and any(reading.day == end for event in new for reading in event.readings)
