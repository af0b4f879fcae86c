"""What every use case is given besides its request: the store, the user, the clock and the ports."""

from collections.abc import Callable
from datetime import UTC, datetime

from attrs import frozen
from pendulum import Date

from waermekonto.application import arguments
from waermekonto.application.arguments import Day
from waermekonto.application.ports.backups import Backups
from waermekonto.application.ports.mail import Mailer
from waermekonto.application.ports.projections import Projections
from waermekonto.application.ports.queue import Queue
from waermekonto.application.ports.readers import Readers
from waermekonto.application.ports.writers import Writers
from waermekonto.application.storage.store import Executor, Store
from waermekonto.domain.kernel.days import BERLIN, as_day
from waermekonto.domain.kernel.errors import RefusedError, UsageError
from waermekonto.domain.kernel.messages import Message
from waermekonto.domain.kernel.streams import CommandStamp

Clock = Callable[[], datetime]
Progress = Callable[[int, int], None]
"""A function that is told how many of how many are done."""


def time_on(clock: Clock) -> datetime:
    """Return a clock's time in UTC."""
    now = clock()
    if now.tzinfo is None:
        raise UsageError(Message("general.clock-without-zone"))
    return datetime.fromtimestamp(now.timestamp(), UTC)


def day_in_berlin(moment: datetime) -> Date:
    """Return the day on which a moment falls for the billing department."""
    return as_day(moment.astimezone(BERLIN).date())


@frozen(kw_only=True)
class Context:
    """An open store, who acts on it, and the ways to the outside."""

    store: Store
    user: str
    clock: Clock
    executors: Callable[[int | None, Progress | None], Executor]
    readers: Readers
    writers: Writers
    mailer: Mailer
    backups: Backups
    queue: Queue
    projections: Projections

    def now(self) -> datetime:
        """Return the time in UTC."""
        return time_on(self.clock)

    def today(self) -> Date:
        """Return the day in Berlin."""
        return day_in_berlin(self.now())

    def day(self, on: Day | None) -> Date:
        """Return the day that a request acts on: the one that it names, or today."""
        return self.today() if on is None else arguments.day(on, "on")

    def stamp(self, on: Day | None, reason: str | None = None) -> CommandStamp:
        """Return what is recorded with each event of a request."""
        return CommandStamp(self.day(on), self.user, self.now(), reason)

    def invoice_stamp(self, on: Day | None, reason: str | None = None) -> CommandStamp:
        """Return the stamp of a request that issues invoices, which cannot be dated in the future."""
        stamp = self.stamp(on, reason)
        if stamp.on > self.today():
            raise RefusedError(Message("general.invoice-in-future", day=stamp.on))
        return stamp

    def stamp_up_to_today(self, on: Day | None, reason: str | None = None) -> CommandStamp:
        """Return the stamp of another request that asks for money or books it, and so cannot act on a later day."""
        stamp = self.stamp(on, reason)
        if stamp.on > self.today():
            raise RefusedError(Message("general.acting-in-future", day=stamp.on))
        return stamp

    def executor(self, workers: int | None = None, progress: Progress | None = None) -> Executor:
        """Return what works out the parts of a big task, by default with one process for each core."""
        if workers is not None and (type(workers) is not int or workers < 1):
            raise UsageError(Message("general.workers"))
        return self.executors(workers, progress)
