"""The sizes that the tariffs of a store declare."""

from waermekonto.application.storage.store import Store
from waermekonto.domain.tariffs.sizes import BUILT_IN
from waermekonto.domain.tariffs.tariff import Tariff


def declared_sizes(store: Store, kind: str) -> dict[str, str]:
    """Return the label of each size that a kind of table may have a column for, by its name."""
    if kind != "contracts":
        return {}
    tariffs = store.load_all(Tariff, store.names(Tariff)).values()
    clauses = (clause for tariff in tariffs for clause in tariff.clauses.known_by())
    return {name: size.name for clause in clauses for name, size in clause.sizes.items() if name not in BUILT_IN}
