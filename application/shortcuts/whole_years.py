"""Keeping replay checkpoints away from bills that look at the earlier days of their billing year."""

from collections.abc import Mapping

from pendulum import Date

from waermekonto.application.shortcuts.checkpoints import LoadedContract, load_contracts
from waermekonto.application.shortcuts.reference_data import ReferenceData
from waermekonto.application.storage.store import Store


def with_whole_years(store: Store, loaded: Mapping[str, LoadedContract], on: Date) -> dict[str, LoadedContract]:
    """Load those resumed contracts whole whose tiers go by the billing year, since they need its earlier readings."""
    resumed = {name: each.contract for name, each in loaded.items() if each.checkpoint}
    if not resumed:
        return dict(loaded)
    tariffs = ReferenceData.for_contracts(store, resumed.values()).tariffs
    yearly = {name for name, tariff in tariffs.items() if any(clause.has_yearly_tiers for clause in tariff.clauses)}
    names = [name for name, contract in resumed.items() if yearly.intersection(contract.tariffs)]
    return {**loaded, **(load_contracts(store, names, on, None, resume=False) if names else {})}
