"""The beginning of sending, and a print run."""

from pendulum import Date

from support.office import NOW
from waermekonto.domain.kernel.streams import CommandStamp
from waermekonto.domain.receivables.outbox import Outbox


def live(office):
    day = Date(2025, 3, 3)
    stamp = CommandStamp(day, "tester", NOW)
    outbox = Outbox.replayed(Outbox.NAME)
    outbox.begin(day, stamp)
    outbox.complete("druck-2025-03-03-000000", stamp)
    office._context.store.commit([outbox])
