"""Look-ups that store format 1 did not write. Each kind is worked out once, when it is first needed."""

from collections import defaultdict
from collections.abc import Callable, Iterable

from waermekonto.application.storage.lookups import By, Lookup
from waermekonto.application.storage.store import Store
from waermekonto.application.storage.writes import Writes


def is_complete(store: Store, by: By) -> bool:
    """Return whether the look-ups of a kind have been worked out for all streams."""
    return bool(store.find(By.COMPLETE, [by])[by])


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
        return [Writes(lookups=[*found, Lookup(By.COMPLETE, by, by)]) for by, found in self._worked_out.items()]
