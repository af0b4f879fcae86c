"""Which contracts are known to be owed no correction, so that `correct` need not load them.

Clearances are a cache. A contract without one is reviewed in full, so they may be deleted at any time.
"""

from collections.abc import Iterable

from pendulum import Date

from waermekonto.application.shortcuts.fingerprints import InputFingerprint
from waermekonto.application.shortcuts.reference_data import ReferenceData
from waermekonto.application.storage.store import Store
from waermekonto.application.storage.writes import ReviewedMark
from waermekonto.domain.contracts.contract import Contract
from waermekonto.domain.settlement.horizon import IndexHorizon


def clearance(
    store: Store, contract: Contract, reach: IndexHorizon, reference_data: ReferenceData, day: Date
) -> list[ReviewedMark]:
    """Clear a contract as it is now, unless the review on that day could not see all of its facts."""
    since = contract.last_change
    if day < since:
        return []
    basis = InputFingerprint.of(reference_data.on(day), contract.tariffs, reach, since)
    return [ReviewedMark(contract.id, contract.version, store.mapper.encode(basis).decode())]


def standing(store: Store, names: Iterable[str], reference_data: ReferenceData, day: Date) -> dict[str, IndexHorizon]:
    """Return the reach of those of a batch's contracts whose clearance holds on a day."""
    found = store.recorder.select_clearances([Contract.id_for(name) for name in names])
    bases = {text: store.mapper.decode(text.encode(), InputFingerprint) for text in set(found.values())}
    # A contract that has changed its tariff since it was loaded cannot be saved anyway.
    known = {text: basis for text, basis in bases.items() if reference_data.tariffs.keys() >= set(basis.tariffs)}
    holding = {text: dict(basis.reach) for text, basis in known.items() if basis.holds(reference_data.on(day), day)}
    return {stream.partition(":")[2]: holding[text] for stream, text in found.items() if text in holding}


def uncleared(store: Store, day: Date) -> list[str]:
    """Return the contracts that may be owed a correction on a day."""
    bases = {text: store.mapper.decode(text.encode(), InputFingerprint) for text in store.recorder.select_bases()}
    book = ReferenceData.current(store, {tariff for basis in bases.values() for tariff in basis.tariffs}).on(day)
    return sorted(store.recorder.select_uncleared([text for text, basis in bases.items() if basis.holds(book, day)]))
