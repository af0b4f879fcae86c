"""The list from which a clerk erases."""

from attrs import field, frozen

from waermekonto.application import results
from waermekonto.application.arguments import Day
from waermekonto.application.context import Context
from waermekonto.application.ledgers.erasable import past_their_term
from waermekonto.application.use_case import use_case


@frozen
class ListErasable:
    """The request for the contracts whose term is over on a day."""

    on: Day | None = field(default=None, kw_only=True)


@use_case(ListErasable)
def erasable(context: Context, request: ListErasable) -> list[results.ErasableContract]:
    """Return the contracts whose term of retention is over, and that are not erased yet."""
    return past_their_term(context.store, context.day(request.on), context.executor())
