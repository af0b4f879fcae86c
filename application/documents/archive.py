"""Keeping issued files, and handing out the same bytes ever after."""

from collections.abc import Iterable, Mapping

from waermekonto.application.storage.store import Store, until_saved
from waermekonto.domain.archive import ArchivedFile
from waermekonto.domain.kernel.errors import StoreError
from waermekonto.domain.kernel.messages import Message
from waermekonto.domain.kernel.streams import CommandStamp


def archived(store: Store, names: Iterable[str]) -> dict[str, bytes]:
    """Return those of the files that are in the archive."""
    entries = {name: entry for name, entry in store.load_all(ArchivedFile, names).items() if entry.version}
    contents = store.files(list(entries))
    for name, entry in entries.items():
        if not entry.is_of(contents.get(name)):
            raise StoreError(Message("documents.archive-damaged", file=name))
    return contents


def archive(store: Store, files: Mapping[str, bytes], stamp: CommandStamp) -> dict[str, bytes]:
    """Keep new files. Where another writer was first, its bytes are the ones that count."""

    def attempt() -> dict[str, bytes]:
        kept = archived(store, files)
        new = {name: content for name, content in files.items() if name not in kept}
        entries = [ArchivedFile.replayed(name) for name in new]
        for entry in entries:
            entry.keep(new[entry.name], stamp)
        store.commit(entries, files=new)
        return new | kept

    return until_saved(attempt)
