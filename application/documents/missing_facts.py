"""The facts that a document needs and the store lacks."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager

from waermekonto.domain.kernel.errors import RefusedError
from waermekonto.domain.kernel.messages import Message, Worded, worded


class MissingFacts(list[Worded]):
    """A message for each missing fact, with its remedy."""

    def __init__(self, facts: Iterable[Worded] = ()) -> None:
        super().__init__(facts)
        self.stood_in: list[Worded] = []
        """The facts for which another stands in. They stop no document."""

    def note(self, message: Message) -> None:
        """Add a missing fact, unless it is listed already."""
        text = worded(message)
        if text not in self:
            self.append(text)

    @contextmanager
    def noted(self) -> Iterator[None]:
        """Leave out what cannot be worked out, so that one attempt finds all that is missing."""
        try:
            yield
        except RefusedError as error:
            self.note(error.message)

    def require_none(self) -> None:
        """Refuse a final document if any fact is missing. The refusal holds each one's message."""
        if self:
            listed = [Message("documents.missing-fact", fact=fact) for fact in self]
            raise RefusedError(Message("documents.facts-missing", facts=listed))


def gap(what: str) -> str:
    """Return what a draft prints in the place of a missing fact."""
    return f"[fehlt: {what}]"
