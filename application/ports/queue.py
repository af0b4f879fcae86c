"""The port for the queue. The jobs that one command has queued are a batch."""

from collections.abc import Callable, Mapping, Sequence
from threading import Event
from typing import Protocol

from attrs import frozen

from waermekonto.domain.kernel.messages import Worded


@frozen(kw_only=True)
class Job:
    """One part of a batch, as a worker is given it."""

    batch: str
    part: int
    """From 1."""
    order: bytes
    """What is to be done for each subject, encoded."""
    subjects: Sequence[str]
    """Contracts or invoice numbers."""


@frozen(kw_only=True)
class JobResult:
    """What a job has to tell."""

    encoded: bytes
    """Kept for whoever waits for the batch."""
    warnings: Sequence[Worded]
    """For the worker's log."""


@frozen(kw_only=True)
class JobReport:
    """What became of a job. It has no result if it failed for good."""

    part: int
    result: bytes | None
    error: Worded | None


@frozen(kw_only=True)
class EndedBatch:
    """A batch none of whose jobs is left to do."""

    task: str | None
    """None if no such batch was queued."""
    reports: Sequence[JobReport]


Tasks = Mapping[str, Callable[[Job], JobResult]]
"""What does a job, by the name under which it is queued."""


class Queue(Protocol):
    """Hands work to workers on other machines."""

    def set_up(self) -> None:
        """Make the queue ready for the other methods. Raises UsageError if this kind of store has none."""

    def put(self, task: str, batch: str, order: bytes, parts: Sequence[Sequence[str]]) -> None:
        """Queue a job for each part, all or none."""

    def wait(self, batch: str, progress: Callable[[int, int], None] | None) -> EndedBatch:
        """Return once all jobs of a batch have ended."""

    def work(self, tasks: Tasks, *, until_empty: bool, stalled_after: float, stop: Event) -> None:
        """Do jobs, one at a time, until `stop` is set or, with `until_empty`, all have ended."""
