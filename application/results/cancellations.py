"""What cancelling a bill returns."""

from attrs import field, fields, frozen

from waermekonto.application.results.invoices import Invoice
from waermekonto.domain.kernel.messages import Worded, all_worded


@frozen(kw_only=True, eq=False)
class Cancellation(Invoice):
    """A cancellation that has just been issued. It equals the same invoice when that is looked up."""

    warnings: tuple[Worded, ...] = field(converter=all_worded)
    """The debits and refunds that go ahead all the same, and what falls with the bill."""

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Invoice):
            return NotImplemented
        return all(getattr(self, each.name) == getattr(other, each.name) for each in fields(Invoice))

    __hash__ = Invoice.__hash__
