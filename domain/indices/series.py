"""An index series: its publications, revisions and base years."""

from collections.abc import Iterable, Sequence

from attrs import frozen

from waermekonto.domain.indices.publications import Publication, by_key, counting
from waermekonto.domain.kernel.facts import Fact, FactLog
from waermekonto.domain.kernel.messages import Message
from waermekonto.domain.kernel.recording import Recording
from waermekonto.domain.kernel.streams import Event, Stream


@frozen
class IndexRow:
    """A row of an import, before it is compared with the record."""

    series: str
    publication: Publication
    dated: bool
    """Whether the row names its own day of publication."""
    digest: str | None
    """Of the row's file, to know the same file again."""


@frozen(kw_only=True)
class ValuesPublished(Event):
    """The event of an import that added or revised values of a series."""

    TOPIC = "index.values-published"
    publications: tuple[Publication, ...]
    digests: tuple[str, ...]

    @property
    def facts(self) -> Iterable[Fact]:
        return self.publications

    def apply(self, series: "IndexSeries") -> None:
        series.publications.extend(self.publications)
        series.digests.update(self.digests)


class IndexSeries(Stream):
    """The stream of a series' publications, with the digests of the files that they came from."""

    KIND = "index"

    def __init__(self) -> None:
        self.publications = FactLog[Publication](self.id)
        self.digests: set[str] = set()

    def publish(self, rows: Sequence[IndexRow], recording: Recording) -> list[tuple[Publication, Publication | None]]:
        """Record the rows that are new or revised, and return each with the value that counted before it."""
        standing = by_key(self.publications.known_by())
        ever_recorded = by_key(self.publications)
        offered = by_key(row.publication for row in rows)
        new: list[Publication] = []
        counted_before: list[Publication | None] = []
        for row in rows:
            value = row.publication
            key = value.key
            recorded = standing[key]
            wrong = _to_replace(value, offered[key], recorded, new) if recording.replace else []
            if not wrong and self._is_known(row, recorded, ever_recorded[key], replace=recording.replace):
                recording.unchanged += 1
                continue
            counted_before.append(counting(recorded) if recorded else None)
            admitted = recording.admit(self.publications, value, after=len(new), replaces=wrong)
            new.append(admitted)
            standing[key] = [*(old for old in recorded if old.serial not in admitted.replaces), admitted]
        for row in rows:
            key = row.publication.key
            self._warn_if_superseded(row.publication, standing[key], offered[key], recording)
        if new:
            digests = sorted({row.digest for row in rows if row.digest})
            self._record(ValuesPublished, recording.stamp, publications=tuple(new), digests=tuple(digests))
        return list(zip(new, counted_before, strict=True))

    def _is_known(
        self, row: IndexRow, recorded: list[Publication], ever_recorded: list[Publication], *, replace: bool
    ) -> bool:
        value = row.publication
        if row.digest in self.digests and not replace:
            return True
        if row.dated:
            # The same figure on another day is news: it may undo a revision that arrives later.
            earlier = recorded if replace else [*recorded, *ever_recorded]
            return any(old == value and old.known_on == value.known_on for old in earlier)
        known = [old for old in recorded if old.known_on <= value.known_on]
        return bool(known) and counting(known) == value

    def _warn_if_superseded(
        self, value: Publication, recorded: list[Publication], offered: list[Publication], recording: Recording
    ) -> None:
        if not recorded:
            return
        latest = counting(recorded)
        if latest == value:
            return
        warning = Message(
            "indices.superseded-within-import" if latest in offered else "indices.superseded-by-record",
            series=self.name,
            period=value.period,
            value=value.value,
            latest=latest.value,
            published_on=latest.known_on,
            source=latest.source,
        )
        recording.warn(value.source, warning)


def _to_replace(
    value: Publication, offered: list[Publication], recorded: list[Publication], new: Iterable[Publication]
) -> list[Publication]:
    """Return the recorded publications that must go so that the import's own rows count."""
    if value is not offered[-1]:
        return []
    just_recorded = {publication.serial for publication in new}
    if recorded and all(counting(recorded, rule) == counting(offered, rule) for rule in ("apply", "ignore")):
        return []
    kept = [(row, row.known_on) for row in offered[:-1]]
    return [old for old in recorded if old.serial not in just_recorded and (old, old.known_on) not in kept]
