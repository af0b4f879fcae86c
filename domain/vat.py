"""The VAT rates on heat, and which of them a bill's days carry."""

from bisect import bisect_right
from collections.abc import Iterable
from decimal import Decimal
from itertools import pairwise
from typing import Literal

from attrs import evolve, frozen
from pendulum import Date

from waermekonto.domain.kernel.days import Period
from waermekonto.domain.kernel.errors import Place, RefusedError
from waermekonto.domain.kernel.facts import ALWAYS, Fact, FactLog
from waermekonto.domain.kernel.messages import Message
from waermekonto.domain.kernel.recording import Recording
from waermekonto.domain.kernel.streams import Event, Stream

VatMethod = Literal["split", "period_end"]
VAT_LOG = "vat:heat"


@frozen(kw_only=True)
class VatChange(Fact):
    """The VAT rate on heat from a day on."""

    valid_from: Date
    rate: Decimal
    """In percent."""
    method: VatMethod | None = None
    """How a bill across this change is taxed. None leaves it to the tariff."""

    @property
    def key(self) -> Date:
        return self.valid_from


STATUTORY_CHANGES = tuple(
    VatChange(valid_from=day, rate=Decimal(rate), known_on=ALWAYS, source=Place(law))
    for day, rate, law in [
        (Date(2007, 1, 1), 19, "§ 12 Abs. 1 UStG"),
        (Date(2020, 7, 1), 16, "§ 28 Abs. 1 UStG"),
        (Date(2021, 1, 1), 19, "§ 12 Abs. 1 UStG"),
        (Date(2022, 10, 1), 7, "§ 28 Abs. 6 UStG"),
        (Date(2024, 4, 1), 19, "§ 12 Abs. 1 UStG"),
    ]
)


@frozen(kw_only=True)
class VatChangesRecorded(Event):
    """The event of an import that added or replaced VAT changes."""

    TOPIC = "vat.changes-recorded"
    changes: tuple[VatChange, ...]

    @property
    def facts(self) -> Iterable[Fact]:
        return self.changes

    def apply(self, schedule: "VatSchedule") -> None:
        schedule.changes.extend(self.changes)


class VatSchedule(Stream):
    """The stream of all VAT changes. A store has one."""

    KIND = "vat"
    NAME = "heat"

    def __init__(self) -> None:
        self.changes = FactLog[VatChange](VAT_LOG)

    def record(self, rows: Iterable[VatChange], recording: Recording) -> None:
        """Record the rows that are new, and refuse those that contradict a recorded change."""
        standing = self.changes.current()
        # A row that names no method says nothing against the recorded one.
        completed = [
            evolve(row, method=standing[row.key].method)
            if row.method is None and row.key in standing and not recording.replace
            else row
            for row in rows
        ]
        if changes := recording.new_facts(self.changes, completed, describe_conflict=_describe_conflict):
            self._record(VatChangesRecorded, recording.stamp, changes=changes)


def _describe_conflict(row: VatChange, recorded: VatChange) -> Message | None:
    if row.rate != recorded.rate:
        return Message("vat.other-rate", day=row.valid_from, rate=row.rate, recorded=recorded.rate)
    if recorded.method is None:
        return None
    if row.method is None:
        return Message("vat.method-left-out", day=row.valid_from, recorded=recorded.method)
    return Message("vat.other-method", day=row.valid_from, method=row.method, recorded=recorded.method)


@frozen
class TaxedDays:
    """A stretch of a bill's period that carries one VAT rate."""

    period: Period
    change: VatChange
    """The change whose rate these days carry. It lies after their start under `period_end`."""


class VatRates:
    """The VAT changes of one state of knowledge."""

    def __init__(self, changes: Iterable[VatChange]) -> None:
        self._changes = sorted(changes, key=lambda change: change.valid_from)
        self._days = [change.valid_from for change in self._changes]

    def on(self, day: Date) -> VatChange:
        """Return the change that is in force on a day. Raises RefusedError if there is none."""
        position = bisect_right(self._days, day)
        if position == 0:
            raise RefusedError(Message("vat.no-rate", day=day))
        return self._changes[position - 1]

    def during(self, period: Period) -> list[VatChange]:
        """Return every change that is in force on a day of the period."""
        return [self.on(period.start), *(c for c in self._changes if period.start < c.valid_from < period.stop)]

    def over(self, period: Period, default: VatMethod) -> list[TaxedDays]:
        """Cut a bill's period into stretches of one rate.

        The days before a `period_end` change take the rate of the days after it.
        """
        changes = self.during(period)
        taxed: list[TaxedDays] = []
        stop = period.stop
        applying = changes[-1]
        for earlier, later in reversed(list(pairwise(changes))):
            if earlier.rate in (later.rate, applying.rate) or (later.method or default) == "period_end":
                continue
            taxed.append(TaxedDays(Period(later.valid_from, stop), applying))
            stop = later.valid_from
            applying = earlier
        taxed.append(TaxedDays(Period(period.start, stop), applying))
        return taxed[::-1]
