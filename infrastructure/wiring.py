"""The one place where the ports get their adapters."""

from waermekonto.application.context import Clock, Context, Progress, day_in_berlin, time_on
from waermekonto.application.storage.store import Executor
from waermekonto.domain.kernel.streams import CommandStamp
from waermekonto.infrastructure.parallel import Processes, cores
from waermekonto.infrastructure.persistence.adapter import StoreBackups
from waermekonto.infrastructure.persistence.opening import open_store
from waermekonto.infrastructure.persistence.projections import SqlProjections
from waermekonto.infrastructure.queue.adapter import PostgresQueue
from waermekonto.infrastructure.readers.adapter import FileReaders
from waermekonto.infrastructure.writers.adapter import FileWriters
from waermekonto.infrastructure.writers.mailer import EnvironmentMailer


def open_context(db: str, user: str, clock: Clock, *, set_up: bool = True) -> Context:
    """Open a store, given as an absolute path or a URL. The caller closes `context.store`.

    Without `set_up`, a missing store is made only by the first write.
    """

    def executors(workers: int | None, progress: Progress | None) -> Executor:
        return Processes(db, workers or cores(), progress)

    now = time_on(clock)
    store = open_store(db, CommandStamp(day_in_berlin(now), user, now), set_up=set_up)
    return Context(
        store=store,
        user=user,
        clock=clock,
        executors=executors,
        readers=FileReaders(),
        writers=FileWriters(),
        mailer=EnvironmentMailer(),
        backups=StoreBackups(db),
        queue=PostgresQueue(db),
        projections=SqlProjections(store),
    )
