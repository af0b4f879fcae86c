"""Keeping issued files, and handing out the same bytes ever after."""

from collections.abc import Iterable, Mapping, Sequence

from attrs import evolve, frozen

from waermekonto.application.results import Document
from waermekonto.application.storage.store import Store, until_saved
from waermekonto.domain.archive import ArchivedFile
from waermekonto.domain.contracts.contract import Contract
from waermekonto.domain.kernel.errors import RefusedError, StoreError
from waermekonto.domain.kernel.messages import Message
from waermekonto.domain.kernel.streams import CommandStamp
from waermekonto.domain.supply.collection import PrintedTerms


def archived(store: Store, names: Iterable[str]) -> dict[str, bytes]:
    """Return those of the files that are in the archive."""
    entries = {name: entry for name, entry in store.load_all(ArchivedFile, names).items() if entry.version}
    contents = store.files(list(entries))
    for name, entry in entries.items():
        if entry.is_deleted:
            raise RefusedError(Message("erasure.file-erased", file=name, contract=entry.erased_for[0]))
        if not entry.is_of(contents.get(name)):
            raise StoreError(Message("documents.archive-damaged", file=name))
    return contents


@frozen
class NewDocument:
    """An invoice's document that is not archived yet, with the terms that it fixes if it is the first."""

    document: Document
    contract: Contract
    printed: PrintedTerms | None


def archive(store: Store, documents: Sequence[NewDocument], stamp: CommandStamp) -> dict[str, bytes]:
    """Keep new documents, together with their due days. Where another writer was first, its bytes count."""
    at_hand = {each.contract.name: each.contract for each in documents}

    def attempt() -> dict[str, bytes]:
        kept = archived(store, (each.document.name for each in documents))
        new = [each for each in documents if each.document.name not in kept]
        contracts = dict(at_hand) or store.load_all(Contract, (each.contract.name for each in new))
        # A second attempt means that one of them has changed.
        at_hand.clear()
        for each in new:
            note_terms(contracts[each.contract.name], each, stamp)
        files = {each.document.name: each.document.content for each in new}
        store.commit([*entries_for(files, stamp), *contracts.values()], files=files)
        return files | kept

    return until_saved(attempt)


def note_terms(contract: Contract, new: NewDocument, stamp: CommandStamp) -> None:
    """Record what a document asks for, if it is its invoice's first."""
    if new.printed and new.printed.key not in contract.printed_terms.current():
        plans = max((plan.serial for plan in new.contract.plans.known_by(stamp.on)), default=0)
        contract.note(evolve(new.printed, plans=plans), stamp)


def entries_for(files: Mapping[str, bytes], stamp: CommandStamp) -> list[ArchivedFile]:
    """Return the archive's entries for new files. They are to be saved together with those."""
    entries = [ArchivedFile.replayed(name) for name in files]
    for entry in entries:
        entry.keep(files[entry.name], stamp)
    return entries
