"""The table of who recorded each event and when. The hash chain is checked in the same pass."""

from collections.abc import Iterator
from datetime import datetime
from functools import partial
from typing import NoReturn

from attrs import frozen
from pendulum import Date

from waermekonto.application.audit.verify import seal
from waermekonto.application.ports.audit_archive import Lines, Row, Spell
from waermekonto.application.storage.chain import Link
from waermekonto.application.storage.redactions import Proof, checked_page
from waermekonto.application.storage.store import BATCH, Executor, Store, in_turn
from waermekonto.domain.kernel.days import BERLIN

_LINKS_IN_A_PAGE = 4 * BATCH
_FEWEST_PAGES_FOR_WORKERS = 20
"""Fewer are done before the workers would have started."""


@frozen
class _Recording:
    """What the table shows of an event. Its other fields are not decoded."""

    timestamp: datetime
    on: Date
    by: str


@frozen
class _Page:
    lines: Lines
    events: list[tuple[str, int]]
    """The stream and the version of each."""


def head_of(store: Store) -> tuple[int, str]:
    """Return the position and the digest of the chain's last link. They are a seal once `log_lines` has passed."""
    position = store.recorder.select_position()
    return position, store.recorder.select_links(position - 1, 1)[0].digest if position else ""


def log_lines(store: Store, position: int, executor: Executor, spell: Spell) -> Iterator[Lines]:
    """Yield a line for each event up to a position. Raises RefusedError where `seal` would."""
    if store.recorder.select_unlinked():
        _refuse(store)
    end = position + 1
    pages = [range(first, min(first + _LINKS_IN_A_PAGE, end)) for first in range(1, end, _LINKS_IN_A_PAGE)]
    versions: dict[str, int] = {}
    work_out = executor if len(pages) >= _FEWEST_PAGES_FOR_WORKERS else in_turn
    for page in work_out(store, partial(_intact_page, spell=spell), pages):
        if page is None:
            _refuse(store)
        for stream, version in page.events:
            if version > versions.get(stream, 0) + 1:
                _refuse(store)
            versions[stream] = version
        yield page.lines


def _refuse(store: Store) -> NoReturn:
    """Leave it to the check of the whole chain to name the first problem."""
    seal(store)
    raise AssertionError("a part of the chain is broken, but the whole is not")


def _intact_page(store: Store, positions: range, *, spell: Spell) -> _Page | None:
    with_previous = range(max(positions.start - 1, 1), positions.stop)
    found = store.recorder.select_links(with_previous.start - 1, len(with_previous))
    if [link.position for link in found] != list(with_previous):
        return None
    links = found[-len(positions) :]
    digest = found[0].digest if positions.start > 1 else ""
    if any(checked.proof is Proof.NONE for checked in checked_page(store, links, digest)):
        return None
    return _Page(spell([_row(store, link) for link in links]), [(link.stream, link.version) for link in links])


def _row(store: Store, link: Link) -> Row:
    assert link.event, "a link without its event proves nothing"
    event = store.mapper.decode(link.event.state, _Recording)
    at = event.timestamp.astimezone(BERLIN)
    when = (at.date(), at.time().isoformat("seconds"), event.on)
    return link.stream, link.version, link.position, link.event.topic, *when, event.by, link.digest
