"""Look-ups that store format 1 did not write. Each kind is worked out once, when it is first needed."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence

from waermekonto.application.storage.lookups import By, Lookup, completion_of, word_lookups
from waermekonto.application.storage.store import Store, batches
from waermekonto.application.storage.writes import Writes
from waermekonto.domain.contracts.customer import Customer


def is_complete(store: Store, by: By) -> bool:
    """Return whether the look-ups of a kind have been worked out for all streams."""
    return bool(store.find(By.COMPLETE, [by])[by])


def complete_search_words(store: Store) -> None:
    """Save the words of the streets that store format 1 recorded. A store that began later lacks none."""
    if is_complete(store, By.WORD):
        return
    for names in batches(store.names(Customer)):
        if store.recorder.select_absent(_words_of(store, names)):
            _save_words(store, names)
    store.recorder.write(Writes(lookups=[completion_of(By.WORD)]))


def _words_of(store: Store, names: Sequence[str]) -> list[Lookup]:
    return [
        lookup
        for name, customer in store.load_all(Customer, names).items()
        for addressee in customer.addressees
        for lookup in word_lookups(addressee, name)
    ]


def _save_words(store: Store, names: Sequence[str]) -> None:
    """The words are read again under the write lock, so that none comes back that an erasure has just removed."""
    store.recorder.write_after(Customer.id_for(names[0]), lambda _: Writes(lookups=_words_of(store, names)))


class LateLookups:
    """Finds streams by such look-ups. What it had to work out is saved by the command that asked."""

    def __init__(self, store: Store) -> None:
        self._store = store
        self._worked_out: dict[By, set[Lookup]] = {}

    def find(self, by: By, keys: Iterable[str], scan: Callable[[], Iterable[Lookup]]) -> defaultdict[str, list[str]]:
        """Return the sorted names that each key leads to. `scan` yields all entries of the kind from the streams."""
        wanted = set(keys)
        if by not in self._worked_out:
            if not wanted or is_complete(self._store, by):
                return self._store.find(by, wanted)
            self._worked_out[by] = set(scan())
        found: defaultdict[str, list[str]] = defaultdict(list)
        for lookup in sorted(lookup for lookup in self._worked_out[by] if lookup.key in wanted):
            found[lookup.key].append(lookup.name)
        return found

    @property
    def writes(self) -> list[Writes]:
        """The entries that were worked out, each kind with the mark that it is complete."""
        return [Writes(lookups=[*found, completion_of(by)]) for by, found in self._worked_out.items()]
