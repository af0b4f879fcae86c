"""Which contracts are known to be owed no correction, so that `correct` need not load them.

The marks are a cache in the table `clearances`. A contract without one is reviewed in full, so they may be deleted
at any time. A mark ends with an event that may change a bill, and fails when its fingerprint does.
"""

from collections.abc import Iterable, Mapping, Sequence, Set

from pendulum import Date

from waermekonto.application.shortcuts.fingerprints import InputFingerprint
from waermekonto.application.shortcuts.horizons import IndexHorizon, horizon_of, widest
from waermekonto.application.shortcuts.reference_data import ReferenceData
from waermekonto.application.storage.recorder import BulkWriter
from waermekonto.application.storage.store import BATCH, Store
from waermekonto.application.storage.writes import ReviewedMark, Writes
from waermekonto.domain.billing.corrections import Review
from waermekonto.domain.billing.drafts import Drafts
from waermekonto.domain.contracts.contract import Contract
from waermekonto.domain.contracts.events import AccountEvent
from waermekonto.domain.kernel.streams import Event


def may_change_a_bill(event: Event) -> bool:
    """Tell whether an event ends its stream's mark. Money does not, because a correction deducts no advances."""
    follows_others = event.originator_version > 1 and event.originator_id.startswith(Contract.id_for(""))
    return follows_others and not isinstance(event, AccountEvent)


def standing(store: Store, names: Iterable[str], reference_data: ReferenceData, day: Date) -> dict[str, IndexHorizon]:
    """Return the horizon of those of a batch's contracts whose mark holds on a day."""
    found = store.recorder.select_clearances([Contract.id_for(name) for name in names])
    holding = {
        text: dict(fingerprint.reach)
        for text, fingerprint in _decoded(store, set(found.values())).items()
        # A contract that has changed its tariff since it was loaded cannot be saved anyway.
        if reference_data.tariffs.keys() >= set(fingerprint.tariffs) and fingerprint.holds(reference_data.on(day), day)
    }
    return {stream.partition(":")[2]: holding[text] for stream, text in found.items() if text in holding}


def owed_nothing(store: Store, contracts: Sequence[Contract], reference_data: ReferenceData, day: Date) -> set[str]:
    """Return those of a batch's contracts that, as they were loaded, are owed no correction on a day."""
    marked = standing(store, (contract.name for contract in contracts), reference_data, day)
    # A mark may be of a correction that was issued after the contract was loaded.
    versions = store.recorder.select_versions([Contract.id_for(name) for name in marked])
    return {contract.name for contract in contracts if versions.get(contract.id) == contract.version}


def unmarked(store: Store, day: Date) -> list[str]:
    """Return the contracts that may be owed a correction on a day."""
    return sorted(store.recorder.select_uncleared(_holding(store, store.recorder.select_bases(), day)))


def worth_reviewing(store: Store, names: Set[str], day: Date) -> Set[str]:
    """Return the contracts without those whose mark holds."""
    if len(names) > BATCH:
        return names & set(unmarked(store, day))
    marks = store.recorder.select_clearances([Contract.id_for(name) for name in names])
    holding = set(_holding(store, set(marks.values()), day))
    return {name for name in names if marks.get(Contract.id_for(name)) not in holding}


def horizons_once_issued(
    store: Store,
    contracts: Mapping[str, Contract],
    drafted: Mapping[str, Drafts],
    reference_data: ReferenceData,
    day: Date,
) -> dict[str, IndexHorizon]:
    """Return the horizon of each contract that will be owed no correction. Ask before its drafts are issued."""
    horizons: dict[str, IndexHorizon] = {}
    continued: dict[str, IndexHorizon] = {}
    for name, drafts in drafted.items():
        if drafts.corrects_all:
            horizons[name] = horizon_of(tuple(drafts.prices))
        elif _only_adds_later_bills(contracts[name], drafts):
            if contracts[name].billed:
                continued[name] = horizon_of(tuple(drafts.prices))
            else:
                horizons[name] = horizon_of(tuple(drafts.prices))
    # Settling does not review the earlier bills, so their own mark must hold.
    for name, earlier in standing(store, continued, reference_data, day).items():
        horizons[name] = widest([continued[name], earlier])
    return horizons


def new_marks(
    store: Store, contract: Contract, horizon: IndexHorizon, reference_data: ReferenceData, day: Date
) -> list[ReviewedMark]:
    """Return the mark of a contract as it is now, or none if the review on that day could not see all of its facts."""
    since = contract.last_change
    if day < since:
        return []
    fingerprint = InputFingerprint.of(reference_data.on(day), contract.tariffs, horizon, since)
    return [ReviewedMark(contract.id, contract.version, store.mapper.encode(fingerprint).decode())]


def marks_after_review(
    store: Store, contract: Contract, reviews: Sequence[Review], reference_data: ReferenceData, day: Date
) -> list[ReviewedMark]:
    """Return the mark of a contract whose bills were all reviewed, or none if a review has found something."""
    if any(review.has_news for review in reviews):
        return []
    horizon = widest(horizon_of(review.fresh.prices) for review in reviews)
    return new_marks(store, contract, horizon, reference_data, day)


def save_marks(writer: BulkWriter, marks: Sequence[ReviewedMark]) -> None:
    """Store marks that come with no event."""
    if marks:
        writer.write(Writes(clearances=marks))


def _only_adds_later_bills(contract: Contract, drafts: Drafts) -> bool:
    """Tell whether drafts are new bills that leave nothing to correct in those before them."""
    if not drafts.invoices or drafts.invoices[0].kind != "bill":
        return False
    bills = contract.bills
    if bills and drafts.warnings:
        return False
    return all(billed.invoice.period.stop <= drafts.invoices[0].period.start for billed in bills)


def _holding(store: Store, texts: Iterable[str], day: Date) -> list[str]:
    """Return those of some stored fingerprints that hold on a day."""
    fingerprints = _decoded(store, texts)
    tariffs = {tariff for fingerprint in fingerprints.values() for tariff in fingerprint.tariffs}
    book = ReferenceData.current(store, tariffs).on(day)
    return [text for text, fingerprint in fingerprints.items() if fingerprint.holds(book, day)]


def _decoded(store: Store, texts: Iterable[str]) -> dict[str, InputFingerprint]:
    return {text: store.mapper.decode(text.encode(), InputFingerprint) for text in texts}
