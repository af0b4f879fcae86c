"""An index series: its publications, revisions and base years."""

from collections.abc import Iterable, Sequence

from attrs import frozen

from waermekonto.domain.indices.publications import Publication, by_key, counting
from waermekonto.domain.kernel.facts import Fact, FactLog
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
    KIND = "index"

    def __init__(self) -> None:
        self.publications = FactLog[Publication](self.id)
        self.digests: set[str] = set()

    def publish(self, rows: Sequence[IndexRow], recording: Recording) -> list[tuple[Publication, Publication | None]]:
        """Record the rows that are new or revised, and return each with the value that counted before it."""
        earlier: list[Publication | None] = []
        standing, ever = by_key(self.publications.known_by()), by_key(self.publications)
        offered = by_key(row.publication for row in rows)
        new: list[Publication] = []
        for row in rows:
            value, rivals = row.publication, standing[row.publication.key]
            wrong = _to_replace(value, offered[value.key], rivals, new) if recording.replace else []
            if not wrong and self._is_known(row, rivals, ever[value.key], replace=recording.replace):
                recording.unchanged += 1
                continue
            earlier.append(counting(rivals) if rivals else None)
            new.append(recording.admit(self.publications, value, after=len(new), replaces=wrong))
            rivals[:] = [*(rival for rival in rivals if rival.serial not in new[-1].replaces), new[-1]]
        for row in rows:
            self._warn_if_it_loses(row.publication, standing[row.publication.key], offered, recording)
        if new:
            digests = sorted({row.digest for row in rows if row.digest})
            self._record(ValuesPublished, recording.stamp, publications=tuple(new), digests=tuple(digests))
        return list(zip(new, earlier, strict=True))

    def _is_known(self, row: IndexRow, rivals: list[Publication], ever: list[Publication], *, replace: bool) -> bool:
        value = row.publication
        if row.digest in self.digests and not replace:
            return True
        if row.dated:
            # The same figure on another day is news: it may undo a revision that arrives later.
            earlier = rivals if replace else [*rivals, *ever]
            return any(old == value and old.known_on == value.known_on for old in earlier)
        known = [rival for rival in rivals if rival.known_on <= value.known_on]
        return bool(known) and counting(known) == value

    def _warn_if_it_loses(
        self,
        value: Publication,
        rivals: list[Publication],
        offered: dict[object, list[Publication]],
        recording: Recording,
    ) -> None:
        if not rivals or (winner := counting(rivals)) == value:
            return
        recording.warn(
            value.source,
            f"{self.name} {value.period} = {value.value} gives way to {winner.value}, published on "
            f"{winner.known_on} ({winner.source}): the later publication counts."
            + ("" if winner in offered[value.key] else " If that one is wrong, import with --replace."),
        )


def _to_replace(
    value: Publication, offered: list[Publication], rivals: list[Publication], new: Iterable[Publication]
) -> list[Publication]:
    """Return the recorded publications that must go so that the import's own rows count."""
    if value is not offered[-1]:
        return []
    just_recorded = {publication.serial for publication in new}
    if rivals and all(counting(rivals, rule) == counting(offered, rule) for rule in ("apply", "ignore")):
        return []
    kept = [(row, row.known_on) for row in offered[:-1]]
    return [r for r in rivals if r.serial not in just_recorded and (r, r.known_on) not in kept]
