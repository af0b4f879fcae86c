"""Bringing back to today what was recorded with a day in the future, by a typo or under a wrong clock."""

from collections.abc import Sequence
from functools import partial

from attrs import field, frozen
from pendulum import Date

from waermekonto.application import arguments
from waermekonto.application.arguments import Day
from waermekonto.application.context import Context
from waermekonto.application.results import Redating
from waermekonto.application.storage.store import Store, batches, until_saved
from waermekonto.application.use_case import use_case
from waermekonto.domain.kernel.errors import NotFoundError, RefusedError
from waermekonto.domain.kernel.messages import Message
from waermekonto.domain.kernel.streams import CommandStamp, holds_facts


@frozen
class Redate:
    """The request to let what is dated on a day in the future count from today."""

    day: Day
    reason: str = field(kw_only=True)


@use_case(Redate)
def redate(context: Context, request: Redate) -> Redating:
    """Let every entry, withdrawal and invoice that is dated on a day in the future count from today.

    What was wrong in more than its day can then be withdrawn or cancelled as usual.
    """
    wrong = arguments.day(request.day, "day")
    stamp = context.stamp(None, arguments.name(request.reason, "reason"))
    if wrong <= stamp.on:
        raise RefusedError(Message("mistakes.day-not-in-future", day=wrong))
    store = context.store
    ids = sorted(filter(holds_facts, store.recorder.select_stream_ids()))
    parts = context.executor()(store, partial(_dated_on, wrong=wrong, today=stamp.on), list(batches(ids)))
    found = [id for part in parts for id in part]
    if not found:
        raise NotFoundError(Message("mistakes.nothing-dated", day=wrong))
    for batch in batches(found):
        until_saved(partial(_redate, store, batch, wrong, stamp))
    return Redating(day=wrong, on=stamp.on, streams=tuple(found))


def _dated_on(store: Store, ids: Sequence[str], *, wrong: Date, today: Date) -> list[str]:
    return [stream.id for stream in store.load_by_id(ids) if wrong in stream.days_after(today)]


def _redate(store: Store, ids: Sequence[str], wrong: Date, stamp: CommandStamp) -> None:
    streams = store.load_by_id(ids)
    for stream in streams:
        stream.redate(wrong, stamp)
    store.commit(streams)
