"""The names of a download's series."""

from collections.abc import Collection, Mapping

from waermekonto.domain.kernel.errors import Place
from waermekonto.domain.kernel.messages import Message, say, suggestion
from waermekonto.infrastructure.readers.downloads.labels import CODE
from waermekonto.infrastructure.readers.downloads.values import Subject
from waermekonto.infrastructure.readers.files import UnreadableError

_PRICE_STATISTICS = ("61111", "61241")
"""Consumer and producer prices. A bare CC or GP code means these, though import prices and others use it too."""
_MOST_LISTED = 40


def names_of(
    subjects: Collection[Subject], wanted: str | None, file: str, warnings: list[Message]
) -> dict[Subject, str]:
    """Name the subjects that are to be read. `wanted` renames a file's only series, or picks one of several."""
    shared = frozenset.intersection(*(frozenset(subject.measure) for subject in subjects))
    several = len({subject.statistic for subject in subjects}) > 1
    parts = {subject: _parts(subject, shared, several_statistics=several) for subject in subjects}
    if wanted is not None:
        return _chosen(parts, wanted, file, warnings)
    if not all(parts.values()):
        raise UnreadableError(say("downloads.series-unnamed"))
    names = {subject: "/".join(own) for subject, own in parts.items()}
    others = {subject: name for subject, name in names.items() if subject.statistic not in (None, *_PRICE_STATISTICS)}
    vague = [name for subject, name in others.items() if shared.issuperset(subject.measure)]
    if vague:
        warnings.append(Place(file).about(Message("downloads.vague-name", name=vague[0])))
    return names


def _parts(subject: Subject, shared: frozenset[str], *, several_statistics: bool) -> tuple[str, ...]:
    codes = _innermost([key for key in subject.keys if CODE.fullmatch(key)])
    rest = [key for key in subject.keys if not CODE.fullmatch(key)]
    rest += (part for part in subject.measure if part not in shared)
    if subject.statistic is None:
        return (*codes, *rest)
    if not codes:
        return (subject.statistic, *rest)
    is_borrowed = subject.statistic not in _PRICE_STATISTICS and (several_statistics or codes[0][:2] in ("CC", "GP"))
    return (*codes, *([subject.statistic] if is_borrowed else []), *rest)


def _innermost(codes: list[str]) -> list[str]:
    """Of nested positions in one classification, keep the one that the value belongs to."""
    leaves = [code for code in codes if not any(other != code and other.startswith(code) for other in codes)]
    return list({code[:2]: code for code in leaves}.values())


def _chosen(
    parts: Mapping[Subject, tuple[str, ...]], wanted: str, file: str, warnings: list[Message]
) -> dict[Subject, str]:
    names = {"/".join(own): own for own in parts.values()}
    if len(names) == 1:
        code = min(names).partition("/")[0]
        if code != wanted and code[:2] == wanted[:2] and CODE.fullmatch(code) and CODE.fullmatch(wanted):
            warnings.append(Place(file).about(Message("downloads.series-renamed", held=code, wanted=wanted)))
        return dict.fromkeys(parts, wanted)
    asked = set(wanted.casefold().split("/"))
    found = [name for name in names if name.casefold() == wanted.casefold()] or [
        name for name in names if asked <= set(name.casefold().split("/"))
    ]
    if len(found) == 1:
        return {subject: wanted for subject, own in parts.items() if "/".join(own) == found[0]}
    if found:
        raise UnreadableError(
            say("downloads.several-series-fit", number=len(found), wanted=wanted, names=_listed(found))
        )
    raise UnreadableError(
        say(
            "downloads.no-series-fits",
            number=len(names),
            wanted=wanted,
            suggestion=suggestion(wanted, names),
            names=_listed(names),
        )
    )


def _listed(names: Collection[str]) -> Message:
    first = sorted(names)[:_MOST_LISTED]
    more = len(names) - len(first)
    return Message("downloads.first-names" if more else "downloads.all-names", names=first, more=more)
