"""Waiting until a batch's jobs have ended, even while the database is away."""

import time

from waermekonto.application.context import Progress
from waermekonto.application.ports.queue import EndedBatch
from waermekonto.domain.kernel.errors import StoreError
from waermekonto.infrastructure.queue import jobs
from waermekonto.infrastructure.queue.database import LONGEST_OUTAGE, connected, is_outage

_PAUSE = 0.25


def wait(url: str, batch: str, progress: Progress | None) -> EndedBatch:
    """Return what became of each job of a batch, once none is left to do."""
    last_seen = time.monotonic()
    while True:
        try:
            with connected(url) as connection:
                while True:
                    state = jobs.state_of(connection, batch)
                    last_seen = time.monotonic()
                    if progress and state.total:
                        progress(state.done, state.total)
                    if not state.is_open:
                        return EndedBatch(task=jobs.task_of(connection, batch), reports=jobs.reports(connection, batch))
                    time.sleep(_PAUSE)
        except StoreError as error:
            if not is_outage(error) or time.monotonic() - last_seen > LONGEST_OUTAGE:
                raise
            time.sleep(_PAUSE)
