"""What an account is charged or relieved of besides its invoices and payments."""

from typing import Literal

from attrs import frozen
from pendulum import Date

from waermekonto.domain.receivables.claims import Parts

PostingKind = Literal["fee", "flat_sum", "interest", "waiver", "write_off", "recovery"]


@frozen
class Posting:
    """A change of the balance that is neither an invoice nor a payment. What lowers it is negative."""

    day: Date
    kind: PostingKind
    claim: str
    parts: Parts
