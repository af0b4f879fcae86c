"""What a job does. Any job may run twice, even at the same time."""

from collections.abc import Callable, Sequence

from attrs import frozen

from waermekonto.application.billing.deciding import PreparedBatch
from waermekonto.application.billing.orders import Order
from waermekonto.application.billing.saving import save_part
from waermekonto.application.storage.store import Store
from waermekonto.application.storage.writes import RunRow
from waermekonto.application.use_case import guarded
from waermekonto.domain.kernel.streams import CommandStamp
from waermekonto.infrastructure.writers.documents.writing import Format, Outcome, archive_documents

RUN, DOCUMENTS = "run", "documents"


@frozen(kw_only=True)
class DocumentOrder:
    format: Format
    act: CommandStamp


class _SavedAlreadyError(Exception):
    pass


@guarded
def run_part(store: Store, run: str, part: int, order: bytes, names: Sequence[str]) -> list[Outcome]:
    """Return the part's warnings. All else is in its tally."""

    def require_unsaved() -> None:
        if any(row.part == part for row in store.recorder.select_run(run)):
            raise _SavedAlreadyError

    def rows_of(decided: PreparedBatch) -> list[RunRow]:
        # A twin that is first after this look makes the save fail on the tally's key, and the next attempt ends here.
        require_unsaved()
        return [RunRow(run, part, store.mapper.encode(decided.tally))]

    try:
        require_unsaved()
        saved = save_part(store, store.mapper.decode(order, Order), names, rows_of=rows_of)
    except _SavedAlreadyError:
        return []
    return [Outcome(run, warnings=saved.notices.warnings)]


@guarded
def documents_part(store: Store, batch: str, part: int, order: bytes, numbers: Sequence[str]) -> list[Outcome]:
    asked = store.mapper.decode(order, DocumentOrder)
    return archive_documents(store, numbers, format=asked.format, stamp=asked.act)


TASKS: dict[str, Callable[[Store, str, int, bytes, Sequence[str]], list[Outcome]]] = {
    RUN: run_part,
    DOCUMENTS: documents_part,
}
