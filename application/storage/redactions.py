"""Telling the events that an erasure has changed from those that were edited."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from enum import Enum, auto
from hashlib import sha256
from typing import NamedTuple

from waermekonto.application.storage.chain import Link, is_split, split_digest
from waermekonto.application.storage.lookups import By, event_key
from waermekonto.application.storage.personal_texts import personal_keys
from waermekonto.application.storage.store import BATCH, Store
from waermekonto.domain.erasure.record import Erasure, Redaction
from waermekonto.domain.kernel.errors import StoreError


class Proof(Enum):
    """What a link proves of its event as it is now."""

    WHOLE = auto()
    ALL_BUT_TEXTS = auto()
    """An erasure has changed it, and provably nothing but personal texts."""
    PINNED = auto()
    """It is as an erasure left it. Its link was made of the whole event, and cannot show what else has changed."""
    NONE = auto()


class CheckedLink(NamedTuple):
    """A link with what it proves, and the contract whose erasure has changed its event."""

    link: Link
    proof: Proof
    erasure: str | None = None


def checked_links(store: Store) -> Iterator[CheckedLink]:
    """Yield the chain, a page at a time. Each link is checked against the stored one before it."""
    position = 0
    digest = ""
    while links := store.recorder.select_links(position, 4 * BATCH):
        yield from checked_page(store, links, digest)
        position = links[-1].position
        digest = links[-1].digest


def checked_page(store: Store, links: Sequence[Link], digest: str) -> Iterator[CheckedLink]:
    """Yield some links that follow the one with a digest."""
    previous = [digest, *(link.digest for link in links[:-1])]
    changed = {link.position: link for link, before in zip(links, previous, strict=True) if not link.fits(before)}
    redactions = _redactions_of(store, list(changed.values()))
    for link, before in zip(links, previous, strict=True):
        if link.position in changed:
            yield _checked(link, before, redactions[link.stream, link.version])
        else:
            yield CheckedLink(link, Proof.WHOLE)


def _redactions_of(store: Store, links: list[Link]) -> defaultdict[tuple[str, int], dict[str, Redaction]]:
    """Return what erasures say of some events, by contract. An event of the bank may hold several people."""
    found: defaultdict[tuple[str, int], dict[str, Redaction]] = defaultdict(dict)
    wanted = {(link.stream, link.version) for link in links}
    names = {str(link.stream).partition(":")[2] for link in links}
    names.update(*store.find(By.REDACTED, (event_key(*event) for event in wanted)).values())
    try:
        erasures = store.load_all(Erasure, names)
    except StoreError:
        # An unreadable record excuses nothing, and its own link names it.
        return found
    for name, erasure in erasures.items():
        for redaction in erasure.record.redactions if erasure.record else ():
            if (redaction.stream, redaction.version) in wanted:
                found[redaction.stream, redaction.version][name] = redaction
    return found


def _checked(link: Link, previous: str, redactions: dict[str, Redaction]) -> CheckedLink:
    event = link.event
    if event is None or not personal_keys(event.topic):
        return CheckedLink(link, Proof.NONE)
    now = sha256(event.state).hexdigest()
    erasure = next((name for name, redaction in redactions.items() if redaction.after == now), None)
    if erasure is None:
        return CheckedLink(link, Proof.NONE)
    if not is_split(link.digest):
        return CheckedLink(link, Proof.PINNED, erasure)
    fits = any(split_digest(previous, event, each.before) == link.digest for each in redactions.values())
    return CheckedLink(link, Proof.ALL_BUT_TEXTS if fits else Proof.NONE, erasure)
