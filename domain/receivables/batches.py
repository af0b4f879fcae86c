"""The numbered files in which debits and refunds go to the bank."""

from typing import Literal

from attrs import frozen
from pendulum import Date

from waermekonto.domain.contracts.contract import Contract
from waermekonto.domain.kernel.days import day_after
from waermekonto.domain.kernel.streams import CommandStamp, Event, Stream
from waermekonto.domain.receivables.due_days import working_day_from

BatchKind = Literal["debits", "refunds"]

FILE_PREFIXES: dict[BatchKind, str] = {"debits": "lastschrift-", "refunds": "erstattung-"}
_ID_PREFIXES: dict[BatchKind, str] = {"debits": "WKL", "refunds": "WKR"}


@frozen
class Batch:
    """One file for the bank. Debits and refunds are numbered by one counter."""

    kind: BatchKind
    number: int

    @classmethod
    def named(cls, file: str) -> "Batch":
        """Return the batch whose file has a name."""
        kind = next(kind for kind, prefix in FILE_PREFIXES.items() if file.startswith(prefix))
        return cls(kind, int(file.removeprefix(FILE_PREFIXES[kind]).removesuffix(".xml")))

    @property
    def file(self) -> str:
        """Its name in the archive."""
        return f"{FILE_PREFIXES[self.kind]}{self.number:06}.xml"

    def end_to_end_id(self, position: int) -> str:
        """Return the id of one of its debits or refunds."""
        return f"{_ID_PREFIXES[self.kind]}{self.number:06}X{position}"

    def message_id(self, stamp: CommandStamp) -> str:
        """Return the file's id. The time makes it unique at the bank even if a store is restored from a backup."""
        return f"{_ID_PREFIXES[self.kind]}-{stamp.at:%Y%m%d%H%M%S}-{self.number:06}"


@frozen(kw_only=True)
class BatchNumbered(Event):
    """A file for the bank got its number."""

    TOPIC = "batch.numbered"
    file: str


class BatchNumber(Stream):
    """The stream of one number, named like it. It has one event, so two runs cannot both take that number."""

    KIND = "batch"

    def take(self, batch: Batch, stamp: CommandStamp) -> None:
        """Record which file has the number."""
        self._record(BatchNumbered, stamp, file=batch.file)


def first_bank_day(on: Date) -> Date:
    """Return the first day on which the bank can carry out a file: it needs it a working day ahead.

    Each of TARGET2's closing days is a weekend or a nationwide holiday, so a working day is a TARGET2 day.
    """
    return working_day_from(day_after(working_day_from(on)))


def latest_day(contract: Contract, on: Date) -> Date:
    """Return a run's day or, if the run is dated back, the last day on which anything happened to the account."""
    logs = (log.last_change for log in contract.logs if log is not contract.readings)
    return max(on, contract.last_billed_on or on, *logs, *(payment.day for payment in contract.payments.known_by()))
