"""The API for work on many machines. Procrastinate is loaded on first use."""

from collections.abc import Sequence
from secrets import token_hex
from threading import Event

from waermekonto.application import arguments
from waermekonto.application.arguments import Day
from waermekonto.application.billing.orders import Order
from waermekonto.application.billing.running import begin
from waermekonto.application.context import Progress
from waermekonto.application.results import DocumentRun, RunSummary
from waermekonto.application.storage.store import batches
from waermekonto.application.use_case import guarded
from waermekonto.domain.kernel.errors import UsageError
from waermekonto.infrastructure.facade.documents import Format, checked_format, chosen_invoices
from waermekonto.infrastructure.facade.session import Session

_DOCUMENTS_IN_A_JOB = 40


class Queue(Session):
    @guarded
    def queue_settlement(
        self,
        contracts: Sequence[str] | None = None,
        *,
        first_day: Day | None = None,
        last_day: Day | None = None,
        year: int | None = None,
        quarter: str | None = None,
        due: bool = False,
        estimate: bool = False,
        release: bool = False,
        on: Day | None = None,
    ) -> str:
        """Leave to the workers what `settle` does, and return the run's id."""
        period = arguments.period(first_day, last_day, year, quarter, due=due)
        order = self._order("settle", contracts, on, period, estimate=estimate, release=release)
        return self._queue_run(order, arguments.names(contracts))

    @guarded
    def queue_corrections(
        self,
        contracts: Sequence[str] | None = None,
        *,
        release: bool = False,
        thorough: bool = False,
        on: Day | None = None,
    ) -> str:
        """Leave to the workers what `correct` does, and return the run's id."""
        order = self._order("correct", contracts, on, release=release)
        return self._queue_run(order, arguments.names(contracts), thorough=thorough)

    @guarded
    def queue_documents(
        self,
        numbers: Sequence[str] | None = None,
        *,
        issued_on: Day | None = None,
        format: Format = "pdf",
        on: Day | None = None,
    ) -> str:
        """Have the workers archive the documents that `write_documents` would write, and return an id for `wait`."""
        from waermekonto.infrastructure.queue import jobs, tasks

        order = tasks.DocumentOrder(format=checked_format(format, draft=False), act=self._act(on))
        url, batch = self._queue_url(), f"documents-{token_hex(6)}"
        chosen = chosen_invoices(self._store, numbers, issued_on, order.format)
        parts = list(batches(list(dict.fromkeys(chosen)), _DOCUMENTS_IN_A_JOB))
        jobs.put(url, tasks.DOCUMENTS, batch, self._store.mapper.encode(order), parts)
        return batch

    @guarded
    def wait(self, queued: str, *, progress: Progress | None = None) -> RunSummary | DocumentRun:
        """Return the result of what was queued, once its jobs have ended. Raises StoreError if one failed for good."""
        from waermekonto.infrastructure.queue.waiting import wait

        return wait(self._store, self._queue_url(), arguments.name(queued, "queued"), progress)

    @guarded
    def work(self, *, until_empty: bool = False, stalled_after: float = 30, stop: Event | None = None) -> None:
        """Do queued jobs, one at a time, until `stop` is set or, with `until_empty`, all have ended.

        A worker that has been silent for `stalled_after` seconds is taken for dead, and its job is queued again.
        """
        from waermekonto.infrastructure.queue.worker import Worker

        if type(stalled_after) not in (int, float) or not 3 <= stalled_after <= 86_400:
            raise UsageError("stalled_after: this must be a number of seconds from 3 to 86400.")
        url, stop = self._queue_url(), stop or Event()
        Worker(store=self._store, url=url, until_empty=until_empty, stalled_after=stalled_after, stop=stop).work()

    def _queue_run(self, order: Order, names: Sequence[str] | None, *, thorough: bool = False) -> str:
        from waermekonto.infrastructure.queue import jobs, tasks

        # The queue comes first, so that no run is recorded where there can be none.
        url = self._queue_url()
        begun = begin(self._store, order, names, thorough=thorough)
        jobs.put(url, tasks.RUN, str(begun.run), self._store.mapper.encode(order), begun.parts)
        return str(begun.run)

    def _queue_url(self) -> str:
        from waermekonto.infrastructure.queue.database import set_up

        if "://" not in self._db:
            raise UsageError(
                f"The queue and its workers need PostgreSQL, and {self._db} is a SQLite file. "
                "Name a postgresql:// URL with --db, or leave out --queue to use this machine's cores."
            )
        set_up(self._db)
        return self._db
