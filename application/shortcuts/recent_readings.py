"""Recording new readings in the recent end of a contract's stream, however long its history is."""

from collections.abc import Mapping

from pendulum import Date

from waermekonto.application.shortcuts.checkpoints import LoadedContract, load_contracts
from waermekonto.application.storage.store import Store
from waermekonto.domain.contracts.contract import Contract


def load_for_readings(store: Store, first_days: Mapping[str, Date], on: Date) -> dict[str, Contract]:
    """Load contracts for readings from a day on: from the checkpoint where that is enough, and else whole."""
    loaded = load_contracts(store, list(first_days), on, None, resume=True)
    whole = store.load_all(Contract, [name for name, each in loaded.items() if not _suffices(each, first_days[name])])
    return {name: each.contract for name, each in loaded.items()} | whole


def _suffices(loaded: LoadedContract, first_day: Date) -> bool:
    """A new reading is held against those of its day and its neighbours. After the billed days, these are loaded."""
    if loaded.checkpoint is None:
        return True
    # Only a reading that is loaded tells which serial the next one gets.
    return first_day >= loaded.checkpoint.billed.stop and len(loaded.contract.readings) > 0
