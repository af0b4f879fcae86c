"""The use cases that verify and seal a store."""

from attrs import field, frozen

from waermekonto.application import arguments, results
from waermekonto.application.audit.verify import seal as seal_of
from waermekonto.application.audit.verify import verify as verification_of
from waermekonto.application.context import Context
from waermekonto.application.use_case import use_case


@frozen
class VerifyStore:
    """The request to check a store, and that it still holds all that an earlier seal covers."""

    seal: str | None = field(default=None, kw_only=True)


@use_case(VerifyStore)
def verify(context: Context, request: VerifyStore) -> results.Verification:
    """Check the hash chain and the invoice numbers, and recompute every invoice."""
    return verification_of(context.store, arguments.seal(request.seal), context.executor(), context.today())


@frozen
class SealStore:
    """The request for a store's seal."""


@use_case(SealStore)
def seal(context: Context, request: SealStore) -> str:
    """Return a digest of all events so far, to be kept outside the store."""
    return seal_of(context.store)
